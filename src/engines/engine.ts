import type { Expanded } from "../content/document.js";
import type { Table } from "../content/front-matter/field.js";
import type { Place, Role } from "../content/layout.js";
import type { Problem } from "../content/problems.js";
import type { Page, ReadPage } from "../content/reading.js";
import type { Dialect } from "../content/render/dialect.js";
import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import type { WritingStyle } from "../content/writing-style.js";
import type { ReadSmall } from "./blog-files.js";
import type { TagRun } from "./tags/run.js";

/** A way to read a blog: Inkhook's own, a site generator's, or that of version 0.1. */
export type Engine = (site: Site) => Promise<Blog>;

export interface Site {
  snapshot: Snapshot;
  readSmall: ReadSmall;
  /** Those of inkhook.toml, or the last good ones if it has an error. */
  settings: Settings;
  /** The keys that inkhook.toml sets. Null if it has an error. */
  written: Table | null;
  /** Replaces a data file that has an error. */
  lastGoodData: Settings["data"];
  /** The server's `--url`. */
  url: string | undefined;
  /** The RULES_VERSION that first published the site. */
  rulesVersion: number;
  wasTranslatedInto(language: string): boolean;
  /** Unset if the site has never been published. */
  earlier?: Earlier;
}

/** The publish that a snapshot follows, or the one of its own commit if it was published before. */
export interface Earlier {
  foreign: Settings["foreign"];
  hadEntry(path: string): boolean;
}

/** The template language that runs in a body. Whoever can write its tags can run code. */
export type TemplateScope = "liquid" | "nunjucks" | "nunjucks outside code";

export type ExpandBody = (body: string, page: Page, run: TagRun) => Expanded;

/** What an engine declares about one snapshot. */
export interface Blog {
  settings: Settings;
  /** The content folder with a trailing slash, or "". */
  root: string;
  /** The languages that the blog is translated into. */
  languages: string[];
  problems: Problem[];
  /** Covers everything that the functions below depend on, except the settings and the file names. */
  cacheKey: unknown;
  /** If false, adding or editing one file can change the role of another. */
  rolesFollowFromPaths: boolean;
  /** Unset if the usual folders and YAML front matter will do. */
  style?: WritingStyle;
  runsTemplates?: TemplateScope;
  /** Which of the tags in a file's text count as code, if not all do. */
  tagsThatRun?(tags: string[], text: string): string[];
  roleOf(path: string): Role;
  dialectOf(place: Place): Dialect;
  read: ReadPage;
  /** Unset if a body's tags do not depend on the site. `url` is the site's current address. */
  openTags?(url: string): Promise<ExpandBody>;
}
