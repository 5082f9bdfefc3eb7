import type { Repository } from "./repository.js";

export interface Push {
  commit: string;
  at: number;
  /** A key's name, or the git name of the account that pushed over SSH. */
  pusher: string;
}

/** The latest pushes to the live branch, newest first. They come from its reflog, which a purge empties. */
export async function readPushes({ client }: Repository, limit: number): Promise<Push[]> {
  const branch = await client.attempt(["symbolic-ref", "HEAD"]);
  const flags = ["--walk-reflogs", `--max-count=${limit}`, "--date=unix", "--format=%H%x00%gd%x00%gs%x00%gn"];
  const output = branch && (await client.attempt(["log", ...flags, branch, "--"]));
  return (output ?? "").split("\n").flatMap((line) => {
    const [commit = "", selector = "", action, pusher = ""] = line.split("\0");
    return action === "push" ? { commit, at: Number(/\{(\d+)\}$/.exec(selector)?.[1]) * 1000, pusher } : [];
  });
}
