import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../support/errors.js";
import { createClient, repositoryClient } from "./client.js";
import { DEFAULT_SETTINGS, setConfig } from "./config.js";
import { GitError } from "./errors.js";
import { copyLfsObjects } from "./lfs/copy.js";
import { MEMORY_FLAGS } from "./memory.js";

const CONFIGURATION = {
  // For `git push -o skip-invalid`.
  "receive.advertisePushOptions": "true",
  // The hook also refuses this, with an explanation. This setting applies when the hook cannot run.
  "receive.denyDeleteCurrent": "refuse",
  // `git init --shared` turns this on, but force pushes are allowed.
  "receive.denyNonFastForwards": "false",
  // Other users who push over SSH share the site's group.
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
  ...DEFAULT_SETTINGS,
};

/** Git distrusts another user's repository. Only upload-pack is told to trust it, which runs none of its hooks or commands. */
const TRUSTING = `--upload-pack=git -c 'safe.directory=*' ${MEMORY_FLAGS.join(" ")} upload-pack`;

/** The user's template may have hooks, or links to files outside the site. */
const NO_TEMPLATE = "--template=";

export type InitialContent = { from: string } | { starter: string } | "empty";

/** Makes the bare repository. A new one is SHA-1 unless told otherwise, as a blog in the other format cannot be pushed to it. */
export async function createRepository(path: string, content: InitialContent, objectFormat = "sha1"): Promise<void> {
  if (content !== "empty" && "from" in content) await clone(content.from, path);
  else {
    const flags = ["--shared=group", "--initial-branch=main", NO_TEMPLATE, `--object-format=${objectFormat}`];
    mkdirSync(path, { recursive: true });
    const client = createClient({
      folder: path,
      variables: { GIT_DEFAULT_HASH: objectFormat },
      unsafe: { allowUnsafeTemplateDir: true },
    });
    await client.use((git) => git.init(true, flags));
  }
  await setConfig(path, CONFIGURATION);
  // The working tree must hold the same bytes as the commit, whatever .gitattributes says.
  mkdirSync(join(path, "info"), { recursive: true });
  writeFileSync(join(path, "info", "attributes"), "* -text -ident -filter -working-tree-encoding\n");
  if (content !== "empty" && "starter" in content) await commitFolder(path, content.starter);
}

async function clone(from: string, path: string): Promise<void> {
  const trust = /^(?:\/|file:\/\/)/.test(from) ? [TRUSTING] : [];
  await createClient({
    variables: { GIT_NO_LAZY_FETCH: "1" },
    unsafe: { allowUnsafePack: trust.length > 0, allowUnsafeTemplateDir: true },
  })
    .use((git) => git.clone(from, path, ["--quiet", "--bare", "--single-branch", "--no-local", NO_TEMPLATE, ...trust]))
    .catch((error) => {
      throw error instanceof GitError ? new UserError(`${from} cannot be cloned: ${error.stderrText}`) : error;
    });
  await copyLfsObjects(from, path);
  // The URL may contain a password, and git-lfs notes it too. The remote's name depends on the user's configuration.
  const keys = await repositoryClient(path).use((git) => git.listConfig("local"));
  const sections = Object.keys(keys.all).flatMap((key) => /^((?:remote|lfs)\..+)\.\w+$/.exec(key)?.[1] ?? []);
  for (const section of new Set(sections))
    await repositoryClient(path, { allowConfig: [section] }).attempt(["config", "--remove-section", section]);
}

/** Uses plumbing commands, because `git commit` would run the user's hooks and signing program. */
async function commitFolder(repository: string, folder: string): Promise<void> {
  const index = join(repository, "starter.index");
  const author = { GIT_AUTHOR_NAME: "Inkhook", GIT_AUTHOR_EMAIL: "inkhook@localhost" };
  const committer = { GIT_COMMITTER_NAME: author.GIT_AUTHOR_NAME, GIT_COMMITTER_EMAIL: author.GIT_AUTHOR_EMAIL };
  const variables = { GIT_WORK_TREE: folder, GIT_INDEX_FILE: index, ...author, ...committer };
  const git = repositoryClient(repository, { folder, variables });
  await git.text(["add", "--force", "."]);
  const tree = (await git.text(["write-tree"])).trim();
  const commit = (await git.text(["commit-tree", "--no-gpg-sign", "-m", "Start the blog", tree])).trim();
  await git.text(["update-ref", "refs/heads/main", commit]);
  rmSync(index);
}
