import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { type Command, InvalidArgumentError } from "commander";
import { cleanAddress } from "../content/mail-address.js";
import { createDeliveryStore } from "../db/deliveries.js";
import { createSubscriberStore } from "../db/subscribers.js";
import { createSubscriptions, mailboxOf, queueMail } from "../followers/newsletter/subscriptions.js";
import { readSubscribers } from "../import/subscribers.js";
import { toCsv } from "../support/csv.js";
import { UserError } from "../support/errors.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { note, print, printTable } from "./shared.js";
import { entryNamed, type SiteData, withSiteData } from "./site-data.js";

const TEST_WAIT_MS = 90_000;

function anAddress(text: string): string {
  const address = cleanAddress(text);
  if (!address) throw new InvalidArgumentError("Give an address such as me@example.org.");
  return address;
}

function listed({ app }: SiteData, all = false) {
  const everyone = createSubscriberStore(app).all();
  return everyone
    .filter(({ state }) => all || state === "subscribed")
    .map(({ address, state, since }) => ({ email: address, state, since: new Date(since).toISOString() }));
}

function importFile(file: string, _: unknown, command: Command): Promise<void> {
  const { found, unread } = readSubscribers(readFileSync(file === "-" ? 0 : file), file);
  return withSiteData(command, ({ app }) => {
    const store = createSubscriberStore(app);
    const counts = { added: 0, left: 0, known: 0 };
    store.atomically(() => {
      // Leavers first, as a file may have an address twice.
      for (const { address, hasLeft, since = Date.now() } of found.toSorted(
        (a, b) => Number(b.hasLeft) - Number(a.hasLeft),
      )) {
        const known = store.find(address);
        counts[hasLeft ? "left" : known && known.state !== "pending" ? "known" : "added"] += 1;
        if (!known) store.add(address, mailboxOf(address), hasLeft ? "unsubscribed" : "subscribed", since);
        else if (known.state === "pending" && !hasLeft) store.setState(address, "subscribed", since);
        // One who has confirmed here since then has come back.
        else if (hasLeft && known.state === "subscribed" && (!known.confirmToken || known.since <= since))
          store.setState(address, "unsubscribed", Date.now());
      }
    });
    print(
      `Imported ${plural(counts.added, "subscriber")}. Left out: ${counts.left} who had unsubscribed, and ${counts.known} known already.`,
    );
    if (unread.length > 0)
      note(
        `${plural(unread.length, "row has", "rows have")} no address that can be read: ${unread.slice(0, 20).join(", ")}.`,
      );
  });
}

async function mailTest({ app, edition, isServed }: SiteData, address: string, url?: string): Promise<void> {
  if (!edition.settings.newsletter)
    throw new UserError('the newsletter is off; set from = "blog@example.org" under [newsletter] in inkhook.toml');
  if (!isServed) throw new UserError("the server sends the mail, and it is not running; start it");
  const entry = url ? entryNamed(edition, url) : edition.catalog.list({ kind: "post", limit: 1 })[0];
  if (!entry) throw new UserError("there is no post to send yet; publish one");
  const [store, id] = [createDeliveryStore(app), queueMail(app, address, { is: "test", entry: entry.identity })];
  for (
    const end = Date.now() + TEST_WAIT_MS;
    Date.now() < end && store.find(id)?.attempts === 0 && store.find(id)?.state === "waiting";
  )
    await setTimeout(100);
  const { state, error } = store.find(id) ?? {};
  if (state === "sent") return print(`The SMTP server has taken the mail for ${address}.`);
  store.end(id, "skipped");
  throw new UserError(`it was not sent: ${printable(error ?? "the server's log says why")}`);
}

export function register(program: Command): void {
  const subscribers = program
    .command("subscribers")
    .description("list, import and export the newsletter's subscribers");
  subscribers
    .command("list", { isDefault: true })
    .description("Lists the subscribers.")
    .option("--all", "also those who have not confirmed, have left, or were refused by their server")
    .option("--json", "as JSON")
    .action(({ all, json }: { all?: boolean; json?: boolean }, command: Command) =>
      withSiteData(command, (data) => {
        const rows = listed(data, all);
        if (json) return print(JSON.stringify(rows, null, 2));
        printTable(rows.map(({ email, state, since }) => [email, state, utcMinute(Date.parse(since))]));
        note(`${plural(rows.filter(({ state }) => state === "subscribed").length, "subscriber")}.`);
      }),
    );
  subscribers
    .command("import")
    .description("Adds the subscribers in a CSV file of Ghost, Substack, Buttondown or Mailchimp. It mails nobody.")
    .argument("<FILE>", "CSV with an `email` column; - is standard input")
    .action(importFile);
  subscribers
    .command("export")
    .description("Prints the subscribers as CSV.")
    .option("--all", "also those who have left")
    .action(({ all }: { all?: boolean }, command: Command) =>
      withSiteData(command, (data) => process.stdout.write(toCsv(["email", "state", "since"], listed(data, all)))),
    );
  subscribers
    .command("remove")
    .description("Erases an address.")
    .argument("<ADDRESS>")
    .action((address: string, _, command: Command) =>
      withSiteData(command, ({ app }) => {
        if (!createSubscriptions(app).remove(address))
          throw new UserError(`${printable(address)} is no subscriber; see \`inkhook subscribers list --all\``);
        note(`Removed ${address}.`);
      }),
    );
  subscribers
    .command("reinstate")
    .description("Mails those again whom the SMTP server refused, as it may have been wrong.")
    .argument("[ADDRESS]", "only this one", anAddress)
    .action((address: string | undefined, _, command: Command) =>
      withSiteData(command, ({ app }) =>
        note(`Reinstated ${plural(createSubscriberStore(app).reinstate(address ?? null), "subscriber")}.`),
      ),
    );
  subscribers
    .command("test")
    .description("Mails one post to one address, as subscribers would get it.")
    .argument("<ADDRESS>", "yours", anAddress)
    .argument("[URL]", "the post; by default the newest")
    .action((address: string, url: string | undefined, _, command: Command) =>
      withSiteData(command, (data) => mailTest(data, address, url)),
    );
}
