import { Command, Option } from "commander";
import { packageVersion } from "../support/paths.js";

/** Only the requested command is loaded, so that it starts quickly. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  init: () => import("./init.js"),
  setup: () => import("./setup.js"),
  serve: () => import("./serve.js"),
  check: () => import("./check.js"),
  adopt: () => import("./adopt.js"),
  import: () => import("./import.js"),
  preview: () => import("./preview.js"),
  new: () => import("./new.js"),
  key: () => import("./key.js"),
  paste: () => import("./paste.js"),
  replies: () => import("./replies.js"),
  outbox: () => import("./outbox.js"),
  followers: () => import("./followers.js"),
  subscribers: () => import("./subscribers.js"),
  stats: () => import("./stats.js"),
  status: () => import("./status.js"),
  doctor: () => import("./doctor.js"),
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

/** Registers the named command, or all commands if the name is unknown. */
export async function createProgram(named = ""): Promise<Command> {
  const program = new Command("inkhook")
    .description("A blog engine and paste bin: git push, and the post is live.")
    .version(packageVersion())
    .addOption(
      new Option("--site <DIR>", "the site's directory, or the name that setup gave it")
        .env("INKHOOK_SITE")
        .default("./site", "./site, or else the only site that setup created"),
    )
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (name === named || !Object.hasOwn(COMMANDS, named)) (await load()).register(program);
  }
  return program;
}
