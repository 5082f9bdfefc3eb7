import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { InitOptions } from "../ops/create-site.js";
import { isRoot } from "../ops/owner.js";
import { completeSetup, planSetup } from "../ops/setup/plan-setup.js";
import { PROXIES, type Setup } from "../ops/setup/record.js";
import { FIRST_KEY } from "../ops/setup/site-steps.js";
import { codeOf, UserError } from "../support/errors.js";
import { printable, shellQuote } from "../support/text.js";
import { note, print, webUrl, wholeNumber } from "./shared.js";
import { isSiteNamed, siteOf } from "./site-option.js";

type SetupFlags = Partial<Setup> & InitOptions & { dryRun?: boolean };

function publicUrl(text: string): string {
  const url = webUrl(/^[a-z0-9-]+(?:\.[a-z0-9-]+)+(?:\/|$)/i.test(text) ? `https://${text}` : text);
  // The URL is written into the proxy's configuration, so special characters are refused.
  if (/^https?:\/\/(?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?(?:\/[\w.~%@+-]+)*$/.test(url)) return url;
  throw new InvalidArgumentError("Enter a simple URL, such as https://example.org or https://example.org/blog.");
}

function userName(text: string): string {
  if (/^[a-z_][a-z0-9_.-]{0,31}$/i.test(text)) return text;
  throw new InvalidArgumentError("Enter a user name, such as inkhook.");
}

/** logrotate cannot escape these characters. */
function plainPath(path: string): string {
  if (!/[\p{Cc}"\\*?[]/u.test(path)) return resolve(path);
  throw new UserError(`${printable(path)} has a quote, a backslash or a wildcard in it; choose a path without these`);
}

async function prepare(flags: SetupFlags, command: Command, onKey: (key: string) => void) {
  try {
    const setup = completeSetup({ ...flags, site: isSiteNamed(command) ? plainPath(siteOf(command).root) : undefined });
    return { setup, ...(await planSetup(setup, flags, onKey)) };
  } catch (error) {
    if (isRoot() || codeOf(error) !== "EACCES") throw error;
    throw new UserError("setup must read files that you cannot access, so run it with sudo, even for --dry-run");
  }
}

async function setUp(flags: SetupFlags, command: Command): Promise<void> {
  if (!flags.dryRun && !isRoot())
    throw new UserError("setup creates a user and a service, so run it with sudo; --dry-run shows what it would do");
  process.umask(0o022);
  const keys: string[] = [];
  const { setup, steps, advice } = await prepare(flags, command, (key) => keys.push(key));

  print(steps.length === 0 ? `${setup.url} is set up already.` : `Setup ${flags.dryRun ? "would" : "will"}:`);
  for (const { says } of steps) print(`  ${printable(says)}`);
  for (const { says, run } of flags.dryRun ? [] : steps) {
    const slow = setTimeout(() => note(`Still working: ${printable(says)}`), 3000);
    await Promise.resolve()
      .then(run)
      .finally(() => clearTimeout(slow));
  }
  for (const line of advice) print(`\n${line}`);
  if (flags.dryRun) return;

  print(
    `\n${steps.length > 0 ? "Done. " : ""}On your laptop, run:\n\n  git clone ${shellQuote(`${setup.url}/-/git`)} blog\n`,
  );
  if (keys[0]) print(`Give git any user name, and this key as the password. It is shown only now:\n\n  ${keys[0]}\n`);
  else print(`Its password is a key. For a new one: inkhook key add ${FIRST_KEY}-2 --scope paste,push\n`);
  print(`\`inkhook doctor\` checks that ${setup.url} reaches this server.`);
}

export function register(program: Command): void {
  program
    .command("setup")
    .summary("set up this machine to serve a blog")
    .description(
      "Creates the user, the site, the service, log rotation, a daily backup, the proxy's configuration and a first key. " +
        "It can be run again, remembers its flags, and never overwrites a file that it did not write. The site is /var/lib/inkhook/site unless --site names another.",
    )
    .option("--url <URL>", "the blog's public address", publicUrl)
    .addOption(new Option("--empty", "start with an empty repository, to push an existing blog to").conflicts("from"))
    .option("--from <REPO>", "start with a clone of REPO, or with a backup")
    .addOption(new Option("--proxy <KIND>", "the reverse proxy (default: the one that is installed)").choices(PROXIES))
    .option(
      "--port <PORT>",
      "the port that Inkhook listens on, behind the proxy (default: 3000)",
      wholeNumber(1024, 65_535),
    )
    .option("--user <NAME>", "the user to run as (default: inkhook)", userName)
    .option("--backups <DIR>", "where the daily backups go (default: /var/backups/inkhook)", plainPath)
    .option("--dry-run", "show what would be done, without changing anything")
    .action(setUp);
}
