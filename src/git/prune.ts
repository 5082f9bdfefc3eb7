import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { GitCommands } from "./run.js";

export async function commitsOnBranches(git: GitCommands): Promise<Set<string>> {
  return new Set((await git.text(["rev-list", "--branches"])).split("\n").filter(Boolean));
}

/** Includes unreachable commits. */
export async function countCommits(git: GitCommands): Promise<number> {
  const types = await git.text(["cat-file", "--batch-all-objects", "--batch-check=%(objecttype)"]);
  return types.split("\n").filter((type) => type === "commit").length;
}

export async function pathsOnBranches(git: GitCommands): Promise<Set<string>> {
  const output = await git.text([
    "log",
    "--branches",
    "--root",
    "-c",
    "--no-renames",
    "--name-only",
    "-z",
    "--format=",
  ]);
  return new Set(output.split("\0").map((path) => path.replace(/^\n/, "").normalize()));
}

/** Erases every object that no branch reaches. Returns the tags and other refs that had to be deleted. */
export async function pruneToBranches(git: GitCommands, folder: string, kept: ReadonlySet<string>): Promise<string[]> {
  const refs = (await git.text(["for-each-ref", "--format=%(refname)"])).split("\n");
  const deleted: string[] = [];
  // Notes have their own commits, which contain none of the blog's content.
  for (const ref of refs.filter((name) => name && !/^refs\/(?:heads|notes)\//.test(name))) {
    const commit = await git.attempt(["rev-parse", "--verify", "--quiet", `${ref}^{commit}`]);
    if (commit === null || kept.has(commit)) continue;
    await git.text(["update-ref", "--no-deref", "-d", ref]);
    deleted.push(ref);
  }
  await git.text(["reflog", "expire", "--expire=all", "--all"]);
  // A push that was killed leaves its objects in a quarantine, or its pack marked to be kept.
  for (const [place, leftover] of [
    ["objects", /^(?:tmp_objdir|incoming)-/],
    ["objects/pack", /\.keep$/],
  ] as const) {
    for (const name of readdirSync(join(folder, place)).filter((entry) => leftover.test(entry)))
      rmSync(join(folder, place, name), { recursive: true, force: true });
  }
  await git.text(["gc", "--quiet", "--prune=now"]);
  return deleted;
}
