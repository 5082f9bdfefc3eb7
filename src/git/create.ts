import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../support/errors.js";
import { createGit, GitError } from "./run.js";

const CONFIGURATION = {
  // For `git push -o skip-invalid`.
  "receive.advertisePushOptions": "true",
  // The hook refuses this too, with a reason; this holds when the hook cannot run.
  "receive.denyDeleteCurrent": "refuse",
  // `git init --shared` turns this on, and force pushes are welcome.
  "receive.denyNonFastForwards": "false",
  // Those who push over SSH as other users share the site's group.
  "core.sharedRepository": "group",
  // An acknowledged push survives a power cut.
  "core.fsync": "objects,reference",
  // The reflog keeps force-pushed commits from the garbage collector, so that they can be rolled back to.
  "core.logAllRefUpdates": "true",
  "gc.reflogExpire": "never",
  "gc.reflogExpireUnreachable": "never",
  // The server does this when it is idle, so that no push waits for it.
  "receive.autogc": "false",
  // A global core.hooksPath would turn our hooks off.
  "core.hooksPath": "hooks",
};

/** Git distrusts another user's repository. Only upload-pack is told to trust it, which runs none of its hooks or commands. */
const TRUSTING = "--upload-pack=git -c 'safe.directory=*' upload-pack";

export type Origin = { from: string } | { starter: string } | "empty";

/** Makes the bare repository. A new one is SHA-1 unless told otherwise, as a blog in the other format cannot be pushed to it. */
export async function createRepository(path: string, origin: Origin, objectFormat = "sha1"): Promise<void> {
  const git = createGit([`--git-dir=${path}`]);
  if (origin !== "empty" && "from" in origin) {
    const trust = /^(?:\/|file:\/\/)/.test(origin.from) ? [TRUSTING] : [];
    await createGit([], { GIT_NO_LAZY_FETCH: "1" })
      .text(["clone", "--quiet", "--bare", "--single-branch", "--no-local", ...trust, "--", origin.from, path])
      .catch((error) => {
        throw error instanceof GitError ? new UserError(`${origin.from} cannot be cloned: ${error.complaint}`) : error;
      });
    await git.attempt(["config", "--remove-section", "remote.origin"]);
  } else {
    const flags = ["--bare", "--shared=group", "--initial-branch=main", `--object-format=${objectFormat}`];
    await createGit([], { GIT_DEFAULT_HASH: objectFormat }).text(["init", ...flags, "--", path]);
  }
  for (const [key, value] of Object.entries(CONFIGURATION)) await git.text(["config", key, value]);
  // The working tree must hold the same bytes as the commit, whatever .gitattributes says.
  mkdirSync(join(path, "info"), { recursive: true });
  writeFileSync(join(path, "info", "attributes"), "* -text -ident -filter -working-tree-encoding\n");
  if (origin !== "empty" && "starter" in origin) await commitFolder(path, origin.starter);
}

async function commitFolder(repository: string, folder: string): Promise<void> {
  const index = join(repository, "starter.index");
  const author = { GIT_AUTHOR_NAME: "Inkhook", GIT_AUTHOR_EMAIL: "inkhook@localhost" };
  const committer = { GIT_COMMITTER_NAME: author.GIT_AUTHOR_NAME, GIT_COMMITTER_EMAIL: author.GIT_AUTHOR_EMAIL };
  const git = createGit(["-C", folder, `--git-dir=${repository}`, "--work-tree=."], {
    GIT_INDEX_FILE: index,
    ...author,
    ...committer,
  });
  await git.text(["add", "--force", "."]);
  const tree = (await git.text(["write-tree"])).trim();
  const commit = (await git.text(["commit-tree", "--no-gpg-sign", "-m", "Start the blog", tree])).trim();
  await git.text(["update-ref", "refs/heads/main", commit]);
  rmSync(index);
}
