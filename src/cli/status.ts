import { existsSync } from "node:fs";
import type { Command } from "commander";
import { formatProblem, isError } from "../content/problems.js";
import { hasOutbox } from "../content/settings/features.js";
import type { Settings } from "../content/settings/schema.js";
import { isSharedDraft, sharedPath } from "../content/sharing.js";
import { createCatalog } from "../db/catalog.js";
import { createEditionStore } from "../db/editions.js";
import { type Db, queries } from "../db/open.js";
import { createRecordReader } from "../db/record-tables.js";
import { createReplyStore } from "../db/replies.js";
import { LIVE } from "../db/rows.js";
import { createOutboxOwner, type OutboxOwner } from "../followers/outbox/owner.js";
import { openRepository } from "../git/repository.js";
import { appDbLoss, mayUseAppDb, pasteLosses, tryAppDb } from "../ops/app-db.js";
import { openIndex } from "../ops/open-index.js";
import { readRecords } from "../ops/read-records.js";
import { waitingText } from "../replies/describe.js";
import { serverStatus } from "../server/control.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { encodePath, readablePath, readableUrl } from "../support/urls.js";
import { printTable } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

const MAX_UNDELIVERED_SHOWN = 3;

function undeliveredRows(owner: OutboxOwner): string[][] {
  const all = owner.shortfalls().toReversed();
  const rows = all.slice(0, MAX_UNDELIVERED_SHOWN).map(({ id, url, sent, waiting, failed }) => {
    const counts = `${sent} sent, ${waiting} waiting, ${failed} failed`;
    return [
      "Undelivered",
      `${readablePath(url) || "A purged entry"} has not reached everyone: ${counts} (announcement ${id})`,
    ];
  });
  const more = all.length - rows.length;
  return all.length > 0 ? [...rows, ["", `${more > 0 ? `and ${more} more; ` : ""}\`inkhook outbox\` shows why`]] : [];
}

function readersRows(app: Db, settings: Settings | undefined): string[][] {
  const owner = createOutboxOwner(app);
  const waiting = createReplyStore(app).countPending();
  const { followers, subscribers } = owner.audience();
  const held = owner.held().length;
  const failures = owner.failures().reduce((sum, { count }) => sum + count, 0);
  return [
    waiting > 0 && ["Replies", `${waitingText(waiting)}; see \`inkhook replies list\``],
    settings?.fediverse && ["Fediverse", plural(followers, "follower")],
    settings?.newsletter && ["Newsletter", plural(subscribers, "subscriber")],
    settings &&
      hasOutbox(settings) && [
        "Outbox",
        `${owner.open().length - held} waiting, ${held} held, ${plural(failures, "failure")} in the last week`,
      ],
    ...owner
      .pauses()
      .slice(0, MAX_UNDELIVERED_SHOWN)
      .map(({ host, until }) => ["Paused", printable(`${host}, until ${utcMinute(until)}`)]),
    ...undeliveredRows(owner),
  ].filter((row) => Array.isArray(row));
}

export function register(program: Command): void {
  program
    .command("status")
    .summary("show what is live")
    .description(
      "Shows whether the server runs, what is live, what is scheduled, the shared drafts, the previews, and the errors in the live files.",
    )
    .action(async (_, command: Command) => {
      const site = existingSiteOf(command);
      const server = await serverStatus(site.socket);
      const rows = [
        ["Site", site.root],
        ["Server", server ? `running on ${server.url}/ (pid ${server.pid})` : "not running"],
      ];

      const db = openIndex(site);
      const editions = createEditionStore(db);
      const live = editions.live();
      const settings = live && editions.settings(LIVE);
      if (server?.tree) rows.push(["Folder", server.tree]);
      else if (existsSync(site.repo)) {
        const { live: branch, tips } = await openRepository(site).branches();
        const tip = tips.get(branch) ?? null;
        const head = readRecords(site, (records) => records.head());
        rows.push(
          ["Remote", site.repo],
          [
            "Live",
            head.commit ? `${head.commit.slice(0, 7)} of ${branch}` : `nothing yet; the live branch is ${branch}`,
          ],
        );
        if (!tip && head.commit)
          rows.push(["Missing", `the live branch ${branch}; \`inkhook doctor\` says what to do`]);
        else if (tip && tip !== head.branchTip)
          rows.push(["Waiting", `${tip.slice(0, 7)} is pushed, and will be published at the next start or reindex`]);
        else if (tip && tip !== head.commit)
          rows.push(["Held", `by a rollback from ${tip.slice(0, 7)}, until the next push`]);
      }

      if (live) {
        const now = Date.now();
        const url = editions.settings(LIVE).url || server?.url || "";
        const all = createCatalog(queries(db), { edition: LIVE, now, showHidden: true }).all();
        const scheduled = all.filter(({ draft, opensAt }) => !draft && opensAt > now).reverse();
        const open = all.filter(({ draft, opensAt }) => !draft && opensAt <= now);
        const counts = ["post", "page", "project", "show", "episode"].map((kind) =>
          plural(open.filter((entry) => entry.kind === kind).length, kind),
        );
        const problems = editions.problems(LIVE);
        rows.push(
          [
            "Entries",
            [
              ...counts.filter((count, at) => at === 0 || !count.startsWith("0")),
              plural(all.filter(({ draft }) => draft).length, "draft"),
            ].join(", "),
          ],
          ...scheduled.map((entry) => [
            "Scheduled",
            `${readableUrl(url + encodePath(entry.url))} at ${utcMinute(entry.opensAt)}`,
          ]),
          ...all.filter(isSharedDraft).map(({ path }) => {
            const token = createRecordReader(db).liveFileAt(path)?.shareToken ?? "";
            return ["Shared", `${printable(path)}: ${readableUrl(url)}${sharedPath(token)}`];
          }),
          ...editions
            .previews()
            .map(({ branch, token }) => [
              "Preview",
              `${printable(branch ?? "")}: ${readableUrl(url)}/-/preview/${token}/`,
            ]),
          [
            "Problems",
            `${plural(problems.filter(isError).length, "error")}, ${plural(problems.filter((problem) => !isError(problem)).length, "warning")}`,
          ],
          ...[...problems.filter(isError), ...editions.templateFailures()].map((problem) => [
            "",
            formatProblem(problem),
          ]),
        );
      }
      db.close();
      if (!live && readRecords(site, (records) => records.publishes(1).length > 0))
        rows.push(["Index", "content.db is missing or damaged, and will be rebuilt at the next start or reindex"]);
      const lose = (message: string) => rows.push(["Lost", message]);
      if (!existsSync(site.appDb)) lose(appDbLoss(site, "is missing").message);
      const app = mayUseAppDb(site) ? tryAppDb(site, lose) : null;
      for (const loss of app ? pasteLosses(site, app) : []) lose(loss);
      rows.push(...(app ? readersRows(app, settings) : []));
      app?.close();
      printTable(rows);
    });
}
