import { formatProblem, isError } from "../content/problems.js";
import { hasOutbox } from "../content/settings/features.js";
import type { Settings } from "../content/settings/schema.js";
import { isSharedDraft, sharedPath } from "../content/sharing.js";
import { createCatalog } from "../db/catalog.js";
import { createEditionStore } from "../db/editions.js";
import { type Db, queries } from "../db/open.js";
import { createRecordReader, type RecordHead } from "../db/record-tables.js";
import { createReplyStore } from "../db/replies.js";
import { LIVE } from "../db/rows.js";
import { createOutboxOwner, type OutboxOwner } from "../followers/outbox/owner.js";
import { openRepository } from "../git/repository.js";
import { labelOf } from "../pages/entries/view.js";
import { waitingText } from "../replies/describe.js";
import type { SitePaths } from "../support/paths.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { encodePath, readablePath } from "../support/urls.js";

const MAX_UNDELIVERED_SHOWN = 3;

/** One line of `inkhook status` and of the Site page. */
export interface StatusRow {
  /** Empty if the row continues the one above. */
  label: string;
  text: string;
  /** What the row is about, with its encoded path on the site. It comes before the text. */
  link?: { name: string; path: string };
  /** Where to learn more: an admin page, or in a terminal a command. */
  see?: { page: "replies" | "followers"; advice?: string };
}

/** The head is read after the branch, so that a push in between is not reported as waiting. */
export async function branchStatus(site: SitePaths, readHead: () => RecordHead): Promise<StatusRow[]> {
  const { live: branch, tips } = await openRepository(site).branches();
  const tip = tips.get(branch);
  const { commit, branchTip } = readHead();
  const rows = [
    {
      label: "Live",
      text: commit ? `${commit.slice(0, 7)} of ${branch}` : `nothing yet; the live branch is ${branch}`,
    },
  ];
  if (!tip && commit)
    rows.push({ label: "Missing", text: `the live branch ${branch}; \`inkhook doctor\` says what to do` });
  else if (tip && tip !== branchTip)
    rows.push({
      label: "Waiting",
      text: `${tip.slice(0, 7)} is pushed, and will be published at the next start or reindex`,
    });
  else if (tip && tip !== commit)
    rows.push({ label: "Held", text: `by a rollback from ${tip.slice(0, 7)}, until the next push` });
  return rows;
}

/** The index must have a live edition. */
export function contentStatus(index: Db): StatusRow[] {
  const editions = createEditionStore(index);
  const records = createRecordReader(index);
  const now = Date.now();
  const all = createCatalog(queries(index), { edition: LIVE, now, showHidden: true }).all();
  const scheduled = all.filter(({ draft, opensAt }) => !draft && opensAt > now).reverse();
  const open = all.filter(({ draft, opensAt }) => !draft && opensAt <= now);
  const counts = ["post", "page", "project", "show", "episode"]
    .map((kind) => plural(open.filter((entry) => entry.kind === kind).length, kind))
    .filter((count, at) => at === 0 || !count.startsWith("0"));
  const problems = editions.problems(LIVE);
  const errors = problems.filter(isError);
  return [
    { label: "Entries", text: [...counts, plural(all.filter(({ draft }) => draft).length, "draft")].join(", ") },
    ...scheduled.map((entry) => ({
      label: "Scheduled",
      text: `at ${utcMinute(entry.opensAt)}`,
      link: { name: labelOf(entry), path: encodePath(entry.url) },
    })),
    ...all.filter(isSharedDraft).map(({ path }) => ({
      label: "Shared",
      text: "",
      link: { name: path, path: sharedPath(records.liveFileAt(path)?.shareToken ?? "") },
    })),
    ...editions.previews().map(({ branch, token }) => ({
      label: "Preview",
      text: "",
      link: { name: branch ?? "", path: `/-/preview/${token}/` },
    })),
    {
      label: "Problems",
      text: `${plural(errors.length, "error")}, ${plural(problems.length - errors.length, "warning")}`,
    },
    ...[...errors, ...editions.templateFailures()].map((problem) => ({ label: "", text: formatProblem(problem) })),
  ];
}

function undeliveredRows(owner: OutboxOwner): StatusRow[] {
  const all = owner.shortfalls().toReversed();
  if (all.length === 0) return [];
  const rows = all.slice(0, MAX_UNDELIVERED_SHOWN).map(({ id, url, sent, waiting, failed }) => {
    const counts = `${sent} sent, ${waiting} waiting, ${failed} failed`;
    const text = `${readablePath(url) || "A purged entry"} has not reached everyone: ${counts} (announcement ${id})`;
    return { label: "Undelivered", text };
  });
  const more = all.length - rows.length;
  const see = { page: "followers", advice: "`inkhook outbox` shows why" } as const;
  return [...rows, { label: "", text: more > 0 ? `and ${more} more` : "", see }];
}

export function readersStatus(app: Db, settings: Settings | undefined): StatusRow[] {
  const owner = createOutboxOwner(app);
  const waiting = createReplyStore(app).countPending();
  const { followers, subscribers } = owner.audience();
  const held = owner.held().length;
  const failures = owner.failures().reduce((sum, { recipients }) => sum + recipients.length, 0);
  const rows: StatusRow[] = [];
  if (waiting > 0) {
    const see = { page: "replies", advice: "see `inkhook replies list`" } as const;
    rows.push({ label: "Replies", text: waitingText(waiting), see });
  }
  if (settings?.fediverse) rows.push({ label: "Fediverse", text: plural(followers, "follower") });
  if (settings?.newsletter) rows.push({ label: "Newsletter", text: plural(subscribers, "subscriber") });
  if (settings && hasOutbox(settings)) {
    const text = `${owner.open().length - held} waiting, ${held} held, ${plural(failures, "failure")} in the last week`;
    rows.push({ label: "Outbox", text, see: { page: "followers" } });
  }
  for (const { host, until } of owner.pauses().slice(0, MAX_UNDELIVERED_SHOWN))
    rows.push({ label: "Paused", text: printable(`${host}, until ${utcMinute(until)}`) });
  return [...rows, ...undeliveredRows(owner)];
}
