import { formatProblem, type Problem } from "../content/problems.js";
import type { FileChange } from "../git/edit.js";
import { UserError } from "../support/errors.js";

/** What a form or a Micropub client can say about an entry, in the same terms for every engine. */
export interface Values {
  title: string;
  body: string;
  tags: string[];
  /** As front matter has it: a day, or a day and a time, with or without an offset. Empty if there is none. */
  date: string;
  slug: string;
  description: string;
  isDraft: boolean;
  isShared: boolean;
}

/** One version of an entry's file. */
export interface Version {
  path: string;
  /** Git's id of the file's content. */
  hash: string;
}

export interface OpenedEntry extends Version {
  text: string;
  values: Values;
  /** All of its front matter. */
  fields: Record<string, unknown>;
}

export interface SaveRequest {
  /** The version that was edited. Without it, the entry is new. */
  of?: Version;
  /** Where a new entry goes: one of `Editor.sections()`. */
  section?: string;
  /** Values that are left out, or equal to those of the edited version, are not written. */
  values?: Partial<Values>;
  /** Other front matter. An undefined value removes its key. */
  fields?: Record<string, unknown>;
  /** The whole file, instead of `values` and `fields`. */
  text?: string;
  /** Requests for a new entry that repeat this value make one entry. */
  once?: string;
  /** How long `once` is remembered. The default is 30 days. */
  onceWithinMs?: number;
  /** The author knows that the entry was deleted meanwhile, and wants it back. */
  revives?: boolean;
  /** The author knows that this brings back the push that a rollback undid. */
  endsRollback?: boolean;
}

/** A change to the repository, made for its last commit. */
export interface Edit {
  /** The entry's path afterwards. */
  path: string;
  /** Empty if the repository is like this already. */
  changes: FileChange[];
  message: string;
  /** The entry's new text. Unset if it is deleted. */
  text?: string;
  /** The hashes of the versions that it is made from. */
  earlier: string[];
  /** The author wants it not to be public yet. */
  isHidden?: boolean;
  /** The author wants it not to be a draft. */
  isPublishing?: boolean;
  /** The slug that the author has changed it to. */
  slug?: string;
  isNew?: boolean;
}

export type EntryState = "public" | "draft" | "scheduled";

export interface Saved {
  path: string;
  /** The entry's path on the site, without the site's sub-path. A draft will have it once it is public. */
  url: string;
  state: EntryState;
  /** False if the file was like this already. */
  isChanged: boolean;
  warnings: string[];
  /** What else the push said, such as when followers will be told. */
  notes: string[];
}

export type SaveFailure = "invalid" | "forbidden" | "missing" | "conflict" | "rollback" | "unavailable";

/** Nothing was committed. The message is a whole sentence, which names the cause and the fix. */
export class SaveError extends UserError {
  constructor(
    readonly failure: SaveFailure,
    message: string,
  ) {
    super(message);
  }
}

/** The check found errors. Their lines are those of `text`, which is the file at `path` as it would have been. */
export class RefusedError extends SaveError {
  constructor(
    failure: SaveFailure,
    readonly problems: Problem[],
    readonly edit: Pick<Edit, "path" | "text">,
  ) {
    super(failure, `Nothing was saved: ${problems.map(formatProblem).join("; ")}`);
  }
}

/** Someone else changed the same part. `merged` has both edits, and is based on `current`. */
export class ConflictError extends SaveError {
  constructor(
    readonly current: OpenedEntry,
    readonly merged: Pick<SaveRequest, "values" | "text">,
    /** The fields that both changed. `merged` has the author's value of these. */
    readonly fields: (keyof Values)[],
  ) {
    super("conflict", `Nothing was saved, because ${current.path} was changed meanwhile in the same place.`);
  }
}
