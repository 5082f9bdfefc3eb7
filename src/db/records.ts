import type { Entry, Links } from "../content/entry.js";
import type { Problem } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";

export const LIVE = 0;

/** An entry as it is stored and served. */
export interface StoredEntry extends Entry {
  identity: string;
  /** Its first public path, and the site's address then, for `[feed] guid = "url"`. */
  firstUrl: string;
  firstSite: string | null;
  links: Links;
}

export interface EntryRecord {
  fingerprint: string;
  entry: StoredEntry;
  documentKey: string;
  /** Identities of the entries that it links to. */
  mentions: string[];
  dependencies: string[];
}

export interface ServedFile {
  path: string;
  hash: string;
  size: number;
}

export interface FileRecord extends ServedFile {
  fingerprint: string;
  owner: string;
  url: string | null;
  width: number | null;
  draft: boolean;
  opensAt: number;
}

export interface Identity {
  id: string;
  firstSeen: string;
  firstUrl: string | null;
  firstSite: string | null;
}

/** `hash` is that of the file at fault, so that an error already known can be told from a new one. */
export interface KnownProblem extends Problem {
  owner: string;
  hash: string;
}

/** The paths that a change is about, or null for all. */
export type Reach = ReadonlySet<string> | null;

/** One edition of the site. Outside its reach it is the same as the live one. */
export interface EditionContent {
  reach: Reach;
  recipe: string;
  commit: string | null;
  settings: Settings;
  templates: Record<string, string>;
  problems: KnownProblem[];
  entries: EntryRecord[];
  files: FileRecord[];
}
