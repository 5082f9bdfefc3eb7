import { UserError } from "../support/errors.js";
import { createClient, repositoryClient } from "./client.js";
import { GitError } from "./errors.js";

/** The first version with `rev-parse --end-of-options`. */
const OLDEST = { major: 2, minor: 30 };

export async function requireGit(): Promise<string> {
  const [version, major, minor] = /(\d+)\.(\d+)\S*/.exec(await createClient().text(["version"])) ?? [];
  if (version && (Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) < 0)
    throw new UserError(`git ${version} is too old; install ${OLDEST.major}.${OLDEST.minor} or later`);
  return version ?? "of unknown version";
}

export const hooksPathOf = (repository: string): Promise<string | null> =>
  repositoryClient(repository).attempt(["config", "--get", "core.hooksPath"]);

/** Returns git's error if a reachable object is missing. It is quick, because it reads no file contents. */
export async function findDamage(repository: string): Promise<string | undefined> {
  try {
    await repositoryClient(repository).text(["rev-list", "--objects", "--all", "--quiet"]);
    return undefined;
  } catch (error) {
    if (error instanceof GitError) return error.stderrText;
    throw error;
  }
}
