import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { SitePaths } from "../support/paths.js";
import { repositoryClient } from "./client.js";
import type { Launch } from "./launch.js";
import { MEMORY_FLAGS } from "./memory.js";
import { createGit } from "./run.js";

/** Git holds a ref's lock for milliseconds. One this old was left by a process that was killed. */
const STALE_LOCK_MS = 3000;

/** The garbage collector holds its locks while it runs, and they do not block a push. */
const isBriefLock = (name: string) => name.endsWith(".lock") && !name.startsWith("gc.");

const REF_FOLDERS = ["refs", "reftable"];

export function openRepository(site: SitePaths, launch?: Launch) {
  const leading = [...MEMORY_FLAGS, `--git-dir=${site.repo}`];
  const git = createGit(leading, {}, launch);
  const client = repositoryClient(site.repo);

  return {
    git,
    client,

    /** During pre-receive the pushed objects are in a folder of their own; see git-receive-pack(1). */
    inQuarantine: (folder: string) =>
      createGit(leading, { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(folder) }, launch),

    /** `live` is the branch that HEAD names, whether or not it exists yet. */
    async branches(): Promise<{ live: string; tips: Map<string, string> }> {
      const output = await git.text([
        "for-each-ref",
        "--format=%(refname:lstrip=2) %(objectname) %(HEAD)",
        "refs/heads",
      ]);
      const rows = output.split("\n").flatMap((line) => (line ? [line.split(" ") as [string, string, string]] : []));
      const unborn = async () => (await git.attempt(["symbolic-ref", "HEAD"]))?.replace("refs/heads/", "");
      const live = rows.find(([, , mark]) => mark === "*")?.[0] ?? (await unborn()) ?? "main";
      return { live, tips: new Map(rows.map(([branch, tip]) => [branch, tip])) };
    },

    isShallow: async () => (await client.attempt(["rev-parse", "--is-shallow-repository"])) === "true",

    resolve: (revision: string) =>
      client.attempt(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]),

    async subjects(commits: string[]): Promise<Map<string, string>> {
      if (commits.length === 0) return new Map();
      const output = await client.attempt(["log", "--no-walk", "--ignore-missing", "--format=%H %s", ...commits]);
      return new Map((output ?? "").split("\n").map((line) => line.split(/ (.*)/s, 2) as [string, string]));
    },

    async clearStaleLocks(): Promise<void> {
      const refs = REF_FOLDERS.filter((folder) => existsSync(join(site.repo, folder))).flatMap((folder) =>
        readdirSync(join(site.repo, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
      );
      for (const name of [...readdirSync(site.repo), ...refs].filter(isBriefLock)) {
        const path = join(site.repo, name);
        const age = () => Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.NaN);
        if (age() < STALE_LOCK_MS) await setTimeout(Math.min(STALE_LOCK_MS, STALE_LOCK_MS - age()) + 10);
        if (Math.abs(age()) >= STALE_LOCK_MS) rmSync(path, { force: true });
      }
    },
  };
}

export type Repository = ReturnType<typeof openRepository>;
