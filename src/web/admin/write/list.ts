import { queryPhrases, waysToFind } from "../../../content/search/query.js";
import type { CatalogEntry } from "../../../db/catalog.js";
import type { EntryFilter } from "../../../db/editor-entries.js";
import { isPurgedName } from "../../../db/erase.js";
import { matchOf } from "../../../db/search.js";
import { stateOf } from "../../../editor/push.js";
import { labelOf } from "../../../pages/entries/view.js";
import type { Page, Visit } from "../section.js";
import { pageFor, readableTime, type WriteParts } from "./parts.js";

const PER_PAGE = 30;
const TABS = { all: "All", drafts: "Drafts", scheduled: "Scheduled", pages: "Pages", deleted: "Deleted" };

export function listPage(visit: Visit, { editor: { entries }, live }: WriteParts): Page {
  const edition = live();
  const show = (Object.keys(TABS) as (keyof typeof TABS)[]).find((name) => name === visit.query.get("show")) ?? "all";
  const words = (visit.query.get("q") ?? "")
    .slice(0, 200)
    .replace(/\p{Cc}/gu, " ")
    .trim();
  const number = Math.min(1e6, Math.max(1, Number.parseInt(visit.query.get("page") ?? "", 10) || 1));
  const offset = (number - 1) * PER_PAGE;
  const link = (more: Record<string, string>) => pageFor(visit, "", { ...(words && { q: words }), show, ...more });

  function rowOf(entry: CatalogEntry) {
    const state = stateOf(entry);
    const when = state === "scheduled" ? readableTime(edition, entry.opensAt) : entry.date?.iso.slice(0, 10);
    const kind = entry.section ?? (entry.kind === "post" ? "" : entry.kind);
    return {
      label: labelOf(entry),
      href: pageFor(visit, "edit", { path: entry.path }),
      badge: state === "public" ? "" : state,
      facts: [
        when,
        kind,
        entry.language,
        entry.unlisted && "unlisted",
        state !== "public" && entry.isShared && "shared",
      ],
    };
  }

  function deletedRows() {
    const found = entries.deleted().filter(({ path }) => !isPurgedName(path) && path.includes(words));
    return found.slice(offset, offset + PER_PAGE + 1).map(({ path, at }) => ({
      label: path,
      href: pageFor(visit, "history", { path }),
      facts: [at && `deleted ${readableTime(edition, at)}`],
    }));
  }

  const match = matchOf(queryPhrases(words).map((phrase) => waysToFind(phrase, [])));
  const rows =
    show === "deleted"
      ? deletedRows()
      : entries.list({ filter: show, words, match, limit: PER_PAGE + 1, offset }).map(rowOf);
  const countOf = (name: string) =>
    name === "drafts" || name === "scheduled" ? entries.count(name as EntryFilter) : 0;
  return {
    template: "write/list.njk",
    title: "Write",
    script: "editor",
    context: {
      show,
      words,
      rows: rows.slice(0, PER_PAGE).map((row) => ({ ...row, facts: row.facts.filter(Boolean).join(" · ") })),
      tabs: Object.entries(TABS).map(([name, title]) => ({
        name,
        title,
        count: countOf(name),
        href: link({ show: name }),
      })),
      broken: entries.broken().map((path) => ({ path, href: pageFor(visit, "edit", { path, whole: "1" }) })),
      newer: number > 1 && link({ page: String(number - 1) }),
      older: rows.length > PER_PAGE && link({ page: String(number + 1) }),
    },
  };
}
