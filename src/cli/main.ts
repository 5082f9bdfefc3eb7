#!/usr/bin/env node
import { Command, CommanderError, Option } from "commander";
import { codeOf, DISK_FULL, isDiskFull, messageOf, UserError } from "../support/errors.js";
import { packageVersion } from "../support/paths.js";
import { NoSiteError } from "./no-site.js";

/** Only the command in hand is loaded, so that each starts quickly. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  init: () => import("./init.js"),
  serve: () => import("./serve.js"),
  check: () => import("./check.js"),
  adopt: () => import("./adopt.js"),
  preview: () => import("./preview.js"),
  new: () => import("./new.js"),
  key: () => import("./key.js"),
  paste: () => import("./paste.js"),
  status: () => import("./status.js"),
  log: () => import("./log.js"),
  reindex: () => import("./reindex.js"),
  rollback: () => import("./rollback.js"),
  purge: () => import("./purge.js"),
  backup: () => import("./backup.js"),
  restore: () => import("./restore.js"),
  export: () => import("./export.js"),
  service: () => import("./service.js"),
  hook: () => import("./hook.js"),
};

// Inside a hook git has set these for its own repository, and they would mislead the git that we run.
for (const name of Object.keys(process.env)) {
  if (/^GIT_(?:DIR|WORK_TREE|INDEX_FILE|PREFIX|NAMESPACE|COMMON_DIR|QUARANTINE_PATH|.*OBJECT_DIRECTOR.*)$/.test(name))
    delete process.env[name];
  else if (name.startsWith("INKHOOK_") && process.env[name] === "") delete process.env[name];
}
// A reader that has had enough, such as `head`, or a log on a full disk, is no reason to crash.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE" && stream === process.stdout) process.exitCode = 1;
  });
}

const program = new Command("inkhook")
  .description("A blog engine and paste bin: git push, and the post is live.")
  .version(packageVersion())
  .addOption(new Option("--site <DIR>", "the site's directory").env("INKHOOK_SITE").default("./site"))
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();

const words = process.argv.slice(2);

/** `init` is the wrong advice where there is a site already, only somewhere else. */
async function withBestAdvice(error: unknown): Promise<unknown> {
  if (!(error instanceof NoSiteError) || program.getOptionValueSource("site") !== "default") return error;
  return (await import("../ops/missing-site.js")).siteElsewhere(process.cwd(), words) ?? error;
}

try {
  const named = words.find((word, at) => !word.startsWith("-") && words[at - 1] !== "--site") ?? "";
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (name === named || !Object.hasOwn(COMMANDS, named)) (await load()).register(program);
  }
  await program.parseAsync();
} catch (thrown) {
  const error = await withBestAdvice(thrown);
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    const isExpected = error instanceof UserError || codeOf(error) !== "";
    const text = isDiskFull(error)
      ? DISK_FULL
      : isExpected || !(error instanceof Error)
        ? messageOf(error)
        : error.stack;
    process.stderr.write(`inkhook: ${text}\n`, () => process.exit(1));
  }
}
