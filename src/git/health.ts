import { repositoryClient } from "./client.js";
import { GitError } from "./errors.js";

export const hooksPathOf = (repository: string): Promise<string | null> =>
  repositoryClient(repository).attempt(["config", "--get", "core.hooksPath"]);

/** Git's complaint, if an object that a branch reaches is missing. It reads no file's content, so it is quick. */
export function findDamage(repository: string): Promise<string | undefined> {
  return repositoryClient(repository)
    .text(["rev-list", "--objects", "--all", "--quiet"])
    .then(
      () => undefined,
      (error) => {
        if (error instanceof GitError) return error.complaint;
        throw error;
      },
    );
}
