import { nearMiss } from "../support/near-miss.js";
import { canonicalKey, type Field } from "./front-matter/field.js";
import { type Finding, warning } from "./problems.js";

/** The keys that Inkhook reads, as the manual spells them. */
const KNOWN = [
  ...["draft", "published", "private", "password", "status", "title", "date", "publishDate", "updated", "lastmod"],
  ...["modified", "tags", "categories", "description", "summary", "excerpt", "author", "authors", "image", "cover"],
  ...["slug", "permalink", "aliases", "redirect_from", "guid", "toc", "math", "lang", "audio", "duration"],
  ...["transcript", "chapters", "episode", "season", "explicit", "encoding", "announce", "comments"],
  ...["unlisted", "hidden", "standalone"],
];
const SPELLINGS = new Map(KNOWN.map((key) => [canonicalKey(key), key]));

/** Other spellings that are read, and keys of themes and of authors that happen to lie close to one of ours. */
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
  ...["enlisted", "unlimited", "ridden"],
]);
const HIDING = new Set(["draft", "published", "private", "password", "status", "unlisted", "hidden"]);

/** Warns of keys that nearly spell one that the file lacks. */
export function findMisspeltKeys(fields: Field[], isDraft: boolean): Finding[] {
  const present = new Set(fields.map(({ key }) => canonicalKey(key)));
  return fields.flatMap(({ key, value, line }) => {
    const typed = canonicalKey(key);
    const isDate = typed === "data" && typeof value === "string" && /^\d{4}-\d\d-\d\d/.test(value);
    const meant =
      SPELLINGS.has(typed) || (NO_SLIPS.has(typed) && !isDate) ? undefined : nearMiss(typed, SPELLINGS.keys());
    // A key with a number or a language's code at its end is meant to be another.
    if (!meant || /\d$|[-_][a-z]{2}$/i.test(key)) return [];
    // A template's `draft: false` often stays above the slip.
    if (present.has(meant) && !(meant === "draft" && value === true && !isDraft)) return [];
    const outcome = HIDING.has(meant) && !isDraft ? "hides nothing, so this entry is public" : "has no effect";
    return warning(line, `\`${key}\` ${outcome}; did you mean \`${SPELLINGS.get(meant)}\`?`);
  });
}
