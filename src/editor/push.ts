import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ContentError, isError } from "../content/problems.js";
import { looseKey } from "../content/routes.js";
import type { RecordReader } from "../db/record-tables.js";
import type { PendingCommit } from "../git/edit.js";
import { GitError } from "../git/errors.js";
import { isUrlClash } from "../plan/place-entries.js";
import type { RunJob } from "../publish/jobs.js";
import type { Trial } from "../publish/reports.js";
import { createQueue } from "../support/queue.js";
import { type Edit, type EntryState, RefusedError, type Saved, SaveError } from "./model.js";
import type { EditParts } from "./parts.js";

/** An attempt fails only because another push landed, so this many are seldom needed. */
const MAX_ATTEMPTS = 30;
const MAX_CLASHES = 10;
/** The lines of a push that `Saved` has in another form. */
const TOLD_ALREADY =
  /^(?:Published |Shared |Still skipped|(?:added|changed|moved|removed|draft|scheduled) |….*|.*:\d+: warning: |.* \(\d+ s\)$)/;

const STILL_A_DRAFT =
  "something besides its draft flag keeps it private, such as an original or a section that is a draft, an expiry date, or a default in the settings";

/** Makes an edit for the repository as it is now. `clashes` counts the addresses that were taken. */
export type MakeEdit = (parts: EditParts, clashes: number) => Promise<Edit>;

export function stateOf({ draft, opensAt }: { draft: boolean; opensAt: number }): EntryState {
  return draft ? "draft" : opensAt > Date.now() ? "scheduled" : "public";
}

function refusalOf(edit: Edit, { problems, isForbidden, entry }: Trial): SaveError | undefined {
  const errors = problems.filter(isError);
  if (errors.length > 0) return new RefusedError(isForbidden ? "forbidden" : "invalid", errors, edit);
  if (edit.text !== undefined && !entry)
    return problems.length > 0
      ? new RefusedError("invalid", problems, edit)
      : new SaveError("invalid", `Nothing was saved, because this blog would not read ${edit.path} as an entry.`);
  if (!edit.isHidden || !entry || stateOf(entry) !== "public") return undefined;
  return new SaveError(
    "invalid",
    "Nothing was saved, because this blog's settings would make it public at once. Save it as a draft, or check how they treat future dates.",
  );
}

class TakenUrlError extends SaveError {}

/** A push lets a draft share its URL with another entry, but a Micropub client knows an entry only by its URL. */
function refuseTakenUrl({ isNew }: Edit, { entry }: Trial, { entries }: EditParts): void {
  const holder = isNew && entry && entries.atUrl(looseKey(entry.url));
  if (holder) throw new TakenUrlError("invalid", `${holder.path} has this address already. Choose another slug.`);
}

function refuseIgnoredSlug({ path, slug }: Edit, { entry }: Trial, { entries }: EditParts): void {
  if (!slug || !entry || entry.url !== entries.atPath(path)?.url || entry.url.toLowerCase().includes(slug)) return;
  const cause =
    "its address does not come from its slug, but from a key such as `permalink`, its folder or the settings";
  throw new SaveError("invalid", `Nothing was saved, because ${cause}. Leave the slug as it was, or use Whole file.`);
}

export interface PusherParts {
  runJob: RunJob;
  records: RecordReader;
  /** Reads the live branch again. */
  look(): Promise<EditParts & { branch: string }>;
}

