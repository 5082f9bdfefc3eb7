import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { type Command, InvalidArgumentError } from "commander";
import { cleanAddress } from "../content/mail-address.js";
import { createDeliveryStore, type Delivery } from "../db/deliveries.js";
import { createSubscriberStore } from "../db/subscribers.js";
import { createSubscriptions, queueMail } from "../followers/newsletter/subscriptions.js";
import { readSubscribers } from "../import/subscribers/read.js";
import { storeSubscribers } from "../import/subscribers/store.js";
import { toCsv } from "../support/csv.js";
import { UserError } from "../support/errors.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { note, print, printJson, printTable, repeated } from "./shared.js";
import { entryNamed, onSite, type SiteData, withSiteData } from "./site-data.js";

const TEST_WAIT_MS = 90_000;

function anAddress(text: string): string {
  const address = cleanAddress(text);
  if (!address) throw new InvalidArgumentError("Enter an email address, such as me@example.org.");
  return address;
}

function listed({ app }: SiteData, all = false) {
  const everyone = createSubscriberStore(app).all();
  return everyone
    .filter(({ state }) => all || state === "subscribed")
    .map(({ address, state, since }) => ({ email: address, state, since: new Date(since).toISOString() }));
}

function list(data: SiteData, { all, json }: { all?: boolean; json?: boolean }): void {
  const rows = listed(data, all);
  if (json) return void printJson(rows);
  printTable(rows.map(({ email, state, since }) => [email, state, utcMinute(Date.parse(since))]));
  note(`${plural(rows.filter(({ state }) => state === "subscribed").length, "subscriber")}.`);
}

const exportCsv = (data: SiteData, { all }: { all?: boolean }) =>
  process.stdout.write(toCsv(["email", "state", "since"], listed(data, all)));

function remove({ app }: SiteData, address: string): void {
  if (!createSubscriptions(app).remove(address))
    throw new UserError(`${printable(address)} is not a subscriber; see \`inkhook subscribers list --all\``);
  note(`Removed ${address}.`);
}

const reinstate = ({ app }: SiteData, address?: string) =>
  note(`Reinstated ${plural(createSubscriberStore(app).reinstate(address ?? null), "subscriber")}.`);

function importFile(file: string, { ignoreColumn }: { ignoreColumn?: string[] }, command: Command): Promise<void> {
  const { found, unread, unreadDates } = readSubscribers(readFileSync(file === "-" ? 0 : file), file, ignoreColumn);
  return withSiteData(command, async ({ app }) => {
    const counts = await storeSubscribers(app, found);
    print(
      `Imported ${plural(counts.added, "subscriber")}. Left out: ${counts.left} who had unsubscribed, and ${counts.known} known already.`,
    );
    if (unread.length > 0)
      note(
        `${plural(unread.length, "row has", "rows have")} no address that can be read: ${unread.slice(0, 20).join(", ")}.`,
      );
    const undated = found.filter(({ since }) => since === undefined).length - unreadDates.length;
    if (counts.added > 0 && undated > 0)
      note(
        `${plural(undated, "row has", "rows have")} no date of subscribing, so today's date was used. To correct that, put the dates in a column named "subscribed_at" and import the file again.`,
      );
    const [first] = unreadDates;
    if (first)
      note(
        printable(
          `${plural(unreadDates.length, "date is", "dates are")} unreadable or ambiguous, such as "${first.cell}" under ${first.heading} in row ${first.row}, so today's date was used. To correct that, write them as YYYY-MM-DD and import the file again.`,
        ),
      );
  });
}

async function mailTest({ app, edition, isServerRunning }: SiteData, address: string, url?: string): Promise<void> {
  if (!edition.settings.newsletter)
    throw new UserError('the newsletter is off; set from = "blog@example.org" under [newsletter] in inkhook.toml');
  if (!isServerRunning) throw new UserError("mail is sent by the server, which is not running; start it");
  const entry = url ? entryNamed(edition, url) : edition.catalog.list({ kind: "post", limit: 1 })[0];
  if (!entry) throw new UserError("there is no post to send yet; publish one");
  const store = createDeliveryStore(app);
  const id = queueMail(app, address, { is: "test", entry: entry.identity });
  const isUntried = (delivery?: Delivery) => delivery?.state === "waiting" && delivery.error === null;
  const end = Date.now() + TEST_WAIT_MS;
  while (Date.now() < end && isUntried(store.find(id))) await setTimeout(100);
  const { state, error } = store.find(id) ?? {};
  if (state === "sent") return print(`The SMTP server accepted the mail for ${address}.`);
  store.end(id, "skipped");
  throw new UserError(`the mail was not sent: ${printable(error ?? "the server's log says why")}`);
}

export function define(subscribers: Command): void {
  subscribers
    .command("list", { isDefault: true })
    .description("Lists the subscribers.")
    .option("--all", "also list unconfirmed, unsubscribed and rejected addresses")
    .option("--json", "print JSON")
    .action(onSite(list));
  subscribers
    .command("import")
    .description("Imports subscribers from a CSV export of Ghost, Substack, Buttondown or Mailchimp. It sends no mail.")
    .argument("<FILE>", "CSV with an `email` column; - is standard input")
    .option("--ignore-column <NAME>", "ignore this column when deciding who is subscribed; may be repeated", repeated)
    .action(importFile);
  subscribers
    .command("export")
    .description("Prints the subscribers as CSV.")
    .option("--all", "also export those who are not subscribed")
    .action(onSite(exportCsv));
  subscribers.command("remove").description("Erases an address.").argument("<ADDRESS>").action(onSite(remove));
  subscribers
    .command("reinstate")
    .description("Resubscribes addresses that the SMTP server rejected, in case that was a mistake.")
    .argument("[ADDRESS]", "reinstate only this address", anAddress)
    .action(onSite(reinstate));
  subscribers
    .command("test")
    .description("Mails one post to one address, as subscribers would get it.")
    .argument("<ADDRESS>", "your email address", anAddress)
    .argument("[URL]", "the post; by default the newest")
    .action(onSite(mailTest));
}
