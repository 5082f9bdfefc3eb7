import { createCountStore } from "../../../db/counts.js";
import type { Edition } from "../../../pages/edition.js";
import { safe } from "../../../pages/theme/templates.js";
import { describePage, summarise } from "../../../stats/summary.js";
import { rowName } from "../entry-name.js";
import { noSuchPage, type Page, type SectionModule } from "../section.js";
import { barChart } from "./chart.js";

const PERIODS = [7, 30, 90, 365];
const MAX_ROWS = 20;

export const open: SectionModule["open"] = ({ cache, onAppDb, sync }) => {
  const counts = onAppDb(createCountStore);

  function pageOf(edition: Edition, query: URLSearchParams): Page {
    const named = <Row extends { title: string | null; url: string }>(row: Row) => ({
      ...row,
      name: rowName(edition, row.url, row.title),
    });
    const period = PERIODS.find((days) => String(days) === query.get("days")) ?? 30;
    const id = query.get("page");
    // Only a page that was ever viewed is accepted, because its id may be a path, which becomes a link.
    const page = id && counts.byDay("view", "", id).length > 0 ? named(describePage(counts, edition, id)) : undefined;
    const summary = summarise(counts, edition, { days: period, page: page?.id, limit: MAX_ROWS });
    const context = {
      ...summary,
      period,
      periods: PERIODS,
      page,
      pages: summary.pages.map(named),
      episodes: summary.episodes.map(named),
      chart: (label: string, field: Parameters<typeof barChart>[2]) => safe(barChart(label, summary.days, field)),
    };
    return { template: "statistics.njk", title: page ? `Statistics of ${page.name}` : "Statistics", context };
  }

  return {
    async get({ path, query }) {
      if (path) throw noSuchPage();
      await sync();
      return cache.withLive((edition) => pageOf(edition, query));
    },
  };
};
