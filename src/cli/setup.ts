import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { isRoot } from "../ops/owner.js";
import { isPlainUrl } from "../ops/proxy-hosts.js";
import { DEFAULT_NAME, isSiteName } from "../ops/setup/names.js";
import type { Plan } from "../ops/setup/plan.js";
import { planRemoval, planSetup, type SetupOptions } from "../ops/setup/plan-setup.js";
import { PROXIES, readSetup, readSetups, setupNames } from "../ops/setup/record.js";
import { USUAL_RETENTION } from "../ops/setup/restic.js";
import { FIRST_KEY } from "../ops/setup/site-steps.js";
import { codeOf, UserError } from "../support/errors.js";
import { printable, shellQuote } from "../support/text.js";
import { note, print, webUrl, wholeNumber } from "./shared.js";
import { isSiteNamed, listSites, siteOf } from "./site-option.js";

type SetupFlags = SetupOptions & { name?: string; remove?: boolean; dryRun?: boolean };

function publicUrl(text: string): string {
  const url = webUrl(/^[a-z0-9-]+(?:\.[a-z0-9-]+)+(?:\/|$)/i.test(text) ? `https://${text}` : text);
  if (isPlainUrl(url)) return url;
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

function siteName(text: string): string {
  if (isSiteName(text)) return text;
  throw new InvalidArgumentError(
    'Enter up to 24 lowercase letters, digits and hyphens, such as podcast. The first must be a letter, and the last word cannot be "backup" or "restic".',
  );
}

/** Without --name, the flags must identify a site, unless the machine has only the default one. */
function namesMeant(given: SetupOptions): string[] {
  const setups = readSetups();
  if (setups.every(({ name }) => name === DEFAULT_NAME)) return [DEFAULT_NAME];
  if (Object.values(given).every((value) => value === undefined)) return setups.map(({ name }) => name);
  const match = setups.find(({ site, url }) => (given.site ? site === given.site : url === given.url));
  if (match) return [match.name];
  throw new UserError(`say which site to change, or give a new --name for a new site:${listSites("--name", setups)}`);
}

async function carryOut({ steps, advice }: Plan, dryRun: boolean): Promise<void> {
  if (steps.length > 0) print(`Setup ${dryRun ? "would" : "will"}:`);
  for (const { says } of steps) print(`  ${printable(says)}`);
  for (const { says, run } of dryRun ? [] : steps) {
    const slow = setTimeout(() => note(`Still working: ${printable(says)}`), 3000);
    await Promise.resolve()
      .then(run)
      .finally(() => clearTimeout(slow));
  }
  for (const line of advice) print(`\n${line}`);
}

async function remove(name: string | undefined, dryRun: boolean): Promise<void> {
  const setup = name === undefined ? undefined : readSetup(name);
  if (setup) return carryOut(planRemoval(setup), dryRun);
  const setups = readSetups();
  if (setups.length === 0) throw new UserError("no site is set up on this machine, so there is nothing to remove");
  const why = name === undefined ? "--remove needs the site's name" : `no site is named ${name}`;
  throw new UserError(`${why}; choose one:${listSites("--name", setups)}`);
}

async function setUpSite(name: string, given: SetupOptions, dryRun: boolean): Promise<void> {
  const keys: string[] = [];
  const plan = await planSetup(name, given, (key) => keys.push(key));
  const { setup, steps } = plan;
  if (steps.length === 0) print(`${setup.url} is set up already.`);
  await carryOut(plan, dryRun);
  if (dryRun) return;

  const choice = setupNames().length > 1 ? ` --site ${name}` : "";
  print(
    `\n${steps.length > 0 ? "Done. " : ""}On your laptop, run:\n\n  git clone ${shellQuote(`${setup.url}/-/git`)} blog\n`,
  );
  if (keys[0]) print(`Give git any user name, and this key as the password. It is shown only now:\n\n  ${keys[0]}\n`);
  else print(`Its password is a key. For a new one: inkhook key add ${FIRST_KEY}-2 --scope paste,push${choice}\n`);
  print(`\`inkhook doctor${choice}\` checks that ${setup.url} reaches this server.`);
  if (choice)
    print(`This machine has several sites, so give${choice} to the other commands too, also in your scripts.`);

  // The `old_urls` of a backup could not be read before it was restored.
  if (!given.from && !given.fromRestic) return;
  const rest = await planSetup(name, {}, () => {});
  if (String(rest.setup.oldUrls) === String(setup.oldUrls)) return;
  print("\nThe site has old addresses.");
  await carryOut({ ...rest, advice: rest.advice.filter((line) => !plan.advice.includes(line)) }, dryRun);
}

async function setUp({ name, remove: removes, dryRun = false, ...flags }: SetupFlags, command: Command): Promise<void> {
  if (!dryRun && !isRoot())
    throw new UserError("setup creates a user and a service, so run it with sudo; --dry-run shows what it would do");
  process.umask(0o022);
  try {
    const given = { ...flags, site: isSiteNamed(command) ? plainPath(siteOf(command).root) : undefined };
    if (removes) {
      if (Object.keys(flags).length > 0) throw new UserError("--remove takes only --name and --dry-run");
      const found = given.site && readSetups().find(({ site }) => site === given.site);
      if (name && found && found.name !== name)
        throw new UserError(`--name ${name} and --site ${given.site} are different sites; give only --name`);
      return await remove(name ?? (found ? found.name : undefined), dryRun);
    }
    const names = name ? [name] : namesMeant(given);
    for (const [index, each] of names.entries()) {
      if (names.length > 1) print(`${index > 0 ? "\n" : ""}The site ${each}:`);
      await setUpSite(each, given, dryRun);
    }
  } catch (error) {
    if (isRoot() || codeOf(error) !== "EACCES") throw error;
    throw new UserError("setup must read files that you cannot access, so run it with sudo, even for --dry-run");
  }
}

export function define(command: Command): void {
  command
    .description(
      "Creates the user, the site, the service, log rotation, a daily backup, the proxy's configuration and a first key. " +
        "It can be run again, remembers its flags, and never overwrites a file that it did not write. The site is /var/lib/inkhook/site unless --site names another. " +
        "With --name, it sets up one more site, for which the user, the units and the folders are called inkhook-NAME.",
    )
    .option("--name <NAME>", `the site to add or change; one without a name is called ${DEFAULT_NAME}`, siteName)
    .option("--url <URL>", "the blog's public address", publicUrl)
    .option("--forget-url <URL>", "stop serving an earlier address", (url, earlier: string[] = []) => [
      ...earlier,
      publicUrl(url),
    ])
    .addOption(new Option("--empty", "start with an empty repository, to push an existing blog to").conflicts("from"))
    .option("--from <REPO>", "start with a clone of REPO, or with a backup")
    .addOption(
      new Option("--from-restic", "start with the latest snapshot in the repository that restic.env names").conflicts([
        "from",
        "empty",
      ]),
    )
    .addOption(
      new Option("--snapshot <ID>", "with --from-restic, another snapshot")
        .implies({ fromRestic: true })
        .conflicts(["from", "empty"]),
    )
    .addOption(new Option("--proxy <KIND>", "the reverse proxy (default: the one that is installed)").choices(PROXIES))
    .option(
      "--port <PORT>",
      "the port that Inkhook listens on, behind the proxy (default: 3000; for a named site, a free one)",
      wholeNumber(1024, 65_535),
    )
    .option("--user <NAME>", "the user to run as (default: inkhook)", userName)
    .option("--backups <DIR>", "where the daily backups go (default: /var/backups/inkhook)", plainPath)
    .option(
      "--restic",
      "also back up daily to the repository that restic.env names, in /etc/inkhook or /etc/inkhook/sites/NAME",
    )
    .option("--no-restic", "stop the daily backups with restic");
  for (const [period, count] of Object.entries({ ...USUAL_RETENTION, yearly: "none" }))
    command.option(
      `--keep-${period} <N>`,
      `how many ${period} snapshots restic keeps (default: ${count})`,
      wholeNumber(1, 10_000),
    );
  command
    .option("--remove", "stop serving the site that --name gives; its data and backups are kept")
    .option("--dry-run", "show what would be done, without changing anything")
    .action(setUp);
}
