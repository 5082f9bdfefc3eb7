import { isAmong, listedOldUrls, plainOldUrls } from "../setup/old-urls.js";
import { type Setup, setupCommand } from "../setup/record.js";
import { ok, type Result, warning } from "./result.js";

/** An old address redirects only if it is in both the proxy's configuration and `old_urls`. */
export function checkOldUrls({ name, site, url, proxy, oldUrls = [] }: Setup): Result[] {
  const written = listedOldUrls(site);
  if (!written || proxy === "none") return [];
  const listed = plainOldUrls(written, () => {}).filter((old) => !isAmong(old, [url]));
  const setup = setupCommand(name);
  return [...new Set([...listed, ...oldUrls])].map((old) => {
    if (!isAmong(old, oldUrls)) return warning(`${old} has no entry in ${proxy}`, `run: ${setup}`);
    if (isAmong(old, listed)) return ok(`${old} is in ${proxy} and in \`old_urls\``);
    return warning(
      `${old} is not redirected`,
      `add it to \`old_urls\` in inkhook.toml, or run: ${setup} --forget-url ${old}`,
    );
  });
}
