import { createHash } from "node:crypto";
import { createReadStream, existsSync, lstatSync, readdirSync, readFileSync, type Stats } from "node:fs";
import { join } from "node:path";
import { isHidden } from "../content/layout.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { UserError } from "../support/errors.js";
import { createClient } from "./client.js";
import { addFile } from "./commit-snapshot.js";
import { createHistory, type History } from "./history.js";

export class FolderChangedError extends UserError {}

/** These dotfiles decide what Eleventy publishes, name the version of Hugo, and mark and configure a vault. */
const ENGINE_DOTFILE =
  /(?:^|\/)\.(?:eleventy\.js|eleventyignore|gitignore|github(?:\/workflows(?:\/[^/]+)?)?|gitlab-ci\.yml|obsidian(?:\/[^/]+|\/plugins\/templater-obsidian(?:\/data\.json)?)?)$/;

const sha1 = (head: string, bytes: Buffer | string) => createHash("sha1").update(head).update(bytes).digest("hex");
const blobId = (bytes: Buffer) => sha1(`blob ${bytes.length}\0`, bytes);

/** Takes snapshots of a folder, rereading only the files that changed since the last one. */
export function createFolderReader(root: string) {
  const git = createClient({ folder: root });
  let hashes = new Map<string, string>();

  async function snapshot(only?: string[]): Promise<Snapshot> {
    const ignored = only ? new Set<string>() : await ignoredByGit();
    const files = new Map<string, SnapshotFile>();
    const locations = new Map<string, string>();
    const seen = new Map<string, string>();

    function visit(relative: string): void {
      const location = join(root, relative);
      const stats = lstatSync(location, { throwIfNoEntry: false });
      if (!stats || (!only && isHidden(relative) && !ENGINE_DOTFILE.test(relative)) || ignored.has(relative)) return;
      const isSubmodule =
        stats.isDirectory() && existsSync(join(root, ".gitmodules")) && existsSync(join(location, ".git"));
      if (stats.isDirectory() && !isSubmodule) {
        for (const name of readdirSync(location).sort()) visit(`${relative}/${name}`);
      } else if (stats.isFile() || stats.isSymbolicLink() || isSubmodule) {
        const type = isSubmodule ? "submodule" : stats.isFile() ? "file" : "symlink";
        const hash = type === "file" ? hashOf(location, stats, seen) : "";
        locations.set(
          addFile(files, relative, { hash, size: stats.size, type, modified: stats.mtimeMs }).path,
          location,
        );
      }
    }
    for (const name of only ?? readdirSync(root).sort()) visit(name);
    hashes = seen;

    const locate = (file: SnapshotFile) => locations.get(file.path) ?? "";
    return {
      commit: null,
      files,
      stream: (file) => createReadStream(locate(file)),
      async *read(wanted) {
        for (const file of wanted) {
          const bytes = readFileSync(locate(file));
          // The content is cached under its hash, so it must still match.
          if (file.size <= MAX_POST_BYTES && blobId(bytes) !== file.hash) {
            throw new FolderChangedError(`${file.path} changed while it was being read; try again`);
          }
          yield [file, bytes];
        }
      },
    };
  }

  /** A large file is identified by its size and times, because hashing hours of audio is slow. */
  function hashOf(location: string, { size, mtimeMs, ctimeMs, ino }: Stats, seen: Map<string, string>): string {
    const stamp = `${size} ${mtimeMs} ${ctimeMs} ${ino} ${location}`;
    const hash = hashes.get(stamp) ?? (size > MAX_POST_BYTES ? sha1("stat ", stamp) : blobId(readFileSync(location)));
    // Timestamps are coarse: a file written just now may be written again within the same tick.
    if (Date.now() - ctimeMs > 2000) seen.set(stamp, hash);
    return hash;
  }

  async function ignoredByGit(): Promise<Set<string>> {
    if (!existsSync(join(root, ".git"))) return new Set();
    const output = await git.attempt(["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
    return new Set((output ?? "").split("\0").map((path) => path.replace(/\/$/, "")));
  }

  async function history(): Promise<History | null> {
    const head = await git.attempt(["rev-parse", "--verify", "--quiet", "HEAD"]);
    return head ? createHistory(git, head, ["--relative", "--", "."]) : null;
  }

  return { snapshot, history };
}
