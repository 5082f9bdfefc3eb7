import { hasAdmin } from "../../../content/settings/features.js";
import { createRecordReader, type Publish } from "../../../db/record-tables.js";
import { differencesOf } from "../../../git/differences.js";
import { openRepository } from "../../../git/repository.js";
import { describePublishes } from "../../../ops/log.js";
import { linesOf } from "../../../publish/report-text.js";
import { type Report, shortCommit } from "../../../publish/reports.js";
import { HttpError } from "../../../support/errors.js";
import { utcMinute } from "../../../support/text.js";
import type { FeatureParts } from "../../feature-parts.js";
import { numberIn } from "../paging.js";
import type { Answer, Visit } from "../section.js";

const MAX_FILES = 30;
const CHANGED =
  "Nothing was rolled back, because the site was published again after you looked. This is what would change now.";

export function createRollback({ cache, index, site, tree, runJob }: FeatureParts) {
  const records = createRecordReader(index);
  const latestId = () => records.publishes(1)[0]?.id;

  /** Only a commit that was live once is accepted, so an `admin` key cannot publish a preview's branch. */
  function publishOf(fields: URLSearchParams): Publish & { commit: string } {
    const commit = fields.get("commit") ?? "";
    const publish = tree ? undefined : records.lastPublishOf(commit);
    if (!publish) throw new HttpError(404, "This commit is not in the log, so the site cannot be rolled back to it");
    return { ...publish, commit };
  }

  const alreadyLive = ({ href }: Visit, commit: string): Answer => ({
    seeOther: href("site"),
    notice: { text: `${shortCommit(commit)} is already live.` },
  });

  async function ask(
    visit: Visit,
    publish: Publish & { commit: string },
    failure?: { status: number; problem: string },
  ): Promise<Answer> {
    const { commit } = publish;
    const seen = latestId();
    const head = records.head();
    if (head.commit === commit) return alreadyLive(visit, commit);
    const files = await differencesOf(openRepository(site), head.commit ?? commit, commit);
    if (!files) throw new HttpError(410, "This commit is no longer in the repository");
    const [target] = await describePublishes(site, [publish]);
    const endsRollback = commit === head.branchTip;
    const context = {
      target: { ...target, time: utcMinute(publish.at) },
      seen,
      endsRollback,
      files: files.slice(0, MAX_FILES),
      count: files.length,
      changesSettings: files.some(({ path }) => path === "inkhook.toml"),
    };
    const title = endsRollback ? "End the rollback?" : `Roll back to ${shortCommit(commit)}?`;
    return { template: "site-rollback.njk", title, context, ...failure };
  }

  return {
    confirm: (visit: Visit) => ask(visit, publishOf(visit.query)),

    /** The job names its commit, so two taps at once do not go back two publishes. */
    async run(visit: Visit, form: URLSearchParams): Promise<Answer> {
      const publish = publishOf(form);
      const { commit } = publish;
      if (records.head().commit === commit) return alreadyLive(visit, commit);
      if (numberIn(form, "seen") !== latestId()) return ask(visit, publish, { status: 409, problem: CHANGED });

      const reports: Report[] = [];
      const passed = await runJob({ do: "rollback", commit }, (report) => void reports.push(report));
      const linesAbout = (...kinds: Report["is"][]) => reports.filter(({ is }) => kinds.includes(is)).flatMap(linesOf);
      if (!passed) return ask(visit, publish, { status: 500, problem: linesAbout("verdict").join(" ") });
      const details = [...linesAbout("notice"), ...linesAbout("changes")].map((line) => line.trim());
      const notice = { text: `${shortCommit(commit)} is live now.`, details };
      if (cache.withLive(({ settings }) => hasAdmin(settings))) return { seeOther: visit.href("site"), notice };
      return { template: "site-closed.njk", title: "Rolled back", context: { notice, sections: [], hasCookie: false } };
    },
  };
}
