import { createEditionStore } from "../../db/editions.js";
import { LIVE } from "../../db/rows.js";
import { UserError } from "../../support/errors.js";
import { sitePaths } from "../../support/paths.js";
import { printable } from "../../support/text.js";
import { addressOf, isWebUrl } from "../../support/urls.js";
import { readIndex } from "../open-index.js";
import { borrowOwner, stopBorrowing } from "../owner.js";
import { isPlainUrl, normalUrl } from "../proxy-hosts.js";
import { isSite } from "../site.js";
import { hasSameHost, publicPortOf } from "./neighbours.js";
import type { Plan } from "./plan.js";
import { type Setup, setupCommand } from "./record.js";

const keyOf = (url: string) => new URL(url).hostname + addressOf(url).base;

/** One proxy entry serves a host name and path, whatever the scheme. */
export const isAmong = (url: string, urls: string[]): boolean => urls.some((other) => keyOf(other) === keyOf(url));

/** Whoever can push chooses these, and root writes them into the proxy's configuration. */
export function plainOldUrls(urls: string[], warn: (line: string) => void): string[] {
  return urls.flatMap((url) => {
    if (isWebUrl(url) && isPlainUrl(normalUrl(url))) return normalUrl(url);
    warn(`${printable(url)} in \`old_urls\` has special characters, so it gets no proxy entry; add one yourself.`);
    return [];
  });
}

export const formerUrlAdvice = (url: string): string =>
  `The proxy keeps the earlier address ${url}. To redirect it, add it to \`old_urls\` in inkhook.toml and push:\n  old_urls = ["${url}"]`;

/** The live site's `old_urls`. They are unknown until the site has been indexed. */
export function listedOldUrls(root: string): string[] | undefined {
  const site = sitePaths(root);
  const settings = readIndex(site, (index) => createEditionStore(index).settings(LIVE));
  return settings && (settings.old_urls ?? []);
}

function listedByOwner(root: string): string[] | undefined {
  const site = sitePaths(root);
  if (!isSite(site)) return undefined;
  borrowOwner(site);
  try {
    return listedOldUrls(root);
  } finally {
    stopBorrowing();
  }
}

/** Why the proxy cannot pass an old address to this site. */
function obstacleTo(url: string, setup: Setup, others: Setup[]): string | undefined {
  const holder = others.find((other) => [other.url, ...(other.oldUrls ?? [])].some((its) => hasSameHost(url, its)));
  if (holder) return `the site ${holder.name} has that host`;
  const port = publicPortOf(url);
  return [setup, ...others].some((site) => site.port === port) ? `Inkhook itself listens on port ${port}` : undefined;
}

/** Decides which addresses the proxy passes on besides the current one. An earlier --url stays until it is forgotten. */
export function planOldUrls(
  plan: Plan,
  setup: Setup,
  { before, others, forget }: { before: Setup | undefined; others: Setup[]; forget: string[] },
): Pick<Setup, "oldUrls" | "formerUrls"> {
  const advise = (line: string) => void plan.advice.push(line);
  const served = before?.oldUrls ?? [];
  const earlier = [...(before?.formerUrls ?? []), ...(before && before.proxy !== "none" ? [before.url] : [])];
  const listed = plainOldUrls(listedByOwner(setup.site) ?? served.filter((url) => !earlier.includes(url)), advise);
  for (const url of forget) {
    if (isAmong(url, [setup.url])) throw new UserError(`${url} is the site's address; give a new one with --url`);
    if (isAmong(url, listed))
      throw new UserError(`${url} is in \`old_urls\`; take it out of inkhook.toml and push, and then run this again`);
    if (!isAmong(url, [...served, ...earlier])) advise(`${url} is not an old address of this site.`);
  }
  const former = earlier.filter((url) => !isAmong(url, [setup.url, ...listed, ...forget]));
  const oldUrls = [...new Set([...listed, ...former])].filter((url) => {
    if (isAmong(url, [setup.url])) return false;
    const obstacle = obstacleTo(url, setup, others);
    if (obstacle) advise(`The old address ${url} gets no proxy entry, because ${obstacle}.`);
    return !obstacle;
  });

  const formerUrls = former.filter((url) => oldUrls.includes(url));
  for (const url of formerUrls)
    advise(`${formerUrlAdvice(url)}\nIf nobody uses it, run: ${setupCommand(setup.name)} --forget-url ${url}`);
  for (const url of served.filter((url) => !isAmong(url, [setup.url, ...listed, ...former, ...forget])))
    advise(`${url} is not in \`old_urls\` any more, so it loses its proxy entry.`);
  // Empty lists are left out, so that a record without them stays as it is.
  return { ...(oldUrls.length > 0 && { oldUrls }), ...(formerUrls.length > 0 && { formerUrls }) };
}
