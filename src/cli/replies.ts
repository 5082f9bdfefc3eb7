import { createReadStream, existsSync, openSync } from "node:fs";
import { text as readAll } from "node:stream/consumers";
import type { Command } from "commander";
import { showsReplies } from "../content/settings/features.js";
import { createReplyStore } from "../db/replies.js";
import { readReplies } from "../import/replies.js";
import { type DescribedReply, describeReply, waitingText } from "../replies/describe.js";
import { importReplies } from "../replies/import.js";
import { createModeration, type Moderation } from "../replies/moderation.js";
import { toCsv } from "../support/csv.js";
import { UserError } from "../support/errors.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { anId, idList, note, print, printTable } from "./shared.js";
import { type SiteData, withSiteData } from "./site-data.js";

const CSV_COLUMNS = ["id", "state", "kind", "entry", "author", "site", "url", "text", "date", "parent", "owner"];

function allReplies({ app, edition }: SiteData): DescribedReply[] {
  const store = createReplyStore(app);
  return store.all().map((reply) => describeReply(edition, store, reply));
}

const moderate = (command: Command, work: (moderation: Moderation, data: SiteData) => string) =>
  withSiteData(command, (data) => note(work(createModeration(data.app), data)));

function printReply({ id, state, kind, entry, author, site, url, text, date, parent, owner }: DescribedReply): void {
  const where = `${kind} on ${readableUrl(entry)}${parent ? `, to ${parent}` : ""}`;
  print(printable(`${id}  ${state}  ${where}  ${utcMinute(Date.parse(date))}`));
  if (state === "deleted") return void print("");
  const who = [owner ? `${author} (you)` : author, site, url].filter(Boolean).join("  ");
  print([who, ...text.split("\n").map((line) => `> ${line}`)].map((line) => `    ${printable(line)}\n`).join(""));
}

const printJson = (data: SiteData) => print(JSON.stringify(allReplies(data), null, 2));

function list(data: SiteData, all: boolean): void {
  const replies = allReplies(data);
  const waiting = replies.filter(({ state }) => state === "pending");
  (all ? replies : waiting).forEach(printReply);
  const approved = replies.filter(({ state }) => state === "approved").length;
  note(`${waitingText(waiting.length)}, and ${approved} approved${approved > 0 && !all ? "; --all shows those" : ""}.`);
  if (!showsReplies(data.edition.settings))
    note("Replies are off. Set `comments = true` under [replies] in inkhook.toml.");
}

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

export function register(program: Command): void {
  const replies = program.command("replies").description("moderate, import and export comments and mentions");
  replies
    .command("list", { isDefault: true })
    .description("Shows the replies that are waiting.")
    .option("--all", "also show approved replies")
    .option("--json", "print all replies as JSON")
    .action(({ json, all = false }: { json?: boolean; all?: boolean }, command: Command) =>
      withSiteData(command, json ? printJson : (data) => list(data, all)),
    );
  replies
    .command("approve")
    .description("Approves replies, which appear on their pages immediately.")
    .argument("<ID...>", "an id from `replies list`", idList)
    .action((given: number[], _, command: Command) =>
      moderate(command, (moderation) => {
        moderation.approve(given);
        return `Approved ${given.join(", ")}.`;
      }),
    );
  replies
    .command("delete")
    .description("Deletes replies. Answers to them are kept under a placeholder.")
    .argument("[ID...]", "an id from `replies list`", idList)
    .option("--pending", "delete all replies that are waiting")
    .action((given: number[], { pending }: { pending?: boolean }, command: Command) => {
      if (given.length > 0 === Boolean(pending)) command.error("error: give the replies' ids, or --pending");
      return moderate(
        command,
        (moderation) =>
          `Deleted ${plural(pending ? moderation.removePending() : moderation.remove(given), "reply", "replies")}.`,
      );
    });
  replies
    .command("answer")
    .description("Approves a reply, and answers it as the blog's author.")
    .argument("<ID>", "the reply", anId)
    .argument("[TEXT...]", "Markdown; by default, standard input")
    .action(async (id: number, words: string[], _, command: Command) => {
      const text = words.length > 0 ? words.join(" ") : await readAll(process.stdin);
      await moderate(command, (moderation, { edition: { settings } }) => {
        return `Answered with reply ${moderation.answer(id, settings.author || settings.title, text)}.`;
      });
    });
  replies
    .command("block")
    .description(
      "Blocks a reply's sender, a word or a host, and deletes the matching unapproved replies, likes and shares.",
    )
    .argument("<WHAT>", "a reply's id, a word or a host")
    .action((what: string, _, command: Command) =>
      moderate(command, (moderation) => {
        const count = /^\d+$/.test(what) ? moderation.blockSender(Number(what)) : moderation.blockText(what);
        return `Blocked, and deleted ${plural(count, "reply", "replies")}.`;
      }),
    );
  replies
    .command("blocks")
    .description("Lists what is blocked.")
    .action((_, command: Command) =>
      moderate(command, (moderation) => {
        const blocks = moderation.blocks();
        printTable(blocks.map(({ id, label }) => [String(id), printable(label)]));
        return `${plural(blocks.length, "block")}.`;
      }),
    );
  replies
    .command("unblock")
    .description("Removes a block.")
    .argument("<ID>", "an id from `replies blocks`", anId)
    .action((id: number, _, command: Command) =>
      moderate(command, (moderation) => {
        moderation.unblock(id);
        return "Unblocked.";
      }),
    );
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
    .action(({ csv }: { csv?: boolean }, command: Command) =>
      withSiteData(command, (data) =>
        csv ? process.stdout.write(toCsv(CSV_COLUMNS, allReplies(data))) : printJson(data),
      ),
    );
}
