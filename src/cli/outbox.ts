import type { Command } from "commander";
import { channelsOf } from "../content/settings/features.js";
import { createOutboxOwner } from "../followers/outbox/owner.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { idList, note, print, printJson, printTable } from "./shared.js";
import { entryNamed, onSite, type SiteData, withSiteData } from "./site-data.js";

const MAX_FAILURES = 20;

function list({ app, edition }: SiteData, { json }: { json?: boolean }): void {
  const owner = createOutboxOwner(app);
  const listed = owner.list(edition);
  if (json) return void printJson(listed);
  const rows = listed.map(({ id, kind, state, entry, due, audience, sent, waiting, failed, skipped }) => [
    ...[String(id), kind, state, state === "held" ? "" : utcMinute(Date.parse(due)), readableUrl(entry) || "(purged)"],
    state === "held" || state === "waiting"
      ? (audience ?? "")
      : `${sent} sent, ${waiting} waiting, ${failed} failed${skipped > 0 ? `, ${skipped} left out` : ""}`,
  ]);
  if (rows.length > 0) printTable([["ID", "KIND", "STATE", "TIME", "ENTRY", "TO"], ...rows]);
  else
    note(channelsOf(edition.settings).length > 0 ? "The outbox is empty." : "No channel is on; see docs/followers.md.");
  for (const { id, state, failed } of listed)
    if (state === "incomplete")
      print(`Announcement ${id} did not reach ${plural(failed, "recipient")}. To try again: inkhook outbox send ${id}`);
  for (const { host, until, error } of owner.pauses())
    print(printable(`Paused until ${utcMinute(until)}: ${host}: ${error}`));
  for (const { recipients, state, dueAt, error } of owner.failures().slice(0, MAX_FAILURES)) {
    const fate = state === "waiting" ? `Will retry at ${utcMinute(dueAt)}` : "Failed";
    const others = recipients.length - 1;
    print(printable(`${fate}: ${recipients[0]}${others > 0 ? ` and ${others} more` : ""}: ${error}`));
  }
}

function announce({ app, edition }: SiteData, url: string): void {
  const owner = createOutboxOwner(app);
  const made = owner.announce(edition, entryNamed(edition, url));
  print(`It would go to ${owner.audienceOf(edition, made)}. To send it: inkhook outbox send ${made.id}`);
}

function addDecision(outbox: Command, name: "send" | "cancel", description: string, done: string): void {
  outbox
    .command(name)
    .description(description)
    .argument("[ID...]", "an id from `inkhook outbox`", idList)
    .option("--held", "all held announcements")
    .action((given: number[], { held }: { held?: boolean }, command: Command) => {
      if (given.length > 0 === Boolean(held)) command.error("error: give the announcements' ids, or --held");
      return withSiteData(command, ({ app }) => {
        const owner = createOutboxOwner(app);
        const ids = held ? owner.held() : given;
        owner[name](ids);
        note(`${done} ${plural(ids.length, "announcement")}.`);
      });
    });
}

export function define(outbox: Command): void {
  outbox
    .command("list", { isDefault: true })
    .description("Shows what is held, waiting, sent and failed.")
    .option("--json", "print the announcements as JSON")
    .action(onSite(list));
  addDecision(
    outbox,
    "send",
    "Sends held or waiting announcements now, and retries others for the recipients who missed them.",
    "Sending",
  );
  addDecision(
    outbox,
    "cancel",
    "Cancels announcements for all recipients who have not received them yet.",
    "Cancelled",
  );
  outbox
    .command("announce")
    .description("Puts an entry that was not announced into the outbox, where it is held until you send it.")
    .argument("<URL>", "the entry's URL or path")
    .action(onSite(announce));
}
