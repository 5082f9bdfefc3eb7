import { oldAddressesOf, plainUrl, urlOf } from "../content/settings/old-urls.js";
import type { Settings } from "../content/settings/schema.js";
import { readableUrl } from "../support/urls.js";
import { notice, type Report } from "./reports.js";

/** Says what a move to another address still lacks. `live` are the settings before the publish. */
export function describeAddressChange(live: Settings | null, settings: Settings): Report[] {
  if (!settings.url) return [];
  const url = plainUrl(settings.url);
  const named = oldAddressesOf(settings, "").map(urlOf);
  const written = settings.writtenUrl ? plainUrl(settings.writtenUrl) : url;
  const isEdited = live?.writtenUrl !== settings.writtenUrl || String(live?.old_urls) !== String(settings.old_urls);
  if (written !== url && named.includes(url) && isEdited) {
    const fix = `run \`inkhook setup --url ${readableUrl(written)}\`, or restart \`serve\` with that --url`;
    return [notice(`The site stays at ${readableUrl(url)}, because the server's --url names it; ${fix}`, "warning")];
  }

  const former = live?.url ? plainUrl(live.url) : url;
  const withoutScheme = (address: string) => address.replace(/^https?:/, "");
  if (withoutScheme(former) === withoutScheme(url) || named.includes(former)) return [];
  const list = [...named.filter((one) => one !== url), former].map((one) => JSON.stringify(readableUrl(one)));
  const fix = `to keep its links, subscribers and followers, put old_urls = [${list.join(", ")}] at the top of inkhook.toml`;
  return [notice(`The site's address was ${readableUrl(former)} and is now ${readableUrl(url)}; ${fix}`, "warning")];
}
