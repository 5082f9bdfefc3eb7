import { repositoryClient } from "./client.js";
import { MEMORY_LIMITS } from "./memory.js";

export async function setConfig(repository: string, settings: Record<string, string>): Promise<void> {
  await repositoryClient(repository, { allowConfig: Object.keys(settings) }).use(async (git) => {
    for (const [key, value] of Object.entries(settings)) await git.addConfig(key, value);
  });
}

/**
 * Gives an older repository the memory limits that it lacks, and keeps any that its owner has set. They must be in the
 * repository itself, because a clone or a push over SSH starts git without Inkhook.
 */
export async function addMemoryLimits(repository: string): Promise<void> {
  const { all } = await repositoryClient(repository).use((git) => git.listConfig("local"));
  const missing = Object.entries(MEMORY_LIMITS).filter(([key]) => !(key.toLowerCase() in all));
  await setConfig(repository, Object.fromEntries(missing));
}
