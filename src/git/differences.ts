import type { Repository } from "./repository.js";

export interface Difference {
  path: string;
  change: "added" | "removed" | "changed";
}

/** The files that differ between two commits, or null if the repository lacks one of them. */
export async function differencesOf({ client }: Repository, from: string, to: string): Promise<Difference[] | null> {
  const output = await client.attempt(["diff-tree", "-r", "-z", "--no-renames", "--name-status", from, to, "--"]);
  if (output === null) return null;
  return [...output.matchAll(/([A-Z])\0([^\0]+)/g)].map(([, letter, path = ""]) => ({
    path,
    change: letter === "A" ? "added" : letter === "D" ? "removed" : "changed",
  }));
}
