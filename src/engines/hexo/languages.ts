import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import type { ReadPage } from "../../content/reading.js";
import { at, textAt, textsAt } from "../data.js";
import { list } from "../listings.js";

/** These plugins give each language a home page, and the second family also lists and feeds, of its own posts. */
const OWN_INDEX = /"hexo-generator-(?:index-i18n|multilingual-index)"/;
const OWN_LISTS = /"hexo-generator-multilingual-(?:archive|category|tag)"/;
const OWN_FEEDS = /"hexo-generator-multilingual-feed"/;
/** This one copies the whole site into a folder for each language but the first. */
const COPIES = /"hexo-generator-i18n"/;

export const languagesOf = (config: Table): string[] => textsAt(config, "language").filter((tag) => tag !== "default");

/** Adds the addresses that language plugins write below `/LANGUAGE/`. `packages` is the text of `package.json`. */
export function withLanguageFolders(read: ReadPage, config: Table, packages: string): ReadPage {
  const languages = languagesOf(config);
  const named = at(config, "i18n", "languages") ? textsAt(config, "i18n", "languages") : languages;
  const copies = COPIES.test(packages) ? named.slice(1) : [];
  const copiedKinds = config.i18n ? textsAt(config, "i18n", "type") : ["page", "post"];
  const copiesLists = !config.i18n || textsAt(config, "i18n", "generator").length > 0;
  const hasIndex = OWN_INDEX.test(packages);
  const hasLists = OWN_LISTS.test(packages);
  const hasFeeds = OWN_FEEDS.test(packages);
  const home = list(`${textAt(config, "index_generator", "path") ?? ""}/`, "");
  const below = (language: string, listings: Listing[]) =>
    listings.map((listing) => ({ ...listing, url: `/${language}${listing.url}` }));

  return (page, findings) => {
    const reading = read(page, findings);
    if (!reading) return null;
    const { kind, url, language, listings = [] } = reading;
    const isCopied = copiedKinds.includes(kind) && url !== "/" && !named.some((tag) => url.startsWith(`/${tag}/`));
    const aliases = [...reading.aliases, ...(isCopied ? copies.map((tag) => `/${tag}${url}`) : [])];
    if (kind !== "post") return { ...reading, aliases };
    const lists = listings.filter((listing) => listing.format === "html" && listing.url !== home.url);
    const feeds = listings.filter(({ format }) => format !== "html");
    const own = [...(hasIndex ? [home] : []), ...(hasLists ? lists : []), ...(hasFeeds ? feeds : [])];
    const added = [
      ...(language && languages.includes(language) ? below(language, own) : []),
      ...(copiesLists ? copies.flatMap((tag) => below(tag, [home, ...lists])) : []),
    ];
    const all = [...new Map([...listings, ...added].map((listing) => [listing.url, listing])).values()];
    return { ...reading, aliases, listings: all };
  };
}
