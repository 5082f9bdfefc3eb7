import type { Table } from "../content/front-matter/field.js";
import type { Role } from "../content/layout.js";
import type { Problem } from "../content/problems.js";
import type { Page, Reading, ReadPage } from "../content/reading.js";
import type { Dialect } from "../content/render/dialect.js";
import type { Repository } from "./repository.js";
import type { TagRun } from "./tags/run.js";

/** Another generator, as far as a blog's readers can tell it from the outside. */
export interface Engine {
  title: string;
  /** Its settings file, if this repository is one of its own. */
  recognise(repository: Repository): Promise<string | undefined>;
  open(repository: Repository, given: Given): Promise<EngineBlog>;
}

/** What Inkhook's own settings say. */
export interface Given {
  /** For feed ids, when the engine's settings name no public address. */
  url: string;
  /** Wins over the engine's. */
  timezone: string | undefined;
}

/** Runs the tags and shortcodes of one body. */
export type RunTags = (body: string, page: Page, reading: Reading, run: TagRun) => string;

/** One repository, as its engine reads it. */
export interface EngineBlog {
  /** In the words of inkhook.toml. */
  settings: Table;
  /** The content folder, with its last slash, or nothing. */
  root: string;
  dialect: Dialect;
  /** Lists that Inkhook has elsewhere, such as that of all categories. */
  formerLists: Record<string, string>;
  problems: Problem[];
  roleOf(path: string): Role;
  read: ReadPage;
  /** `url` is the site's address from now on. Unset for an engine that has no tags. */
  openTags?(url: string): Promise<RunTags>;
}
