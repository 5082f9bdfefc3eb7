import { UserError } from "../support/errors.js";
import { createGit } from "./run.js";

/** The first with `rev-parse --end-of-options`. */
const OLDEST = { major: 2, minor: 30 };

export async function requireGit(): Promise<void> {
  const [version, major, minor] = /(\d+)\.(\d+)\S*/.exec(await createGit([]).text(["version"])) ?? [];
  if (version && (Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) < 0)
    throw new UserError(`git ${version} is too old; install ${OLDEST.major}.${OLDEST.minor} or later`);
}
