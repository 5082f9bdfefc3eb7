import type { Entry, Links } from "../content/entry.js";
import type { Problem } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import type { Spool } from "../support/scratch.js";

export const LIVE = 0;

/** An entry as it is stored and served. */
export interface StoredEntry extends Entry {
  identity: string;
  /** Its first public path, and the site's address at that time, for `[feed] guid = "url"`. */
  firstUrl: string;
  firstSite: string | null;
  links: Links;
}

/** What an entry can be looked up by. */
export type EntryKey =
  "path" | "stem" | "name" | "url" | "alias" | "id" | "guid" | "show" | "listing" | "term" | "translation";

/** A lookup that was made while planning an entry. When its result changes, that entry is planned again. */
export interface Dependency {
  kind: EntryKey | "file" | "any case" | "served" | "bundle" | "original" | "named";
  value: string;
}

export interface EntryRow {
  fingerprint: string;
  entry: StoredEntry;
  documentKey: string;
  /** Identities of the entries that it links to. */
  mentions: string[];
  dependencies: Dependency[];
}

export interface ServedFile {
  path: string;
  hash: string;
  size: number;
}

export interface FileRow extends ServedFile {
  fingerprint: string;
  owner: string;
  url: string | null;
  width: number | null;
  draft: boolean;
  isPrivate?: true;
  opensAt: number;
  closesAt?: number;
}

/** `hash` is that of the faulty file, so that a known error can be distinguished from a new one. */
export interface KnownProblem extends Problem {
  owner: string;
  hash: string;
}

/** One edition of the site. Outside `affectedPaths` it is the same as the live one. */
export interface EditionContent {
  affectedPaths: ReadonlySet<string>;
  /** Cache key for everything besides files that entries depend on. While it is unchanged, planning is incremental. */
  settingsKey: string;
  commit: string | null;
  settings: Settings;
  templates: Record<string, string>;
  problems: KnownProblem[];
  entries: Spool<EntryRow>;
  files: FileRow[];
  /** How many pages the check of the templates left out of its sample. */
  uncheckedPages?: number;
}

/** The `draft` column is 0 for a public row, 1 for a draft, and this for a draft that a branch's preview omits. */
export const PRIVATE_DRAFT = 2;
