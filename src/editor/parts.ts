import type { Writing } from "../content/writing-style.js";
import type { EditorEntries } from "../db/editor-entries.js";
import type { Committer } from "../git/edit.js";
import type { VersionReader } from "../git/versions.js";
import type { Edition } from "../pages/edition.js";
import type { EntryFiles } from "./files.js";
import type { Uploads } from "./uploads.js";

/** What an edit is made from. */
export interface EditParts {
  /** The last commit of the live branch. */
  tip: string;
  live: Edition;
  writing: Writing;
  /** ISO 8601, in the site's time zone. */
  now: string;
  versions: VersionReader;
  committer: Committer;
  files: EntryFiles;
  entries: EditorEntries;
  uploads: Uploads;
  wasEverPublic(identity: string): boolean;
}
