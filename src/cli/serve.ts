import cluster from "node:cluster";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { becomeOwner } from "../ops/owner.js";
import { setupOf } from "../ops/setup/record.js";
import { refuseUnfinished } from "../ops/site.js";
import type { ServeOptions } from "../server/options.js";
import { runPrimary } from "../server/primary.js";
import { runWorker } from "../server/worker.js";
import { DAY, MINUTE, parseDuration } from "../support/durations.js";
import { UserError } from "../support/errors.js";
import { MB } from "../support/sizes.js";
import { suitSmallMachine } from "../support/v8-flags.js";
import { type MailFlags, mailOptionsOf } from "./mail-flags.js";
import { NoSiteError } from "./no-site.js";
import { isFolder, size, webUrl, wholeNumber } from "./shared.js";
import { siteOf, usualSiteOf } from "./site-option.js";

const ON = /^(?:on|true|yes|1)$/i;
const OFF = /^(?:off|false|no|0)$/i;

function onOrOff(text: string): boolean {
  if (!ON.test(text) && !OFF.test(text)) throw new InvalidArgumentError("Enter on or off.");
  return ON.test(text);
}

const proxyCount = (text: string) =>
  ON.test(text) || OFF.test(text) ? Number(ON.test(text)) : wholeNumber(0, 9)(text);

function delay(text: string): number {
  const time = text === "0" ? 0 : parseDuration(text.trim());
  if (time <= 7 * DAY) return Math.round(time);
  throw new InvalidArgumentError("Enter a time such as 0s, 10min or 2h, up to 7d.");
}

function rate(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Enter a number such as 10, or 0.05 for 180 an hour.");
}

type ServeFlags = Omit<ServeOptions, "site" | "isLocalPreview"> &
  MailFlags & { announceDelay: number; replica?: boolean };

function flag(flags: string, help: string, parse?: (text: string) => unknown): Option {
  const option = new Option(flags, help);
  option.env(`INKHOOK_${option.name().toUpperCase().replaceAll("-", "_")}`);
  return parse ? option.argParser(parse) : option;
}

const resolveOne = (path: string) => resolve(path);

const OPTIONS = [
  flag("--host <HOST>", "address to listen on").default("127.0.0.1"),
  flag("--port <PORT>", "port to listen on; 0 picks a free port", wholeNumber(0, 65_535)).default(3000),
  flag("--url <URL>", "the site's public address, instead of `url` in inkhook.toml", webUrl),
  flag("--tree <DIR>", "serve a folder that your own hook checks out, instead of the repository", resolveOne),
  flag("--pid-file <FILE>", "also write the process id to this file", resolveOne),
  flag("--workers <N>", "the number of processes that serve requests", wholeNumber(1, 64)).default(1),
  flag("--ready-fd <N>", "write a newline to this descriptor, and close it, when ready", wholeNumber(1, 1023)),
  flag("--trust-proxy [N]", "trust X-Forwarded-For from N proxies", proxyCount).preset("1").default(0, "off"),
  flag("--rate-limit <on|off>", "rate-limit expensive requests per client", onOrOff).default(true, "on"),
  flag("--max-paste <SIZE>", "the maximum size of a paste", size).default(100 * MB, "100MB"),
  flag("--paste-quota <SIZE>", "the maximum total size of all pastes", size),
  flag("--max-cache <SIZE>", "the maximum size of the copied and resized files in cache/ (default: 1GB)", size),
  flag("--access-log <FILE>", "append a combined-format log here; - is stdout"),
  flag("--allow-private-fetch [on|off]", "let the server fetch from private and loopback addresses", onOrOff).preset(
    "on",
  ),
  flag("--announce-delay <TIME>", "how long a new entry waits before it is sent to followers", delay).default(
    10 * MINUTE,
    "10min",
  ),
  flag(
    "--smtp <URL>",
    "the mail server, as smtp://host or smtps://user:password@host; use the environment variable if it has a password",
  ),
  flag("--smtp-rate <N>", "the maximum number of emails per second", rate).default(50),
  flag("--dkim-key <FILE>", "sign mail with this RSA key"),
  flag("--dkim-selector <NAME>", "the selector of the DKIM key in DNS").default("inkhook"),
  flag("--replica [on|off]", "send no announcements or mail, because another server sends them", onOrOff).preset("on"),
];

async function serve({ smtp, ...flags }: ServeFlags, command: Command): Promise<void> {
  const options: ServeOptions = {
    ...flags,
    site: flags.tree ? siteOf(command) : usualSiteOf(command),
    isLocalPreview: false,
  };
  const { site, tree } = options;
  suitSmallMachine();
  if (cluster.isWorker) return runWorker(options);
  const mail = mailOptionsOf({ smtp, ...flags });
  if (!flags.replica) options.outbox = { delay: flags.announceDelay, mail };
  if (tree && !isFolder(tree)) throw new UserError(`--tree ${tree} is not a folder; make it first`);
  refuseUnfinished(site);
  if (!tree && !existsSync(site.repo)) throw new NoSiteError(site);
  // Any other site may be served by root on purpose, for port 80.
  if (setupOf(site.root)) becomeOwner(site);
  await runPrimary(options);
}

export function define(command: Command): void {
  command
    .description("Runs the server in the foreground. SIGHUP reindexes; SIGTERM finishes the current work and exits.")
    .action(serve);
  for (const option of OPTIONS) command.addOption(option);
}
