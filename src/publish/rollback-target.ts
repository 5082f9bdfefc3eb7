import type { Records } from "../db/records.js";
import type { Repository } from "../git/repository.js";
import { UserError } from "../support/errors.js";
import { shortCommit } from "./reports.js";

/** The commit to roll back to, by default that of the previous publish, and the publish that a further rollback leads to. */
export async function findRollbackTarget(records: Records, repository: Repository, revision: string | null) {
  if (revision) {
    const commit = await repository.resolve(revision);
    if (!commit) throw new UserError(`${revision} is not a commit of this site; \`inkhook log\` lists the publishes`);
    return { commit, previous: records.lastPublishOf(commit)?.previous };
  }
  let earlier = records.publish(records.publishes(1)[0]?.previous ?? 0);
  // A purge can leave two consecutive publishes of the same commit.
  while (earlier && earlier.commit === records.head().commit) earlier = records.publish(earlier.previous ?? 0);
  if (!earlier?.commit) throw new UserError("there is no earlier publish to go back to");
  if (!(await repository.resolve(earlier.commit)))
    throw new UserError(
      `the previous publish, ${shortCommit(earlier.commit)}, is no longer in the repository; run \`inkhook purge\` to forget it, or name a commit`,
    );
  return { commit: earlier.commit, previous: earlier.previous };
}
