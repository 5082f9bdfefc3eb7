import { createReadStream, existsSync, openSync } from "node:fs";
import { text as readAll } from "node:stream/consumers";
import type { Command } from "commander";
import { showsReplies } from "../content/settings/features.js";
import { createReplyStore } from "../db/replies.js";
import { readReplies } from "../import/replies.js";
import { type DescribedReply, describeReply, waitingText } from "../replies/describe.js";
import { importReplies } from "../replies/import.js";
import { createModeration } from "../replies/moderation.js";
import { toCsv } from "../support/csv.js";
import { UserError } from "../support/errors.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { anId, idList, note, print, printJson, printTable } from "./shared.js";
import { onSite, type SiteData, withSiteData } from "./site-data.js";

const CSV_COLUMNS = ["id", "state", "kind", "entry", "author", "site", "url", "text", "date", "parent", "owner"];

function allReplies({ app, edition }: SiteData): DescribedReply[] {
  const store = createReplyStore(app);
  return store.all().map((reply) => describeReply(edition, store, reply));
}

function printReply({ id, state, kind, entry, author, site, url, text, date, parent, owner }: DescribedReply): void {
  const where = `${kind} on ${readableUrl(entry)}${parent ? `, to ${parent}` : ""}`;
  print(printable(`${id}  ${state}  ${where}  ${utcMinute(Date.parse(date))}`));
  if (state === "deleted") return void print("");
  const who = [owner ? `${author} (you)` : author, site, url].filter(Boolean).join("  ");
  print([who, ...text.split("\n").map((line) => `> ${line}`)].map((line) => `    ${printable(line)}\n`).join(""));
}

function list(data: SiteData, { json, all }: { json?: boolean; all?: boolean }): void {
  const replies = allReplies(data);
  if (json) return void printJson(replies);
  const waiting = replies.filter(({ state }) => state === "pending");
  (all ? replies : waiting).forEach(printReply);
  const approved = replies.filter(({ state }) => state === "approved").length;
  note(`${waitingText(waiting.length)}, and ${approved} approved${approved > 0 && !all ? "; --all shows those" : ""}.`);
  if (!showsReplies(data.edition.settings))
    note("Replies are off. Set `comments = true` under [replies] in inkhook.toml.");
}

function approve({ app }: SiteData, ids: number[]): void {
  createModeration(app).approve(ids);
  note(`Approved ${ids.join(", ")}.`);
}

function remove(ids: number[], { pending }: { pending?: boolean }, command: Command): Promise<void> {
  if (ids.length > 0 === Boolean(pending)) command.error("error: give the replies' ids, or --pending");
  return withSiteData(command, ({ app }) => {
    const moderation = createModeration(app);
    note(`Deleted ${plural(pending ? moderation.removePending() : moderation.remove(ids), "reply", "replies")}.`);
  });
}

async function answer(id: number, words: string[], _: unknown, command: Command): Promise<void> {
  const text = words.length > 0 ? words.join(" ") : await readAll(process.stdin);
  await withSiteData(command, ({ app, edition: { settings } }) =>
    note(`Answered with reply ${createModeration(app).answer(id, settings.author || settings.title, text)}.`),
  );
}

function block({ app }: SiteData, what: string): void {
  const moderation = createModeration(app);
  const count = /^\d+$/.test(what) ? moderation.blockSender(Number(what)) : moderation.blockText(what);
  note(`Blocked, and deleted ${plural(count, "reply", "replies")}.`);
}

function listBlocks({ app }: SiteData): void {
  const blocks = createModeration(app).blocks();
  printTable(blocks.map(({ id, label }) => [String(id), printable(label)]));
  note(`${plural(blocks.length, "block")}.`);
}

function unblock({ app }: SiteData, id: number): void {
  createModeration(app).unblock(id);
  note("Unblocked.");
}

const exportAll = (data: SiteData, { csv }: { csv?: boolean }) =>
  csv ? process.stdout.write(toCsv(CSV_COLUMNS, allReplies(data))) : printJson(allReplies(data));

async function importFile(file: string, { owner }: { owner?: string }, command: Command): Promise<void> {
  if (file !== "-" && !existsSync(file)) throw new UserError(`there is no file ${file}; name the export's file`);
  // The file is opened before root switches to the site's owner, who may not be able to read it.
  const input = file === "-" ? process.stdin : createReadStream("", { fd: openSync(file, "r") });
  const work = async ({ app, edition }: SiteData) => {
    const { added, known, unmatched } = await importReplies(app, edition, readReplies(input, file), owner);
    print(`Imported ${plural(added, "reply", "replies")}${known > 0 ? `; ${known} had been imported before` : ""}.`);
    for (const [address, count] of unmatched)
      note(printable(`No entry is at ${readableUrl(address)}, which has ${plural(count, "reply", "replies")}.`));
    if (unmatched.size > 0) note("Add each of these URLs to the `aliases` of its entry, push, and import again.");
    if (!showsReplies(edition.settings))
      note("They will be shown when `comments = true` is set under [replies] in inkhook.toml.");
  };
  await withSiteData(command, work, true);
}

export function define(replies: Command): void {
  replies
    .command("list", { isDefault: true })
    .description("Shows the replies that are waiting.")
    .option("--all", "also show approved replies")
    .option("--json", "print all replies as JSON")
    .action(onSite(list));
  replies
    .command("approve")
    .description("Approves replies, which appear on their pages immediately.")
    .argument("<ID...>", "an id from `replies list`", idList)
    .action(onSite(approve));
  replies
    .command("delete")
    .description("Deletes replies. Answers to them are kept under a placeholder.")
    .argument("[ID...]", "an id from `replies list`", idList)
    .option("--pending", "delete all replies that are waiting")
    .action(remove);
  replies
    .command("answer")
    .description("Approves a reply, and answers it as the blog's author.")
    .argument("<ID>", "the reply", anId)
    .argument("[TEXT...]", "Markdown; by default, standard input")
    .action(answer);
  replies
    .command("block")
    .description(
      "Blocks a reply's sender, a word or a host, and deletes the matching unapproved replies, likes and shares.",
    )
    .argument("<WHAT>", "a reply's id, a word or a host")
    .action(onSite(block));
  replies.command("blocks").description("Lists what is blocked.").action(onSite(listBlocks));
  replies
    .command("unblock")
    .description("Removes a block.")
    .argument("<ID>", "an id from `replies blocks`", anId)
    .action(onSite(unblock));
  replies
    .command("import")
    .description(
      "Imports comments from a WordPress or Disqus export, or from `replies export`. It is safe to run again.",
    )
    .argument("<FILE>", "the export, which may be gzipped; - reads standard input")
    .option("--owner <NAME>", "mark comments by this name as the blog author's")
    .action(importFile);
  replies
    .command("export")
    .description("Prints every reply as JSON, which `replies import` reads.")
    .option("--csv", "print CSV instead")
    .action(onSite(exportAll));
}
