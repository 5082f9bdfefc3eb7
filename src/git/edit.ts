import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { HOUR } from "../support/durations.js";
import { repositoryClient } from "./client.js";
import { GitError } from "./errors.js";
import { findTracked, storeAsPointer } from "./lfs/track.js";
import { EDITOR_EMAIL } from "./pushed-history.js";

/** A file to write, by its content or its hash. With neither, it is removed. */
export interface FileChange {
  path: string;
  mode?: string;
  content?: Buffer;
  /** The path of a file that has the content. */
  source?: string;
  hash?: string;
}

export interface CommitDetails {
  author: string;
  /** ISO 8601. */
  date: string;
  message: string;
}

/** A commit that the repository does not have yet. */
export interface PendingCommit {
  commit: string;
  /** The folder of its new objects. */
  objects: string;
  /** Returns what the hooks printed. It fails unless the branch is still at the commit's parent. */
  push(branch: string): Promise<string[]>;
}

/** Runs `work` with a new folder in `parent`, and removes the folders that a kill left there. */
async function inScratchFolder<T>(parent: string, work: (folder: string) => Promise<T>): Promise<T> {
  const remove = (folder: string) => rm(folder, { recursive: true, force: true });
  await mkdir(parent, { recursive: true });
  for (const name of await readdir(parent)) {
    const found = await stat(join(parent, name)).catch(() => undefined);
    if (found && found.mtimeMs < Date.now() - HOUR) await remove(join(parent, name));
  }
  const folder = await mkdtemp(`${parent}/`);
  return work(folder).finally(() => remove(folder));
}

/**
 * Makes commits with plumbing commands, and with their objects in a scratch folder. So the repository gets only what a
 * push brings it, and keeps nothing of a preview or a refused save but a picture in Git LFS, until that is collected.
 */
export function createCommitter(repository: string, scratch: string) {
  function clientIn(folder: string, { author, date }: CommitDetails) {
    const variables = {
      GIT_WORK_TREE: folder,
      GIT_INDEX_FILE: join(folder, "index"),
      GIT_OBJECT_DIRECTORY: join(folder, "objects"),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(join(repository, "objects")),
      GIT_AUTHOR_NAME: author,
      GIT_AUTHOR_EMAIL: EDITOR_EMAIL,
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_NAME: author,
      GIT_COMMITTER_EMAIL: EDITOR_EMAIL,
    };
    return repositoryClient(repository, { folder, variables });
  }

  return {
    withCommit<T>(
      parent: string,
      changes: FileChange[],
      details: CommitDetails,
      use: (pending: PendingCommit) => Promise<T>,
    ): Promise<T> {
      return inScratchFolder(scratch, async (folder) => {
        const git = clientIn(folder, details);
        const line = async (...args: string[]) => (await git.text(args)).trim();
        const objects = join(folder, "objects");
        await mkdir(objects);
        await writeFile(join(folder, "message"), details.message);

        const written = changes.filter(({ content, source }) => content ?? source);
        const sources = written.map(({ source }, at) => source ?? join(folder, `file-${at}`));
        for (const [at, { content }] of written.entries()) if (content) await writeFile(sources[at] as string, content);
        const hasTree = line("read-tree", parent);
        const uploads = written.flatMap(({ path, source }) => (source ? path : []));
        const tracked = uploads.length > 0 ? await hasTree.then(() => findTracked(repository, folder, uploads)) : [];
        for (const [at, { path, source }] of written.entries()) {
          if (!source || !tracked.includes(path)) continue;
          sources[at] = join(folder, `pointer-${at}`);
          await writeFile(sources[at], await storeAsPointer(repository, source));
        }
        const [hashes] = await Promise.all([
          sources.length > 0 ? line("hash-object", "-w", "--no-filters", "--", ...sources) : "",
          hasTree,
        ]);
        const hashOf = (change: FileChange) => change.hash ?? hashes.split("\n")[written.indexOf(change)];
        const added = changes.flatMap((change) =>
          hashOf(change) ? ["--cacheinfo", `${change.mode ?? "100644"},${hashOf(change)},${change.path}`] : [],
        );
        const removed = changes.filter((change) => !hashOf(change)).map(({ path }) => path);
        await line("update-index", "--add", ...added, "--force-remove", "--", ...removed);
        const tree = await line("write-tree");
        const commit = await line("commit-tree", "--no-gpg-sign", "-p", parent, "-F", "message", tree);

        async function push(branch: string): Promise<string[]> {
          const ref = `refs/heads/${branch}`;
          const options = ["--no-verify", "--no-signed", "--no-follow-tags", `--force-with-lease=${ref}:${parent}`];
          const result = await git.use((client) => client.push([...options, repository, `${commit}:${ref}`]));
          return result.remoteMessages.all;
        }
        return use({ commit, objects, push });
      });
    },

    /** Merges two edits of one text. Where they conflict, the result has both, between git's markers. */
    merge: (mine: string, base: string, theirs: string) =>
      inScratchFolder(scratch, async (folder) => {
        const texts = { mine, base, theirs };
        for (const [name, text] of Object.entries(texts)) await writeFile(join(folder, name), text);
        const labels = ["yours", "before", "saved meanwhile"].flatMap((label) => ["-L", label]);
        const isClean = await repositoryClient(repository, { folder })
          .text(["merge-file", "--quiet", ...labels, ...Object.keys(texts)])
          .then(
            () => true,
            (error) => (error instanceof GitError ? false : Promise.reject(error)),
          );
        return { isClean, text: await readFile(join(folder, "mine"), "utf8") };
      }),
  };
}

export type Committer = ReturnType<typeof createCommitter>;
