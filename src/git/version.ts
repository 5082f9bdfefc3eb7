import { UserError } from "../support/errors.js";
import { createClient } from "./client.js";

/** The first version with `rev-parse --end-of-options`. */
const OLDEST = { major: 2, minor: 30 };

export async function requireGit(): Promise<string> {
  const [version, major, minor] = /(\d+)\.(\d+)\S*/.exec(await createClient().text(["version"])) ?? [];
  if (version && (Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) < 0)
    throw new UserError(`git ${version} is too old; install ${OLDEST.major}.${OLDEST.minor} or later`);
  return version ?? "of unknown version";
}
