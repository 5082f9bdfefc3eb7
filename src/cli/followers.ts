import type { Command } from "commander";
import { createFollowerStore } from "../db/followers.js";
import { accountOf } from "../pages/fediverse.js";
import { createModeration } from "../replies/moderation.js";
import { plural, printable, utcMinute } from "../support/text.js";
import { note, printTable } from "./shared.js";
import { onSite, type SiteData } from "./site-data.js";

function list({ app, edition }: SiteData): void {
  const all = createFollowerStore(app).all();
  const account = accountOf(edition);
  printTable(all.map(({ actor, since }) => [printable(actor), utcMinute(since)]));
  if (account) note(`@${account} has ${plural(all.length, "follower")}.`);
  else note('The fediverse is off. Set handle = "blog" under [fediverse] in inkhook.toml.');
}

function block({ app }: SiteData, host: string): void {
  const store = createFollowerStore(app);
  const before = store.count();
  createModeration(app).blockText(host);
  note(`Blocked, and dropped ${plural(before - store.count(), "follower")}.`);
}

export function define(followers: Command): void {
  followers
    .command("list", { isDefault: true })
    .description("Lists the accounts that follow the blog.")
    .action(onSite(list));
  followers
    .command("block")
    .description(
      "Blocks a server, and removes its followers and unapproved replies. `replies unblock` removes the block.",
    )
    .argument("<HOST>")
    .action(onSite(block));
}
