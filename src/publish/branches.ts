import type { Repository } from "../git/repository.js";
import { printable, shellQuote } from "../support/text.js";
import type { Say } from "./report.js";

export interface Branches {
  live: string;
  tips: Map<string, string>;
  /** Those that the push in hand updated. */
  pushed: string[];
}

export async function branchesOf(repository: Repository, pushedRefs: string[]): Promise<Branches> {
  const pushed = pushedRefs.flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []);
  return { live: repository.liveBranch(), tips: await repository.branches(), pushed };
}

export function sayHowToPublish({ live, tips, pushed }: Branches, say: Say): void {
  if (tips.has(live)) return;
  const branch = pushed.find((name) => tips.has(name)) ?? "HEAD";
  say(
    `Nothing is live yet: the live branch is ${live}. To publish, run: git push origin ${printable(shellQuote(`${branch}:${live}`))}`,
  );
}
