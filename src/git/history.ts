import type { GitCommands } from "./run.js";

export interface PathEvent {
  verb: "added" | "deleted" | "renamed";
  path: string;
  from: string;
  hash: string;
  commit: string;
  /** The author's date, with the author's offset. */
  date: string;
}

/** Where and when a file was first added. */
export type FirstAdded = Pick<PathEvent, "path" | "commit" | "date">;

export interface History {
  /**
   * Returns the nearest ancestor among `commits` and the events after it, oldest first. The first commit is tried
   * first.
   */
  since(commits: string[]): Promise<{ base: string | null; events: PathEvent[] }>;
  renames(since: string): Promise<Map<string, string>>;
  tip(): Promise<Omit<FirstAdded, "path">>;
}

const FIND_RENAMES = ["-M", "-l5000", "-z", "--raw", "--no-abbrev"];
const LOG = ["log", "--no-show-signature", "--no-notes", "--no-color", "--format=%x01%H %aI"];

/** `scope` is appended to each git command's arguments, for example a pathspec. */
export function createHistory(git: GitCommands, tip: string, scope: string[] = []): History {
  async function eventsAfter(base: string | null): Promise<PathEvent[]> {
    const range = base ? ["--ignore-missing", tip, `^${base}`] : [tip];
    const order = ["--reverse", "--topo-order", "--root", "-c", "--diff-filter=ADR"];
    return parseEvents(await git.text([...LOG, ...order, ...FIND_RENAMES, ...range, ...scope]));
  }

  return {
    async since(commits) {
      const [likeliest = null] = commits;
      if (commits.includes(tip)) return { base: tip, events: [] };
      const [events, isAncestor] = await Promise.all([
        eventsAfter(likeliest),
        likeliest === null || git.attempt(["merge-base", "--is-ancestor", likeliest, tip]).then((out) => out !== null),
      ]);
      if (isAncestor) return { base: likeliest, events };
      const candidates = new Set(commits);
      const ancestors = (await git.text(["rev-list", "--date-order", tip])).split("\n");
      const base = ancestors.find((commit) => candidates.has(commit)) ?? null;
      return { base, events: await eventsAfter(base) };
    },

    async renames(since) {
      const output = await git.attempt(["diff-tree", "-r", "--diff-filter=R", ...FIND_RENAMES, since, tip, ...scope]);
      return new Map(parseEvents(output ?? "").map(({ path, from }) => [from, path]));
    },

    async tip() {
      const [, date = ""] = (await git.text([...LOG, "-1", tip])).trim().split(" ");
      return { commit: tip, date };
    },
  };
}

/** See "RAW OUTPUT FORMAT" in git-diff(1). A merge's line has a mode and a blob for each parent. */
function parseEvents(output: string): PathEvent[] {
  const words = output.split("\0");
  const events: PathEvent[] = [];
  let commit = "";
  let date = "";
  for (let at = 0; at < words.length; at += 1) {
    const word = (words[at] ?? "").trim();
    const next = () => (words[++at] ?? "").normalize();
    // The date is kept for long, and as a slice it would keep all of the output in memory.
    if (word.startsWith("\x01")) [commit = "", date = ""] = structuredClone(word.slice(1).split(" "));
    if (!word.startsWith(":")) continue;
    const [old = "", hash = "", status = ""] = word.split(" ").slice(-3);
    const from = next();
    if (/^R\d+$/.test(status)) events.push({ verb: "renamed", commit, date, from, path: next(), hash });
    else if (/^0+$/.test(hash)) events.push({ verb: "deleted", commit, date, from, path: from, hash: old });
    else events.push({ verb: "added", commit, date, from, path: from, hash });
  }
  return events;
}

/**
 * Follows files through events to their final paths, and finds where new files were first added. A deleted file
 * continues only if the same bytes are next added at its path.
 */
export function followFiles<File extends { path: string }>(files: File[], events: PathEvent[]) {
  const slots = new Map<string, { file?: File; origin?: FirstAdded; deletedHash?: string }>(
    files.map((file) => [file.path, { file }]),
  );
  for (const { verb, path, from, hash, commit, date } of events) {
    const slot = slots.get(from);
    if (verb === "deleted") {
      if (slot) slot.deletedHash = hash;
      continue;
    }
    const continues = slot && (verb === "renamed" || (slot.deletedHash ?? hash) === hash);
    slots.delete(from);
    slots.set(path, continues ? { file: slot.file, origin: slot.origin } : { origin: { path, commit, date } });
  }
  const followed = [] as File[];
  const renamed = [] as File[];
  const origins = new Map<string, FirstAdded>();
  for (const [path, { file, origin }] of slots) {
    if (origin) origins.set(path, origin);
    if (file) followed.push(file.path === path ? file : { ...file, path });
    if (file && file.path !== path) renamed.push({ ...file, path });
  }
  return { followed, renamed, origins };
}
