import { Command, Option } from "commander";
import { packageVersion } from "../support/paths.js";

interface CommandModule {
  /** The command's line in the program's help. A command without one is hidden. */
  summary?: string;
  load(): Promise<{ define(command: Command): void }>;
}

const COMMANDS: Record<string, CommandModule> = {
  init: { summary: "create a site, and print its git remote", load: () => import("./init.js") },
  setup: { summary: "set up this machine to serve a blog", load: () => import("./setup.js") },
  serve: { summary: "run the server in the foreground", load: () => import("./serve.js") },
  check: { summary: "read a blog or one file as a push would", load: () => import("./check.js") },
  adopt: { summary: "keep the URLs and feed ids of a blog's old site", load: () => import("./adopt.js") },
  import: { summary: "turn a WordPress or Ghost export into a blog's folder", load: () => import("./import.js") },
  preview: { summary: "preview a folder in the browser, reloading on save", load: () => import("./preview.js") },
  new: { summary: "create the file for a new post", load: () => import("./new.js") },
  key: { summary: "add, list and revoke keys, one for each device", load: () => import("./key.js") },
  paste: { summary: "upload files or stdin, and print the URLs", load: () => import("./paste.js") },
  replies: { summary: "moderate, import and export comments and mentions", load: () => import("./replies.js") },
  outbox: { summary: "show, send or cancel announcements to followers", load: () => import("./outbox.js") },
  followers: { summary: "list fediverse followers, or block a server", load: () => import("./followers.js") },
  subscribers: {
    summary: "list, import and export the newsletter's subscribers",
    load: () => import("./subscribers.js"),
  },
  stats: { summary: "show views, referrers and subscribers", load: () => import("./stats.js") },
  status: { summary: "show what is live", load: () => import("./status.js") },
  doctor: { summary: "find problems with a site, and show how to fix them", load: () => import("./doctor.js") },
  log: { summary: "list the publishes", load: () => import("./log.js") },
  reindex: { summary: "publish whatever is not yet live", load: () => import("./reindex.js") },
  rollback: { summary: "make an earlier publish live", load: () => import("./rollback.js") },
  purge: { summary: "permanently erase commits that are no longer on any branch", load: () => import("./purge.js") },
  backup: { summary: "write the whole site to an archive, or to restic", load: () => import("./backup.js") },
  restore: { summary: "restore a site from a backup", load: () => import("./restore.js") },
  export: { summary: "write the public site as static files", load: () => import("./export.js") },
  service: {
    summary: "print or write the configuration for a service manager or a proxy",
    load: () => import("./service.js"),
  },
  help: { summary: "show a command's help", load: () => import("./help.js") },
  hook: { load: () => import("./hook.js") },
};

/** Lists every command, but loads only those that `isWanted` selects, so that the program starts quickly. */
export async function createProgram(isWanted = (_name: string) => true): Promise<Command> {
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
  for (const [name, { summary = "", load }] of Object.entries(COMMANDS)) {
    const command = program.command(name, { hidden: !summary }).summary(summary).description(summary);
    if (isWanted(name)) (await load()).define(command);
  }
  // The arguments of a command that is not loaded are unknown, so the list of commands shows only names.
  return program.configureHelp({ ...program.configureHelp(), subcommandTerm: (command) => command.name() });
}
