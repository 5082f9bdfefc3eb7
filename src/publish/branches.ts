import { openRepository, type Repository } from "../git/repository.js";
import type { SitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";

export interface Branches {
  live: string;
  tips: Map<string, string>;
  pushed: string[];
}

export async function branchesOf(repository: Repository, pushedRefs: string[] = []): Promise<Branches> {
  const pushed = pushedRefs.flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []);
  return { ...(await repository.branches()), pushed };
}

export function howToPublish({ live, tips, pushed }: Branches): string | null {
  if (tips.has(live)) return null;
  const branch = pushed.find((name) => tips.has(name)) ?? "HEAD";
  return `Nothing is live yet: the live branch is ${live}. To publish, run: git push origin ${shellQuote(`${branch}:${live}`)}`;
}

export async function describeLostBranch(site: SitePaths, live: string, lastTip: string) {
  const push = `push ${live} again from a clone`;
  const recreate = `git --git-dir=${shellQuote(site.repo)} branch ${shellQuote(live)} ${lastTip}`;
  const hasCommit = (await openRepository(site).resolve(lastTip)) !== null;
  return {
    found: `the live branch ${live} is missing from repo.git`,
    fix: hasCommit ? `${push}, or run: ${recreate}` : `${push}, or restore a backup`,
  };
}
