import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { hasOutbox, hasStats, showsReplies } from "../../content/settings/features.js";
import { createBlockStore } from "../../db/blocks.js";
import { createCountStore } from "../../db/counts.js";
import type { Db } from "../../db/open.js";
import { createReplyStore, type StoredReply } from "../../db/replies.js";
import { createOutboxOwner } from "../../followers/outbox/owner.js";
import type { Edition } from "../../pages/edition.js";
import { createRenderer, safe } from "../../pages/theme/templates.js";
import { describeReply } from "../../replies/describe.js";
import { summarise } from "../../stats/summary.js";
import { packaged } from "../../support/paths.js";
import { utcMinute } from "../../support/text.js";
import { barChart } from "./chart.js";

const PER_PAGE = 30;
const PERIODS = [7, 30, 90, 365];
const STYLES = readFileSync(packaged("public", "admin", "admin.css"), "utf8");

/** Allows no script, picture or frame, and no window that a page of the blog could access. */
export const ADMIN_HEADERS = {
  "Content-Security-Policy": `default-src 'none'; style-src 'sha256-${hash("sha256", STYLES, "base64")}'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'`,
  "Cross-Origin-Opener-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
};

/** Never uses the blog's own templates. */
const render = createRenderer({}, "en", { styles: safe(STYLES) });

export function createAdminPage(db: Db) {
  const replies = createReplyStore(db);
  const blocks = createBlockStore(db);
  const counts = createCountStore(db);

  function repliesOf(edition: Edition, query: URLSearchParams) {
    const state = (["approved", "reactions"] as const).find((name) => name === query.get("show")) ?? "pending";
    const skip = Math.min(1e9, Math.max(0, Number.parseInt(query.get("skip") ?? "", 10) || 0));
    const found =
      state === "reactions" ? replies.reactions(PER_PAGE + 1, skip) : replies.inState(state, PER_PAGE + 1, skip);
    const nameOf = (reply?: StoredReply) => (reply?.isDeleted ? "a deleted comment" : reply?.author);
    const view = (reply: StoredReply) => ({
      ...describeReply(edition, replies, reply),
      html: safe(reply.html),
      can_block: reply.sender !== null,
      answers: nameOf(replies.find(reply.parent ?? 0)),
    });
    return {
      state,
      waiting: replies.countPending(),
      list: found.slice(0, PER_PAGE).map(view),
      more: found.length > PER_PAGE && `?show=${state}&skip=${skip + PER_PAGE}`,
      blocks: blocks.all(),
    };
  }

  function outboxOf(edition: Edition) {
    const owner = createOutboxOwner(db);
    const isUnfinished = (state: string) => state === "sending" || state === "incomplete";
    const list = owner.list(edition).filter(({ audience, state }, at) => audience || at < 5 || isUnfinished(state));
    const pauses = owner.pauses().map((pause) => ({ ...pause, until: utcMinute(pause.until) }));
    return { ...owner.audience(), list, pauses: pauses.slice(0, 20), failures: owner.failures().slice(0, 20) };
  }

  function countsOf(edition: Edition, query: URLSearchParams) {
    const days = PERIODS.find((period) => String(period) === query.get("days")) ?? 30;
    const page = query.get("page") ?? undefined;
    const summary = summarise(counts, edition, { days, page, limit: 20 });
    return {
      ...summary,
      period: days,
      periods: PERIODS,
      page: summary.pages.find(({ id }) => id === page),
      charts: {
        views: safe(barChart("Views", summary.days, "views")),
        subscribers: safe(barChart("Subscribers", summary.days, "subscribers")),
        downloads: safe(barChart("Downloads", summary.days, "downloads")),
      },
    };
  }

  return {
    render: (edition: Edition, query: URLSearchParams, more: { token: string; problem?: string; typed?: string }) =>
      render("admin/page.njk", {
        ...more,
        title: edition.settings.title,
        home: edition.href("/"),
        action: `${edition.href("/-/admin")}?${query}`,
        replies: showsReplies(edition.settings) && repliesOf(edition, query),
        outbox: hasOutbox(edition.settings) && outboxOf(edition),
        counts: hasStats(edition.settings) && countsOf(edition, query),
      }),
  };
}
