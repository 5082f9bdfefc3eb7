import type { Settings } from "../../../content/settings/schema.js";
import { createRecordReader } from "../../../db/record-tables.js";
import { describePublishes } from "../../../ops/log.js";
import { branchStatus, contentStatus, readersStatus } from "../../../ops/status.js";
import { UserError } from "../../../support/errors.js";
import { utcMinute } from "../../../support/text.js";
import { pagingOf } from "../paging.js";
import { noSuchPage, type Page, type SectionModule, type Visit } from "../section.js";
import { createRollback } from "./rollback.js";

const MAX_STATUS_ROWS = 100;

export const open: SectionModule["open"] = (parts) => {
  const { cache, index, site, tree } = parts;
  const records = createRecordReader(index);
  const readers = parts.onAppDb((db) => ({ status: (settings: Settings) => readersStatus(db, settings) }));
  const rollback = createRollback(parts);

  async function page({ query }: Visit): Promise<Page> {
    const branch = tree
      ? [{ label: "Live", text: "a folder, which has no commits to roll back to" }]
      : await branchStatus(site, records.head);
    const { settings, base } = cache.live();
    const content = contentStatus(index);
    const facts = content.filter(({ label }) => label !== "Preview");
    const paging = pagingOf(query, records.countPublishes());
    const { commit: live, branchTip } = records.head();
    const publishes = records.publishes(paging.last).slice(paging.skip);
    const log = (await describePublishes(site, publishes, paging.skip)).map((publish, at) => ({
      ...publish,
      time: utcMinute(publish.at),
      isLive: at === 0 && paging.skip === 0,
      canReturn: !tree && publish.commit !== null && publish.commit !== live,
      endsRollback: publish.commit === branchTip,
    }));
    const context = {
      base,
      status: [...branch, ...readers.status(settings), ...facts.slice(0, MAX_STATUS_ROWS)],
      unshown: facts.length - MAX_STATUS_ROWS,
      previews: content.flatMap(({ label, link }) => (label === "Preview" ? link : [])),
      hasBranches: !tree,
      log,
      paging,
    };
    return { template: "site.njk", title: "Site", context };
  }

  return {
    get(visit) {
      if (visit.path === "rollback") return rollback.confirm(visit);
      if (visit.path) throw noSuchPage();
      return page(visit);
    },
    post(visit, form) {
      if (form.get("do") !== "rollback") throw new UserError("unknown action; use the buttons on this page");
      return rollback.run(visit, form);
    },
  };
};
