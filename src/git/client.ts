import { existsSync } from "node:fs";
import type { SimpleGit, SimpleGitOptions } from "simple-git";
import { gitFailure, gitNotFound } from "./errors.js";
import { MEMORY_SETTINGS } from "./memory.js";
import { type GitCommands, withAttempt } from "./run.js";

export interface ClientOptions extends Pick<Partial<SimpleGitOptions>, "unsafe"> {
  folder?: string;
  variables?: Record<string, string>;
  allowConfig?: string[];
}

export interface GitClient extends GitCommands {
  use<T>(task: (git: SimpleGit) => Promise<T>): Promise<T>;
}

/** If these were inherited, as from a hook, a command would act on another repository or configuration file. */
const REPOSITORY_VARIABLE =
  /^GIT_(?:DIR|CONFIG|COMMON_DIR|WORK_TREE|INDEX_FILE|PREFIX|QUARANTINE_PATH|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES)$/;

/** simple-git strips or refuses the user's own settings, such as GIT_SSH_COMMAND, unless each one is allowed. */
function environmentWith(variables: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  return {
    environment: { ...Object.fromEntries(inherited), LC_ALL: "C", ...variables },
    configKeys: inherited.flatMap(([name, key]) => (/^GIT_CONFIG_KEY_\d+$/.test(name) && key ? key : [])),
  };
}

async function use<T>(options: ClientOptions, task: (git: SimpleGit) => Promise<T>): Promise<T> {
  // After `sudo -u`, the current folder may be unreadable.
  const { folder = existsSync("./.") ? "." : "/", allowConfig = [], unsafe, variables } = options;
  if (!existsSync(folder)) throw gitFailure(`${folder} does not exist`, null);
  const { simpleGit } = await import("simple-git");
  const { environment, configKeys } = environmentWith(variables);
  let failure: Error | undefined;
  const git = simpleGit({
    baseDir: folder,
    config: MEMORY_SETTINGS,
    allowEnvironment: Object.keys(environment),
    allowConfig: [...MEMORY_SETTINGS.map((setting) => setting.replace(/=.*/, "")), ...configKeys, ...allowConfig],
    unsafe: { allowUnsafeConfigEnvCount: true, ...unsafe },
    // By default, a busy machine could lose the end of the output.
    completion: { onClose: true, onExit: false },
    // By default, a failure with no message counts as success, and our own error classes are replaced.
    errors(error, { exitCode, stdErr }) {
      if (exitCode === 0) return error;
      const stderr = Buffer.concat(stdErr).toString();
      failure = /^Error: spawn git ENOENT/.test(stderr) ? gitNotFound() : gitFailure(stderr.slice(-2000), exitCode);
      return failure;
    },
  })
    .env(environment)
    // simple-git waits 50 ms after a command that printed nothing. An empty chunk ends that wait.
    .outputHandler((_, stdout) => stdout.once("end", () => stdout.emit("data", Buffer.alloc(0))));
  return task(git).catch((error) => Promise.reject(failure ?? error));
}

export function createClient(options: ClientOptions = {}): GitClient {
  return {
    use: (task) => use(options, task),
    ...withAttempt((args) => use(options, (git) => git.raw(args))),
  };
}

/** Names the repository explicitly, so that git accepts a bare one that belongs to another user of the site's group. */
export const repositoryClient = (path: string, options: ClientOptions = {}): GitClient =>
  createClient({ folder: path, ...options, variables: { GIT_DIR: path, ...options.variables } });
