import { posix } from "node:path";
import type { Entry } from "./entry.js";
import { isInDrafts } from "./layout.js";
import { slugify } from "./slug.js";
import type { PostLocation } from "./writing-style.js";

const RECENT_POSTS = 15;
/** File systems allow 255 bytes, and a date, a number and an extension are added. */
const MAX_STEM_BYTES = 180;

function locationOf({ path, date }: Entry, today: string): PostLocation {
  const file = path.replace(/\/index(?:\.[\w-]+)?\.\w+$/, "");
  const [year, month, day] = today.split("-");
  // A dated folder such as posts/2019/05/ is replaced by the one for today.
  const dated = new RegExp(`(?<=^|/)${date?.iso.slice(0, 4)}(/\\d\\d)?(/\\d\\d)?(?=/|$)`);
  const folder = posix
    .dirname(file)
    .replace(dated, (_, hasMonth, hasDay) => [year, hasMonth && month, hasDay && day].filter(Boolean).join("/"));
  return { folder, isDated: /^\d{4}-\d\d?-\d\d?/.test(posix.basename(file)) };
}

/** Follows the majority of the recent posts that are in no section. `entries` are newest first. */
export function usualLocation(entries: Entry[], today: string): PostLocation | undefined {
  const locations = entries
    .filter(({ kind, language, section, path }) => kind === "post" && !language && !section && !isInDrafts(path))
    .slice(0, RECENT_POSTS)
    .map((post) => locationOf(post, today));
  const countOf = ({ folder }: PostLocation) => locations.filter((other) => other.folder === folder).length;
  return locations.toSorted((a, b) => countOf(b) - countOf(a))[0];
}

/** A file's name, without its date and extension. */
export function stemFor(title: string): string {
  const letters = [...slugify(title)].slice(0, 60);
  while (Buffer.byteLength(letters.join("")) > MAX_STEM_BYTES) letters.pop();
  const stem = letters.join("").replace(/-$/, "") || "post";
  // These names mean something else to an engine, or cannot be checked out on Windows.
  return /^(?:index|readme|con|prn|aux|nul|com\d|lpt\d)$/.test(stem) ? `${stem}-post` : stem;
}

/** A section's addresses have no date by default, so an untitled note is named after the minute of its writing. */
export const minuteStem = (iso: string): string => iso.slice(0, 16).replace("T", "-").replace(":", "");
