import type { Entry } from "./entry.js";
import { ownUrlField } from "./entry-url.js";
import type { FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import type { Place } from "./layout.js";
import type { Finding } from "./problems.js";

/** The parts of a file that its address can depend on. */
export interface Page {
  path: string;
  place: Place;
  fields: Field[];
  title: string | null;
  /** The tags in its text, which are added to those of its reading. */
  inlineTags?: string[];
  /** When the file first appeared, in ISO 8601: the date of a post that has no other. */
  firstSeen: string;
  /** Whether it has been published and not withdrawn since, or else whether it has ever been public at this address. */
  wasPublic?(url?: string): boolean;
  /** Set for a translation. */
  original?: Original;
}

/** What a translation takes from the entry that it translates. */
export type Original = Pick<Entry, "date" | "draft" | "opensAt" | "closesAt" | "unlisted" | "translationKey"> &
  Partial<Pick<Entry, "authors" | "link" | "noindex" | "pinned" | "layout">>;

type Optional =
  | "listings"
  | "closesAt"
  | "unlisted"
  | "home"
  | "language"
  | "translationKey"
  | "lists"
  | "isIntro"
  | "layout"
  | "formerIds"
  | "staysInFeeds"
  | "isUndated"
  | "mediaBase";

/** An engine's interpretation of a page. */
export interface Reading
  extends Pick<Entry, "kind" | "url" | "aliases" | "date" | "draft" | "opensAt" | "guid" | Optional> {
  labels: string[];
  /** Used if the page has no title. */
  title?: string;
  /** Front matter that it inherits, such as a folder's defaults. */
  inherited?: Field[];
  /** Its feed id, as the engine derives it. */
  engineId?: string;
  /** The engine's code decides whether it is public, and Inkhook cannot run that code. */
  isInDoubt?: true;
  /** The old site never showed its body. This needs the dialect's `mayHideBodies`. */
  hidesBody?: true;
  /** A folder whose files are published with it, and the URL that they are served under. */
  bundle?: { folder: string; url: string };
}

/** Null for a file that makes no page. */
export type ReadPage = (page: Page, findings: Finding[]) => Reading | null;

/** The line that sets a page's URL. */
export const urlLineOf = (fields: FieldReader): number => ownUrlField(fields)?.line ?? fields.first("slug")?.line ?? 1;
