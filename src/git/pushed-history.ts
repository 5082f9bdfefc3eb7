import type { GitCommands } from "./run.js";

/** The author's address in the commits that the editor and Micropub make. */
export const EDITOR_EMAIL = "inkhook@localhost";

/** Git refuses a push whose new commits reach an end of a shallow clone's history, even if the repository has the rest. */
export async function bringsShallowHistory(git: GitCommands, commits: string[], ends: string[]): Promise<boolean> {
  if (ends.length === 0 || commits.length === 0) return false;
  // This fails if a parent is missing.
  const added = await git.attempt(["rev-list", ...commits, "--not", "--all"]);
  return added === null || ends.some((end) => added.includes(end));
}

/** The editor's commits that `tip` has and `other` lacks. A starter blog's first commit has the same address, but no parent. */
async function editsOnlyIn(git: GitCommands, tip: string, other: string) {
  const filter = ["--fixed-strings", `--author=<${EDITOR_EMAIL}>`, "--min-parents=1", "--no-use-mailmap"];
  const format = ["--format=%x00%x00%at %an", "--name-only", "--no-renames", "-z", "--no-show-signature"];
  const output = await git.text(["log", ...filter, ...format, tip, `^${other}`, "--"]);
  return output.split(/\0{2,}/).flatMap((commit) => {
    const [authorship, ...paths] = commit.split(/\0\n?/).filter(Boolean);
    return authorship ? { authorship, paths } : [];
  });
}

/**
 * The paths where moving a branch from `before` to `after` would undo a save in the editor. A commit that was rebased or
 * filtered keeps its author and date, and one that was squashed leaves the same files, so neither is lost.
 */
export async function findLostEdits(git: GitCommands, before: string, after: string): Promise<string[]> {
  const dropped = await editsOnlyIn(git, before, after);
  if (dropped.length === 0) return [];
  const rewritten = (await editsOnlyIn(git, after, before)).map(({ authorship }) => authorship);
  const edited = new Set(dropped.flatMap(({ authorship, paths }) => (rewritten.includes(authorship) ? [] : paths)));
  const changed = await git.text(["diff-tree", "-r", "--name-only", "-z", before, after]);
  return changed.split("\0").filter((path) => edited.has(path));
}
