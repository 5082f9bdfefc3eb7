import { repositoryClient } from "./client.js";
import { MEMORY_LIMITS } from "./memory.js";

export async function setConfig(repository: string, settings: Record<string, string>): Promise<void> {
  await repositoryClient(repository, { allowConfig: Object.keys(settings) }).use(async (git) => {
    for (const [key, value] of Object.entries(settings)) await git.addConfig(key, value);
  });
}

/** These must be in the repository itself, because a clone or a push over SSH starts git without Inkhook. */
export const DEFAULT_SETTINGS = {
  ...MEMORY_LIMITS,
  // A partial clone fetches each file when it is needed, which the oldest protocol allows only with the second setting.
  "uploadpack.allowFilter": "true",
  "uploadpack.allowAnySHA1InWant": "true",
};

/** Gives an older repository the settings that it lacks, and keeps any that its owner has set. */
export async function addDefaultSettings(repository: string): Promise<void> {
  const { all } = await repositoryClient(repository).use((git) => git.listConfig("local"));
  const missing = Object.entries(DEFAULT_SETTINGS).filter(([key]) => !(key.toLowerCase() in all));
  await setConfig(repository, Object.fromEntries(missing));
}

/** True only the first time that it is called with a name. The repository's configuration remembers that. */
export async function isFirstTime(repository: string, name: string): Promise<boolean> {
  const key = `inkhook.${name}`;
  const git = repositoryClient(repository, { allowConfig: [key] });
  return (
    (await git.attempt(["config", "--get", key])) === null && (await git.attempt(["config", key, "true"])) !== null
  );
}