/** Checks edits, and pushes them through the repository's hooks. */
export function createPusher({ runJob, records, look }: PusherParts) {
  const inTurn = createQueue();

  async function check(
    { commit, objects }: PendingCommit,
    edit: Edit,
    parent: string,
    rendersPage: boolean,
  ): Promise<Trial> {
    let outcome: Trial | string = "";
    const { path, earlier } = edit;
    await runJob({ do: "try", commit, parent, objects, path, earlier, rendersPage }, (report) => {
      if (report.is === "trial") outcome = report.trial;
      else if (report.is === "verdict") outcome = report.message;
    });
    if (typeof outcome === "string") throw new SaveError("unavailable", `Nothing was saved. ${outcome}`);
    return outcome;
  }

  function withTrial<T>(
    author: string,
    edit: Edit,
    { committer, tip, now }: EditParts,
    rendersPage: boolean,
    use: (trial: Trial, pending: PendingCommit) => Promise<T>,
  ): Promise<T> {
    const details = { author, date: now, message: `${edit.message.trim()}\n` };
    return committer.withCommit(tip, edit.changes, details, async (pending) =>
      use(await check(pending, edit, tip, rendersPage), pending),
    );
  }

  const explained = (error: unknown) =>
    Promise.reject(
      error instanceof ContentError ? new SaveError("invalid", `Nothing was saved: ${error.message}.`) : error,
    );

  async function push(author: string, edit: Edit, parts: EditParts & { branch: string }): Promise<Saved> {
    const { path } = edit;
    return withTrial(author, edit, parts, false, async (trial, pending) => {
      const refusal = refusalOf(edit, trial);
      if (refusal) throw refusal;
      refuseTakenUrl(edit, trial, parts);
      refuseIgnoredSlug(edit, trial, parts);
      const output = await pending.push(parts.branch);
      for (const { source } of edit.changes) if (source) await parts.uploads.remove(basename(source));
      const { entry, problems } = trial;
      const warnings = problems.map(({ file, message }) => (file === path ? message : `${file}: ${message}`));
      if (edit.isPublishing && entry?.draft && warnings.length === 0) warnings.push(STILL_A_DRAFT);
      const notes = output.filter((line) => !TOLD_ALREADY.test(line));
      return { path, url: entry?.url ?? "", state: entry ? stateOf(entry) : "draft", isChanged: true, warnings, notes };
    });
  }

  function unchanged({ path }: Edit, { entries }: EditParts): Saved {
    const entry = entries.atPath(path);
    return {
      path,
      url: entry?.url ?? "",
      state: entry ? stateOf(entry) : "draft",
      isChanged: false,
      warnings: [],
      notes: [],
    };
  }

  function refuseDuringRollback(tip: string): void {
    const { commit, branchTip } = records.head();
    if (commit === branchTip || branchTip !== tip) return;
    throw new SaveError(
      "rollback",
      `The site is rolled back to ${commit?.slice(0, 7)}. A save would also publish again what that rollback undid.`,
    );
  }

  async function save(author: string, make: MakeEdit, endsRollback = false): Promise<Saved> {
    let parts = await look();
    for (let attempt = 1, clashes = 0; ; attempt += 1) {
      let edit: Edit | undefined;
      try {
        edit = await make(parts, clashes).catch(explained);
        if (edit.changes.length === 0) return unchanged(edit, parts);
        if (!endsRollback) refuseDuringRollback(parts.tip);
        return await push(author, edit, parts);
      } catch (error) {
        const isLocked = error instanceof GitError && /cannot lock|failed to (?:lock|update)/.test(error.stderrText);
        if (isLocked) await setTimeout(50);
        const before = parts.tip;
        parts = await look();
        const isClash =
          error instanceof TakenUrlError ||
          (edit?.isNew && error instanceof RefusedError && error.problems.some(isUrlClash));
        if (parts.tip !== before) clashes = 0;
        else if (isClash) clashes += 1;
        const mayWork = parts.tip !== before || isLocked || (isClash && clashes < MAX_CLASHES);
        if (mayWork && attempt < MAX_ATTEMPTS) continue;
        if (!(error instanceof GitError)) throw error;
        throw new SaveError("unavailable", `Nothing was saved, because git failed: ${error.stderrText}`);
      }
    }
  }

  return {
    /** Another worker or a laptop may push at the same moment. The edit is then made again, on top of that push. */
    save: (...given: Parameters<typeof save>) => inTurn(() => save(...given)),

    /** The entry's page as the edit would make it. */
    async preview(make: MakeEdit): Promise<{ edit: Edit; trial: Trial }> {
      const parts = await look();
      const edit = await make(parts, 0).catch(explained);
      const trial = await withTrial("Preview", edit, parts, true, async (made) => made);
      const refusal = refusalOf({ ...edit, isHidden: false }, trial);
      if (refusal) throw refusal;
      return { edit, trial };
    },
  };
}
