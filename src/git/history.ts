import type { PathEvent } from "../content/snapshot.js";
import type { Git } from "./run.js";

/** How the files of one commit came to be where they are. */
export interface History {
  /** Additions and renames after the commit `since`, oldest first. */
  events(since: string | null): Promise<PathEvent[]>;
  /** Renames between the two trees alone: new path to old. */
  renames(since: string): Promise<Map<string, string>>;
  descendsFrom(commit: string): Promise<boolean>;
}

const FIND_RENAMES = ["-M", "-l5000", "-z", "--name-status"];

export function createHistory(git: Git, tip: string, scope: string[] = []): History {
  return {
    async events(since) {
      const format = ["--no-show-signature", "--no-notes", "--no-color", "--format=%x01%H %aI"];
      const range = since ? ["--ignore-missing", tip, `^${since}`] : [tip];
      return parseEvents(
        await git.text([
          "log",
          "--reverse",
          "--topo-order",
          "--root",
          "-c",
          "--diff-filter=AR",
          ...FIND_RENAMES,
          ...format,
          ...range,
          ...scope,
        ]),
      );
    },
    async renames(since) {
      const output = await git.attempt(["diff-tree", "-r", "--diff-filter=R", ...FIND_RENAMES, since, tip]);
      return new Map(parseEvents(output ?? "").map(({ path, from }) => [path, from ?? path]));
    },
    descendsFrom: async (commit) => (await git.attempt(["merge-base", "--is-ancestor", commit, tip])) !== null,
  };
}

function parseEvents(output: string): PathEvent[] {
  const words = output.split("\0");
  const events: PathEvent[] = [];
  let [commit, date] = ["", ""];
  for (let at = 0; at < words.length; at += 1) {
    const word = (words[at] ?? "").trim();
    const next = () => (words[++at] ?? "").normalize();
    if (word.startsWith("\x01")) [commit = "", date = ""] = word.slice(1).split(" ");
    else if (/^R\d+$/.test(word)) events.push({ commit, date, from: next(), path: next() });
    else if (word) events.push({ commit, date, from: null, path: next() });
  }
  return events;
}
