import { repositoryClient } from "./client.js";
import { GitError } from "./errors.js";

export const hooksPathOf = (repository: string): Promise<string | null> =>
  repositoryClient(repository).attempt(["config", "--get", "core.hooksPath"]);

/** Returns git's error if a reachable object is missing. It is quick, because it reads no file contents. */
export function findDamage(repository: string): Promise<string | undefined> {
  return repositoryClient(repository)
    .text(["rev-list", "--objects", "--all", "--quiet"])
    .then(
      () => undefined,
      (error) => {
        if (error instanceof GitError) return error.stderrText;
        throw error;
      },
    );
}
