import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { SitePaths } from "../support/paths.js";
import { createGit } from "./run.js";

/** Git holds a ref's lock for milliseconds. One this old was left by a process that was killed. */
const STALE_LOCK_MS = 3000;

/** The garbage collector holds its own for as long as it runs, and they are in no push's way. */
const isBriefLock = (name: string) => name.endsWith(".lock") && !name.startsWith("gc.");

/** The site's bare repository and its working tree. */
export function openRepository(site: SitePaths) {
  const leading = [`--git-dir=${site.repo}`];
  const git = createGit(leading);
  let checkedOut: string | undefined;

  return {
    git,

    /** During pre-receive the pushed objects are in a folder of their own; see git-receive-pack(1). */
    inQuarantine: (folder: string) => createGit(leading, { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(folder) }),

    /** The branch that HEAD names, whether or not it exists yet. */
    liveBranch: () => /^ref: refs\/heads\/(.+)/.exec(readFileSync(join(site.repo, "HEAD"), "utf8"))?.[1] ?? "main",

    async branches(): Promise<Map<string, string>> {
      const listing = await git.text(["for-each-ref", "--format=%(refname:lstrip=2) %(objectname)", "refs/heads"]);
      return new Map(
        listing
          .split("\n")
          .filter(Boolean)
          .map((line) => line.split(" ") as [string, string]),
      );
    },

    /** A branch that has just been pushed is a file, and reading that saves a process. Null when it is not. */
    justPushed(branch: string): string | null {
      const path = join(site.repo, "refs", "heads", branch);
      return (existsSync(path) && /^[0-9a-f]{40,64}$/m.exec(readFileSync(path, "utf8"))?.[0]) || null;
    },

    resolve: (revision: string) =>
      git.attempt(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]),

    async subjects(commits: string[]): Promise<Map<string, string>> {
      const listing =
        commits.length > 0
          ? await git.attempt(["log", "--no-walk", "--ignore-missing", "--format=%H %s", ...commits])
          : null;
      return new Map(
        (listing ?? "")
          .split("\n")
          .map((line) => [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" ") + 1)]),
      );
    },

    /** Only the holder of the site's lock calls this, so any lock on the index is stale. */
    async checkOut(commit: string, mendAll: boolean): Promise<void> {
      const index = join(site.run, "tree.index");
      const unfinished = join(site.run, "tree.unfinished");
      const needsCleaning = existsSync(unfinished) || !existsSync(index);
      const inTree = (...args: string[]) =>
        git.text(["-C", site.tree, `--work-tree=${site.tree}`, ...args], { GIT_INDEX_FILE: index });
      mkdirSync(site.tree, { recursive: true });
      writeFileSync(unfinished, "");
      rmSync(`${index}.lock`, { force: true });
      if (needsCleaning) rmSync(index, { force: true });
      const readTree = (...args: string[]) => inTree("-c", "core.trustctime=false", "read-tree", "-u", ...args);
      // From one known commit to another, git touches only the files that differ. It refuses if those were edited.
      const from = needsCleaning || mendAll ? undefined : checkedOut;
      await (from
        ? readTree("-m", from, commit).catch(() => readTree("--reset", commit))
        : readTree("--reset", commit));
      checkedOut = commit;
      if (needsCleaning) await inTree("clean", "-ffdxq");
      rmSync(unfinished);
    },

    async clearStaleLocks(): Promise<void> {
      const refs = readdirSync(join(site.repo, "refs"), { recursive: true, encoding: "utf8" }).map((name) =>
        join("refs", name),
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
