import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, UserError } from "../../support/errors.js";

/** restic runs in the staging folder, so the paths in these variables are made absolute. */
const PATH_VARIABLES = [
  "RESTIC_PASSWORD_FILE",
  "RESTIC_CACHE_DIR",
  "RESTIC_CACERT",
  "RESTIC_TLS_CLIENT_CERT",
  "AWS_SHARED_CREDENTIALS_FILE",
  "GOOGLE_APPLICATION_CREDENTIALS",
  "RCLONE_CONFIG",
  "TMPDIR",
];

export interface Repository {
  /** Its location without any password, for messages and records. */
  name: string;
  variables: NodeJS.ProcessEnv;
}

/** Every other kind of location starts with its backend, as in `sftp:` or `s3:`. */
export const isLocal = (location: string): boolean => !/^(?!local:)[a-z0-9]+:/.test(location);

export const withoutPasswords = (text: string): string => text.replace(/(:\/\/[^\s:/@]*):\S*@/g, "$1:***@");

function readLocation({ RESTIC_REPOSITORY: location, RESTIC_REPOSITORY_FILE: file }: NodeJS.ProcessEnv): string {
  if (location && file) throw new UserError("RESTIC_REPOSITORY and RESTIC_REPOSITORY_FILE are both set; unset one");
  try {
    return file ? readFileSync(file, "utf8").trim() : (location ?? "");
  } catch (error) {
    throw new UserError(`RESTIC_REPOSITORY_FILE cannot be read (${messageOf(error)})`);
  }
}

/** The repository that restic's own variables name. */
export function findRepository(): Repository {
  const { env } = process;
  const given = readLocation(env);
  if (!given)
    throw new UserError(
      "--restic needs a repository; set RESTIC_REPOSITORY, for example to sftp:user@host:/srv/restic",
    );
  if (!env.RESTIC_PASSWORD && !env.RESTIC_PASSWORD_FILE && !env.RESTIC_PASSWORD_COMMAND)
    throw new UserError("--restic needs the repository's password; set RESTIC_PASSWORD or RESTIC_PASSWORD_FILE");
  const location = isLocal(given) ? resolve(given.replace(/^local:/, "")) : given;
  const variables: NodeJS.ProcessEnv = { RESTIC_REPOSITORY: location, RESTIC_REPOSITORY_FILE: undefined };
  for (const name of PATH_VARIABLES) if (env[name]) variables[name] = resolve(env[name]);
  return { name: withoutPasswords(location), variables };
}
