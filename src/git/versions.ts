import { repositoryClient } from "./client.js";

export interface TreeFile {
  /** As git has it, which may not be NFC. */
  path: string;
  mode: string;
  hash: string;
  size: number;
}

/** What one commit did to a file. */
export interface FileVersion {
  commit: string;
  author: string;
  time: number;
  subject: string;
  path: string;
  /** For a deletion, that of the content which was deleted. */
  hash: string;
  isDeletion: boolean;
}

const LOG = ["log", "--no-show-signature", "--no-notes", "--no-color", "--raw", "--no-abbrev", "-z"];
const FORMAT = "--format=%x01%H%x00%an%x00%at%x00%s";
const spellingsOf = (path: string) => [...new Set([path, path.normalize("NFD")])];

/** See "RAW OUTPUT FORMAT" in git-diff(1). Only a commit's first file is read. */
function parseVersions(output: string): (FileVersion & { status: string })[] {
  return output.split("\x01").flatMap((record) => {
    const [commit = "", author = "", time, subject = "", raw = "", ...paths] = record.split("\0");
    const [old = "", hash = "", status = ""] = raw.trim().split(" ").slice(-3);
    const path = paths[/^[RC]\d/.test(status) ? 1 : 0]?.normalize();
    const isDeletion = /^0+$/.test(hash);
    const version = { commit, author, time: Number(time) * 1000, subject, status, isDeletion };
    return path ? { ...version, path, hash: isDeletion ? old : hash } : [];
  });
}

/** Reads single files, and their history. */
export function createVersionReader(repository: string) {
  const git = repositoryClient(repository, { variables: { GIT_LITERAL_PATHSPECS: "1" } });

  /** The files at or below these paths. */
  async function filesAt(commit: string, paths: string[]): Promise<TreeFile[]> {
    const output = await git.text(["ls-tree", "-r", "-l", "-z", commit, "--", ...paths.flatMap(spellingsOf)]);
    return [...output.matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]*)\0/g)].map(
      ([, mode = "", hash = "", size, path = ""]) => ({
        path,
        mode,
        hash,
        size: Number(size),
      }),
    );
  }

  return {
    filesAt,

    /** The live branch, and its last commit. */
    async head(): Promise<{ branch: string; tip: string } | undefined> {
      const output = await git.attempt(["rev-parse", "HEAD", "--symbolic-full-name", "HEAD"]);
      const [, tip, branch] = /^(\w+)\nrefs\/heads\/(.+)$/.exec(output ?? "") ?? [];
      return tip && branch ? { branch, tip } : undefined;
    },

    fileAt: async (commit: string, path: string) =>
      (await filesAt(commit, [path])).find((file) => file.path.normalize() === path.normalize()),

    read: (hash: string): Promise<Buffer> => git.use((client) => client.binaryCatFile(["blob", hash])),

    /** Newest first, and across renames. */
    async history(commit: string, path: string, limit: number): Promise<FileVersion[]> {
      const versions = parseVersions(await git.text([...LOG, FORMAT, "--follow", `-${limit}`, commit, "--", path]));
      // Git also follows a file to the one that it was copied from.
      const first = versions.findIndex(({ status }) => status.startsWith("C"));
      return first === -1 ? versions : versions.slice(0, first + 1);
    },

    /** The entry that was added by a recent commit whose message has this line. */
    async addedWith(commit: string, line: string, withinMs: number): Promise<FileVersion | undefined> {
      const since = `--since=${new Date(Date.now() - withinMs).toISOString()}`;
      const search = [since, "-1", "--fixed-strings", `--grep=${line}`, "--no-renames", "--diff-filter=A"];
      const output = await repositoryClient(repository).text([...LOG, FORMAT, ...search, commit, "--", "*.md"]);
      return parseVersions(output)[0];
    },

    /** The paths that were changed by the last commit whose message has this line. */
    async changedWith(commit: string, line: string): Promise<string[]> {
      const search = ["-1", "--fixed-strings", `--grep=${line}`, "--no-renames"];
      const fields = (await git.text([...LOG, "--format=", ...search, commit])).split("\0");
      // Each file has two fields: its modes and hashes, and its path.
      return fields.filter((_, at) => at % 2 === 1).map((path) => path.normalize());
    },

    /** The lines of a unified diff, without its header. */
    async difference(from: string, to: string): Promise<string[]> {
      const options = ["--no-ext-diff", "--no-textconv", "--no-color", "--text", "--ignore-cr-at-eol", "--unified=1"];
      const lines = (await git.text(["diff", ...options, from, to])).trimEnd().split(/\r?\n/);
      const start = lines.findIndex((line) => line.startsWith("@@"));
      return start === -1 ? [] : lines.slice(start).filter((line) => !line.startsWith("\\"));
    },
  };
}

export type VersionReader = ReturnType<typeof createVersionReader>;
