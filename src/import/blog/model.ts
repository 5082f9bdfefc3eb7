import type { Element } from "../markdown/tree.js";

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
  /** Why the entry is not public, such as "private". */
  hiddenAs?: string;
  authors: string[];
  tags: Term[];
  categories: Term[];
  description: string;
  cover?: { url: string; alt: string; caption: string };
  isClosed: boolean;
  html: string;
  /** Replaces the old system's markup with plain HTML. */
  prepare?(body: Element): void;
  /** What could not be converted. `prepare` may add to it. */
  unconverted: Set<string>;
}

export interface Skipped {
  skipped: string;
}

export interface Upload {
  url: string;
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
  redirects: Record<string, string>;
}

/** The result of the first pass over an export. `entries` makes the second pass. */
export interface OldBlog {
  /** The site's URL, followed by its other URLs. Empty if the export has none. */
  urls: string[];
  exportedAt: number;
  settings: OldSettings;
  uploads: Upload[];
  /** Links to rewrite: an old path, or an old path with its query, to a URL. */
  moved: Map<string, string>;
  /** Returns the location of an upload of this site, if the URL refers to one on any host. */
  fileAt(url: URL): string | undefined;
  advice: string[];
  count: number;
  entries(): AsyncIterable<OldEntry | Skipped>;
}

export interface ExportPart {
  read(): Promise<AsyncIterable<string>>;
  onCut(): void;
}

export interface ReadOptions {
  /** The export's files, newest first. */
  parts: ExportPart[];
  url?: string;
  permalink?: string;
  types: string[];
}
