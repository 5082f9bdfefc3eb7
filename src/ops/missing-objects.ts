import { createCommitReader } from "../git/commit-snapshot.js";
import { withLfsFiles } from "../git/lfs/snapshot.js";
import { openLfsStore } from "../git/lfs/store.js";
import { openRepository } from "../git/repository.js";
import { describeMissing } from "../publish/large-files.js";
import type { SitePaths } from "../support/paths.js";

export const HOW_TO_UPLOAD =
  "in a clone that has them, run `git lfs push --all REMOTE`, and then `inkhook reindex` here";

/** Names the Git LFS files of the live branch that are not stored, if there are any. */
export async function describeMissingObjects(site: SitePaths): Promise<string | undefined> {
  const { git, resolve } = openRepository(site);
  const tip = await resolve("HEAD");
  const snapshot = tip ? await withLfsFiles(createCommitReader(), openLfsStore(site.repo))(git, tip) : undefined;
  const missing = snapshot?.lfsFiles?.flatMap(({ path, isStored }) => (isStored ? [] : path)) ?? [];
  return missing.length > 0 ? describeMissing(missing) : undefined;
}
