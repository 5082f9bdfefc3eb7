import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Argument, type Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { readIndex } from "../ops/open-index.js";
import { borrowOwner, stopBorrowing } from "../ops/owner.js";
import { SERVICE_KINDS, type ServiceKind, serviceFiles } from "../ops/service.js";
import { DEFAULT_NAME } from "../ops/setup/names.js";
import { publicPortOf } from "../ops/setup/neighbours.js";
import { formerUrlAdvice, isAmong, plainOldUrls } from "../ops/setup/old-urls.js";
import { setupOf } from "../ops/setup/record.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { note, print, webUrl, wholeNumber } from "./shared.js";
import { findSite } from "./site-option.js";

interface ServiceFlags {
  out?: string;
  url?: string;
  port?: number;
  user?: string;
}

function ownerOf({ root }: SitePaths): string {
  try {
    return execFileSync("id", ["-nu", String(statSync(root).uid)], { encoding: "utf8", stdio: "pipe" }).trim();
  } catch {
    throw new UserError(`the owner of ${root} has no name; give one with --user`);
  }
}

function service(kind: ServiceKind, flags: ServiceFlags, command: Command): void {
  const site = findSite(command);
  borrowOwner(site);
  const settings = readIndex(site, (index) => createEditionStore(index).settings(LIVE));
  stopBorrowing();
  const setup = setupOf(site.root);
  const url = flags.url ?? (settings?.url || null);
  const isProxy = kind === "nginx" || kind === "caddy";
  if (!url && isProxy)
    note("The site has no `url`, so this is for example.org. Give --url, or set it in inkhook.toml.");
  const port = flags.port ?? setup?.port ?? 3000;
  const listed = isProxy ? plainOldUrls(settings?.old_urls ?? [], note) : [];
  const earlier = isProxy && url ? [...(setup?.formerUrls ?? []), ...(settings?.url ? [settings.url] : [])] : [];
  // An address with Inkhook's own port does not go through the proxy.
  const isProxied = (old: string) => publicPortOf(old) !== port;
  const former = plainOldUrls(earlier, () => {}).filter(
    (old) => url && isProxied(old) && !isAmong(old, [url, ...listed]),
  );
  for (const old of former) note(formerUrlAdvice(old));

  const passUrl = flags.url !== undefined || settings?.writtenUrl !== undefined;
  const files = serviceFiles(kind, {
    name: setup?.name ?? DEFAULT_NAME,
    site: site.root,
    user: flags.user ?? ownerOf(site),
    url,
    oldUrls: [...listed.filter(isProxied), ...former],
    passUrl,
    port,
    accessLog: join(site.root, "access.log"),
  });
  const { out } = flags;
  if (out === undefined) {
    if (files.length > 1) note("This output contains several files; use --out DIR to write them.");
    process.stdout.write(
      files.map(({ name, text }) => (files.length > 1 ? `==> ${name} <==\n${text}` : text)).join("\n"),
    );
    return;
  }
  const taken = files.map(({ name }) => join(out, name)).find(existsSync);
  if (taken) throw new UserError(`${taken} exists already; remove it first, or choose another --out`);
  for (const { name, text } of files) {
    const path = join(out, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    chmodSync(path, text.startsWith("#!") ? 0o755 : 0o644);
    print(path);
  }
}

export function define(command: Command): void {
  command
    .description("Prints working configuration for this site, or writes it into a folder. It never overwrites a file.")
    .addArgument(new Argument("<KIND>").choices(SERVICE_KINDS))
    .option("--out <DIR>", "write the files into this folder; for s6 it becomes the service directory")
    .option("--url <URL>", "the site's public address; by default its `url`", webUrl)
    .option(
      "--port <PORT>",
      "the port that Inkhook listens on; by default setup's, or else 3000",
      wholeNumber(1, 65_535),
    )
    .option("--user <NAME>", "the user to run as; by default the site's owner")
    .action(service);
}
