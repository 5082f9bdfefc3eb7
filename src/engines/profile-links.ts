import { isTable, type Value } from "../content/front-matter/field.js";
import { isWebUrl } from "../support/urls.js";
import { at, textAt } from "./data.js";

export type TitledLink = { title: string; url: string };

/** Each service's name, the address that a user name is added to, and the other keys that themes use for it. */
const SERVICES = [
  ["GitHub", "github.com/"],
  ["GitLab", "gitlab.com/"],
  ["Codeberg", "codeberg.org/"],
  ["Bitbucket", "bitbucket.org/"],
  ["Twitter", "twitter.com/"],
  ["X", "x.com/"],
  ["Bluesky", "bsky.app/profile/"],
  ["LinkedIn", "www.linkedin.com/in/"],
  ["Facebook", "www.facebook.com/"],
  ["Instagram", "www.instagram.com/"],
  ["YouTube", "www.youtube.com/@"],
  ["Telegram", "t.me/"],
  ["Medium", "medium.com/@"],
  ["Keybase", "keybase.io/"],
  ["Flickr", "www.flickr.com/photos/"],
  ["Dribbble", "dribbble.com/"],
  ["Pinterest", "www.pinterest.com/"],
  ["Kaggle", "www.kaggle.com/"],
  ["Stack Overflow", "stackoverflow.com/users/"],
  ["ORCID", "orcid.org/"],
  ["Google Scholar", "scholar.google.com/citations?user=", "scholar"],
  ["ResearchGate", "www.researchgate.net/profile/"],
].map(([title = "", prefix = "", key = title.toLowerCase().replace(" ", "")]) => ({ title, prefix, key }));

const KEY_ENDING = /[-_]?(?:user_?(?:name|id)|id|url|profile)$/i;
const PLACEHOLDER =
  /[/@=:](?:\w*user_?name|your[-_]?(?:user[-_]?)?(?:name|id|e?mail|(?:web)?site))\b|@(?:example|domain)\.com$/i;
const FEED = /\/(?:index|atom|feed|rss2?)\.xml$/;

const hostOf = (url: string) => new URL(url).host.replace(/^www\./, "");
const serviceNamed = (name: string) =>
  SERVICES.find(({ key }) => key === name.replace(KEY_ENDING, "").replace(/[-_ ]/g, "").toLowerCase());

/** A lower-case label is a key, and one such as `fab fa-github` names an icon. */
function titleOf(label: string): string | undefined {
  if (label === "" || /(?:^|\s)(?:fa|icon)-/.test(label)) return undefined;
  const words = label.replace(/[-_](?:username|url)$/, "");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function linkOf(label: string, written: string): TitledLink[] {
  // Hexo's themes write `URL || icon`, or `URL || title || colour`.
  const [target = "", second = ""] = written.split("||").map((part) => part.trim());
  const named = serviceNamed(label);
  const url = named && /^@?[\w.-]+$/.test(target) ? `https://${named.prefix}${target.replace("@", "")}` : target;
  // Inkhook's theme links to the feeds itself.
  if (PLACEHOLDER.test(url) || FEED.test(url)) return [];
  if (/^mailto:\S+@\S+$/i.test(url)) return [{ title: titleOf(label) ?? "Email", url }];
  if (!isWebUrl(url)) return [];
  const service = SERVICES.find(({ prefix }) => hostOf(`https://${prefix}`) === hostOf(url));
  // A theme's sample settings link to each service's home page.
  if (service && new URL(url).pathname === "/") return [];
  return [{ title: service?.title ?? titleOf(label) ?? titleOf(second) ?? hostOf(url), url }];
}

function linksIn(value: Value | undefined, label: string): TitledLink[] {
  if (Array.isArray(value)) return value.flatMap((item) => linksIn(item, ""));
  if (!isTable(value)) return linkOf(label, textAt(value) ?? "");
  if ([at(value, "enable"), at(value, "enabled")].includes(false)) return [];
  const first = (...keys: string[]) => keys.map((key) => textAt(value, key)).find(Boolean);
  const target = first("url", "link", "href", "user_url", "username");
  if (target) return linkOf(first("platform", "title", "label", "name", "tip", "type", "identifier") ?? label, target);
  return Object.entries(value).flatMap(([key, inner]) =>
    /icon|logo|image|img|avatar|qr/i.test(key) && !/\s|-/.test(key) ? [] : linksIn(inner, key),
  );
}

/** The keys of a table that name a known service, such as `github_username`. */
export const serviceKeysOf = (table: Value | undefined): Value =>
  Object.fromEntries(Object.entries(isTable(table) ? table : {}).filter(([key]) => serviceNamed(key)));

/**
 * Reads the settings in which themes keep profile links: URLs, user names by service, or tables with a name and a URL.
 * An email address counts only as a `mailto:` link, because themes hide or disguise a bare one.
 */
export function profileLinksIn(...settings: (Value | undefined)[]): TitledLink[] {
  const links = settings.flatMap((value) => linksIn(value, ""));
  const keyOf = ({ url }: TitledLink) => url.toLowerCase().replace(/^https?:\/\/(?:www\.)?|\/$/g, "");
  return [...new Map(links.map((link) => [keyOf(link), link])).values()];
}
