import type { Command } from "commander";
import { createFollowerStore } from "../db/followers.js";
import { accountOf } from "../pages/fediverse.js";
import { createModeration } from "../replies/moderation.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { note, printTable } from "./shared.js";
import { withSiteData } from "./site-data.js";

export function register(program: Command): void {
  const followers = program.command("followers").description("list fediverse followers, or block a server");
  followers
    .command("list", { isDefault: true })
    .description("Lists the accounts that follow the blog.")
    .action((_, command: Command) =>
      withSiteData(command, ({ app, edition }) => {
        const all = createFollowerStore(app).all();
        const account = accountOf(edition);
        printTable(all.map(({ actor, since }) => [printable(actor), utcMinute(since)]));
        note(
          account
            ? `@${account} has ${plural(all.length, "follower")}.`
            : 'The fediverse is off. Set handle = "blog" under [fediverse] in inkhook.toml.',
        );
      }),
    );
  followers
    .command("block")
    .description(
      "Blocks a server, and removes its followers and unapproved replies. `replies unblock` removes the block.",
    )
    .argument("<HOST>")
    .action((host: string, _, command: Command) =>
      withSiteData(command, ({ app }) => {
        const store = createFollowerStore(app);
        const before = store.count();
        createModeration(app).blockText(host);
        note(`Blocked, and dropped ${plural(before - store.count(), "follower")}.`);
      }),
    );
}
