import type { Element } from "../markdown/tree.js";

/** A tag or a category. `addresses` are those of its old list. */
export interface Term {
  name: string;
  addresses: string[];
}

/** A post or a page of the old blog. Its paths are decoded, and have no sub-path. */
export interface OldEntry {
  id: string;
  kind: "post" | "page";
  title: string;
  slug: string;
  /** Unset for one that has never had an address. */
  path?: string;
  aliases: string[];
  guid?: string;
  /** ISO 8601, with the offset that the old site showed. */
  date?: string;
  updated?: string;
  /** Why it is not for the public, such as "private". */
  hiddenAs?: string;
  authors: string[];
  tags: Term[];
  categories: Term[];
  description: string;
  cover?: { url: string; alt: string; caption: string };
  isClosed: boolean;
  html: string;
  /** Puts plain HTML in place of the old engine's own. */
  prepare?(body: Element): void;
  /** What could not be converted. `prepare` may add to it. */
  unconverted: Set<string>;
}

/** Something that is left out, such as "in the trash". */
export interface Skipped {
  skipped: string;
}

export interface Upload {
  url: string;
  /** It belongs to something that is not published. */
  isHidden: boolean;
}

export interface OldSettings {
  title: string;
  description: string;
  author: string;
  language: string;
  timezone: string;
  permalink: string;
  image?: string;
  menu: { title: string; url: string }[];
  hasComments: boolean;
  /** Those that do not depend on an entry. */
  redirects: Record<string, string>;
}

/** What a first reading of an export has found. `entries` reads it again. */
export interface OldBlog {
  /** The site's address first, and then others that it went by. None, if the export does not say. */
  urls: string[];
  exportedAt: number;
  settings: OldSettings;
  uploads: Upload[];
  /** Links to rewrite: an old path, or an old path with its query, to a URL. */
  moved: Map<string, string>;
  /** The path of a file of the site's, if this address on any host is one. */
  fileAt(url: URL): string | undefined;
  advice: string[];
  count: number;
  entries(): AsyncIterable<OldEntry | Skipped>;
}

export interface ExportPart {
  /** The file's text, from its start. */
  read(): Promise<AsyncIterable<string>>;
  onCut(): void;
}

export interface ReadOptions {
  /** The export's files, newest first. */
  parts: ExportPart[];
  url?: string;
  /** Ghost's, as routes.yaml gives it. */
  permalink?: string;
  /** WordPress's other post types that are to be pages. */
  types: string[];
}
