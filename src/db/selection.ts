import type { Kind } from "../content/layout.js";
import { DAY } from "../support/durations.js";

export const ORDERS = {
  newest: "ORDER BY e.time DESC, e.path DESC",
  "newest, undated last": "ORDER BY e.data ->> '$.isUndated', e.time DESC, e.path DESC",
  oldest: "ORDER BY e.time, e.path",
  title: "ORDER BY e.sort_title, e.path",
  "newest, then by name": "ORDER BY e.month IS NULL, e.time DESC, iif(e.month IS NULL, e.path, NULL), e.path DESC",
};

/** Which of the listed entries to take, and in which order. */
export interface Selection {
  kind?: Kind;
  /** The slug of a term that they have, by taxonomy. */
  terms?: Record<string, string>;
  section?: string;
  /** Those of the home page. */
  isOnHome?: true;
  isPinned?: boolean;
  /** `YYYY` or `YYYY-MM`. */
  period?: string;
  showName?: string;
  /** The home page of one language. */
  home?: string;
  /** The address of another engine's list or feed. */
  listing?: string;
  /** The earliest date. */
  from?: number;
  isDated?: boolean;
  /** The id of one entry. */
  identity?: string;
  order?: keyof typeof ORDERS;
  limit?: number;
  offset?: number;
}

/** The condition on a row of `entries` called `e`, and its parameters. A plus sign keeps SQLite from using an index. */
export function conditionOf(selection: Selection): [condition: string, values: object] {
  const { kind, section, isOnHome, isPinned, period, showName, home, listing, from, isDated, identity } = selection;
  const terms = Object.entries(selection.terms ?? {});
  // An unlisted show still has its own page and feed.
  const inShow = "(+e.home IS NOT NULL OR e.kind = 'show' OR e.data ->> '$.isListedInShow')";
  const inListing = "(+e.home IS NOT NULL OR e.data ->> '$.staysInFeeds')";
  const isListed = showName !== undefined ? inShow : listing !== undefined ? inListing : "+e.home IS NOT NULL";
  // These select fewer entries than a kind does.
  const isNarrow = terms.length > 0 || section !== undefined || isPinned;
  const conditions = [
    from !== undefined && "e.time >= @from",
    home === undefined ? isListed : "+e.home = @home",
    listing !== undefined && "e.id IN (SELECT entry FROM listings WHERE url = @listing)",
    identity !== undefined && "e.identity = @identity",
    isDated && "e.month IS NOT NULL",
    kind && `${isNarrow ? "+" : ""}e.kind = @kind`,
    section !== undefined && "e.section = @section",
    isOnHome && "+e.on_home = 1",
    isPinned !== undefined && (isPinned ? "e.pinned = 1" : "+e.pinned = 0"),
    ...terms.map((_, at) => `e.id IN (SELECT entry FROM terms WHERE taxonomy = @taxonomy${at} AND slug = @slug${at})`),
    period && "e.time BETWEEN @yearStart AND @yearEnd AND substr(e.month, 1, length(@period)) = @period",
    showName !== undefined && "e.show_name = @showName",
  ];
  // A period is that of the date as written, which can be a day from the same time in UTC.
  const yearStart = new Date(0).setUTCFullYear(Number(period?.slice(0, 4) ?? 0)) - DAY;
  const ofTerms = terms.flatMap(([taxonomy, slug], at) => [
    [`taxonomy${at}`, taxonomy],
    [`slug${at}`, slug],
  ]);
  const values = { ...selection, ...Object.fromEntries(ofTerms), yearStart, yearEnd: yearStart + 368 * DAY };
  return [conditions.filter(Boolean).join(" AND "), values];
}
