import { randomBytes } from "node:crypto";
import type { Plan } from "../plan/build-plan.js";
import type { Branches } from "./branches.js";
import type { Publisher } from "./publisher.js";
import { newProblems, notice, type Reporter, stagesTo } from "./reports.js";
import { problemsReport } from "./summaries.js";

/** Gives every branch but the live one a preview of its tip, and drops the previews of branches that are gone. */
export async function syncPreviews(
  { editions, records, knownProblems }: Publisher,
  { live, tips, pushed }: Branches,
  planCommit: (commit: string) => Promise<Plan>,
  options: { siteUrl: string; afresh: boolean },
  report: Reporter,
): Promise<void> {
  const tokens = records.previewTokens();
  const previews = new Map(editions.previews().map((preview) => [preview.branch ?? "", preview]));
  for (const branch of new Set([...tokens.keys(), ...previews.keys()])) {
    if (tips.has(branch) && branch !== live) continue;
    records.write(
      (writer) => writer.dropPreview(branch),
      () => editions.dropPreview(branch),
    );
    report(notice(`The preview of ${branch} is gone.`));
  }
  for (const [branch, tip] of tips) {
    if (branch === live) continue;
    const existing = previews.get(branch);
    const token = tokens.get(branch) ?? randomBytes(16).toString("hex");
    if (existing?.commit !== tip || !existing.settingsKey || options.afresh) {
      const plan = await planCommit(tip);
      stagesTo(report)({ doing: `Making the preview of ${branch}` });
      const known = [...knownProblems(plan), ...(existing ? editions.problems(existing.id) : [])];
      const writePreview = () => editions.writePreview(branch, token, plan);
      if (tokens.has(branch)) writePreview();
      else records.write((writer) => writer.savePreview(branch, token), writePreview);
      if (pushed.includes(branch)) report(problemsReport(newProblems(plan.problems, known)));
    }
    if (pushed.includes(branch)) report({ is: "preview", branch, url: `${options.siteUrl}/-/preview/${token}/` });
  }
}
