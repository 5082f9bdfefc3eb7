import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { inFile, type Problem, warning } from "../content/problems.js";
import { outboundLinks } from "../ops/links/outbound.js";
import type { ReadBlog } from "../ops/read-blog.js";
import { addressRule, createClient } from "../remote/client.js";
import { openLinkCache } from "../remote/links/cache.js";
import { createLinkChecker, type Verdict } from "../remote/links/checker.js";
import { causeOf } from "../support/errors.js";
import { plural, shellQuote } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { note } from "./shared.js";

const PROGRESS_MS = 1000;
const TIMEOUT_MS = 15_000;

const MESSAGES: Record<Verdict["is"], (link: string, why: string) => string | undefined> = {
  alive: () => undefined,
  gone: (link, why) => `the link to ${link} is gone (${why}); fix it, or link to an archived copy`,
  unknown: (link, why) => `could not tell whether the link to ${link} works (${why}); try it in a browser`,
  private: (link, why) => `the link to ${link} was not checked (${why}); add --allow-private-fetch to check it`,
};

/** The XDG Base Directory Specification says to ignore a relative path. */
function cacheFolder(): string {
  const { XDG_CACHE_HOME: given = "" } = process.env;
  return join(isAbsolute(given) ? given : join(homedir(), ".cache"), "inkhook", "links");
}

async function checkAll(urls: string[], allowsPrivate: boolean): Promise<Map<string, Verdict>> {
  const verdicts = new Map<string, Verdict>();
  if (urls.length === 0) return verdicts;
  const folder = cacheFolder();
  // What was learnt from private addresses must not answer for a run that may not fetch them.
  const cache = openLinkCache(join(folder, allowsPrivate ? "with-private.jsonl" : "public.jsonl"), (error) =>
    note(`The results cannot be saved (${causeOf(error)}); set XDG_CACHE_HOME to a folder that you can write to.`),
  );
  const client = createClient({ allows: addressRule(allowsPrivate), followsRedirects: false, timeoutMs: TIMEOUT_MS });
  const check = createLinkChecker({ client, cache });
  note(`Checking ${plural(urls.length, "link")}. To clear the cached results, run: rm -r ${shellQuote(folder)}`);
  const timer = setInterval(() => note(`Checking links: ${verdicts.size} of ${urls.length}`), PROGRESS_MS);
  try {
    await Promise.all(urls.map(async (url) => verdicts.set(url, await check(url))));
  } finally {
    clearInterval(timer);
  }
  return verdicts;
}

/** Checks the outbound links of the files that were asked for. `counts` has each URL once. */
export async function checkLinks(blog: ReadBlog, isAsked: (path: string) => boolean, allowsPrivate: boolean) {
  const links = await outboundLinks(blog.plan, blog.externalUrlsOf, isAsked);
  const verdicts = await checkAll([...new Set(links.flatMap(({ url }) => url ?? []))], allowsPrivate);
  const problems = links.flatMap(({ file, line, written, url }): Problem[] => {
    const verdict = url === null ? undefined : verdicts.get(url);
    const shown = readableUrl(written);
    const message = verdict
      ? MESSAGES[verdict.is](shown, verdict.why)
      : `the link to ${shown} is not a valid URL; fix it`;
    return message ? [inFile(file, warning(line, message))] : [];
  });
  const all = [...verdicts.values()];
  const count = (kind: Verdict["is"]) => all.filter(({ is }) => is === kind).length;
  const counts = {
    alive: count("alive"),
    gone: count("gone"),
    unknown: count("unknown"),
    private: count("private"),
    cached: all.filter(({ isCached }) => isCached).length,
  };
  const parts = [
    `${counts.alive} working`,
    counts.gone > 0 && `${counts.gone} gone`,
    counts.unknown > 0 && `${counts.unknown} uncertain`,
    counts.private > 0 && `${counts.private} private and not checked`,
  ];
  const cached = counts.cached > 0 ? ` (${counts.cached} from the cache)` : "";
  return {
    problems,
    counts,
    summary: `${plural(all.length, "outbound link")}: ${parts.filter(Boolean).join(", ")}${cached}`,
  };
}
