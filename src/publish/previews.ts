import { printable } from "../support/text.js";
import type { Branches } from "./branches.js";
import type { Plan } from "./plan.js";
import type { Publisher } from "./publisher.js";
import { newProblems, type Say, sayProblems } from "./report.js";

/** Gives every branch but the live one a preview of its tip, and drops the previews of branches that are gone. */
export async function syncPreviews(
  { editions }: Publisher,
  { live, tips, pushed }: Branches,
  planCommit: (commit: string) => Promise<Plan>,
  options: { siteUrl: string; afresh: boolean },
  say: Say,
): Promise<void> {
  const previews = new Map(editions.previews().map((preview) => [preview.branch ?? "", preview]));
  for (const branch of previews.keys()) {
    if (tips.has(branch) && branch !== live) continue;
    editions.dropPreview(branch);
    say(`The preview of ${printable(branch)} is gone.`);
  }
  for (const [branch, tip] of tips) {
    if (branch === live) continue;
    const existing = previews.get(branch);
    let token = existing?.token;
    if (existing?.commit !== tip || options.afresh) {
      const plan = await planCommit(tip);
      const known = existing ? editions.problems(existing.id) : [];
      token = editions.writePreview(branch, plan);
      if (pushed.includes(branch)) sayProblems(newProblems(plan.problems, [...plan.baseline.problems, ...known]), say);
    }
    // The address is a secret, so it goes to the pusher and never to the log.
    if (pushed.includes(branch)) say(`Preview of ${printable(branch)}: ${options.siteUrl}/-/preview/${token}/`);
  }
}
