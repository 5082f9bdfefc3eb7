import type { Table } from "../content/front-matter/field.js";
import type { Role } from "../content/layout.js";
import type { Problem } from "../content/problems.js";
import type { Page, Reading, ReadPage } from "../content/reading.js";
import type { Dialect } from "../content/render/dialect.js";
import type { WritingStyle } from "../content/writing-style.js";
import type { BlogFiles } from "./blog-files.js";
import type { Blog, TemplateScope } from "./engine.js";
import type { Navigation } from "./navigation.js";
import type { TagRun } from "./tags/run.js";

/** Describes a static site generator. generator-engine.ts makes an Engine of it. */
export interface SiteGenerator {
  /** Its value for the `engine` setting. */
  name: string;
  title: string;
  /** The RULES_VERSION that introduced it. */
  since: number;
  /** The names that its settings file can have. */
  settingsFiles: string[];
  style: WritingStyle;
  runsTemplates?: TemplateScope;
  /** Returns its settings file, if the blog is one of its own. */
  recognise(blogFiles: BlogFiles): Promise<string | undefined>;
  /** It loads its own code, so that a blog does not pay for the other generators. */
  open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog>;
}

/** The settings of Inkhook's that a generator needs. */
export interface Given {
  /** For feed ids, if the generator's settings have no public address. */
  url: string;
  /** Overrides the generator's. */
  timezone: string | undefined;
  /** Which notes of a vault are public. */
  publish: "marked" | "all" | undefined;
  /** If false, a rule that version 0.3 added must not move an address or publish a file. */
  hasRulesOf03: boolean;
}

/** Runs the tags and shortcodes of one body. */
export type RunTags = (body: string, page: Page, reading: Reading, run: TagRun) => string;

/** One blog, as its generator reads it. */
export interface GeneratorBlog {
  /** With the keys of inkhook.toml. */
  settings: Table;
  /** The content folder with a trailing slash, or "". */
  root: string;
  dialect: Dialect;
  /** Replaces the generator's, if it depends on the blog's settings. */
  style?: WritingStyle;
  /** Lists that Inkhook serves at another address, such as the list of all categories. */
  formerLists: Record<string, string>;
  /** Unset for a site from before version 0.3, which keeps the menu that it has. */
  navigation?: Navigation;
  /** Prefixes that stand for a folder in a link, such as `@assets/`. */
  pathAliases?: Record<string, string>;
  problems: Problem[];
  roleOf(path: string): Role;
  read: ReadPage;
  tagsThatRun?: Blog["tagsThatRun"];
  /** Unset for a generator that has no tags. `url` is the site's current address. */
  openTags?(url: string): Promise<RunTags>;
}
