import { nearMiss } from "../support/near-miss.js";
import { canonicalKey, type Field } from "./front-matter/field.js";
import { type Finding, warning } from "./problems.js";

/** The keys that Inkhook reads, as the manual spells them. */
const KNOWN = [
  ...["draft", "published", "private", "password", "status", "title", "date", "publishDate", "updated", "lastmod"],
  ...["modified", "tags", "categories", "description", "summary", "excerpt", "author", "authors", "image", "cover"],
  ...["slug", "permalink", "aliases", "redirect_from", "guid", "toc", "math", "lang", "audio", "duration"],
  ...["transcript", "chapters", "episode", "season", "explicit", "encoding", "announce", "comments"],
  ...["unlisted", "hidden", "standalone", "series", "pinned", "share", "noindex", "canonical_url", "layout"],
];
const SPELLINGS = new Map(KNOWN.map((key) => [canonicalKey(key), key]));

/** Alternative spellings, and keys of themes and authors that happen to resemble one of ours. */
const NO_SLIPS = new Set([
  ...["tag", "category", "alias", "images", "publish", "publisheddate", "path", "id", "url", "redirectto"],
  ...[
    "data",
    "dates",
    "rate",
    "late",
    "gate",
    "top",
    "to",
    "doc",
    "loc",
    "poc",
    "tos",
    "todo",
    "tabs",
    "match",
    "bath",
  ],
  ...["long", "land", "lane", "langs", "uid", "uuid", "grid", "guide", "gui", "plug", "hover", "covers", "craft"],
  ...["comment", "announced", "announcer", "lng", "publishedat", "publishedon", "publishedby", "publishedin"],
  ...["publisher", "publishes", "stats", "states", "tile", "reason", "episodes", "seasons", "chapter", "location"],
  ...["enlisted", "unlimited", "ridden", "shares", "spare", "shape", "shade", "sharer", "layouts", "services", "index"],
  ...["canonical", "pinged", "pinner", "planned", "serial", "serves", "shore", "stare", "scare"],
]);
const HIDING = new Set(["draft", "published", "private", "password", "status", "unlisted", "hidden"]);

/** Warns about keys that look like a typo of a key that the file lacks. */
export function findMisspeltKeys(fields: Field[], isDraft: boolean): Finding[] {
  const present = new Set(fields.map(({ key }) => canonicalKey(key)));
  return fields.flatMap(({ key, value, line }) => {
    const typed = canonicalKey(key);
    const isDate = typed === "data" && typeof value === "string" && /^\d{4}-\d\d-\d\d/.test(value);
    const meant =
      SPELLINGS.has(typed) || (NO_SLIPS.has(typed) && !isDate) ? undefined : nearMiss(typed, SPELLINGS.keys());
    // A key that ends in a number or a language code is deliberately different.
    if (!meant || /\d$|[-_][a-z]{2}$/i.test(key)) return [];
    // A `draft: false` from a template often remains above the typo.
    if (present.has(meant) && !(meant === "draft" && value === true && !isDraft)) return [];
    const outcome = HIDING.has(meant) && !isDraft ? "hides nothing, so this entry is public" : "has no effect";
    return warning(line, `\`${key}\` ${outcome}; did you mean \`${SPELLINGS.get(meant)}\`?`);
  });
}
