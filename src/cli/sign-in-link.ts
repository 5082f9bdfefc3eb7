import type { Command } from "commander";
import { renderUnicodeCompact } from "uqr";
import { hasAdmin, hasEditor } from "../content/settings/features.js";
import { createKeyStore } from "../db/keys.js";
import { createPassStore, LIFETIMES } from "../db/passes.js";
import { idOf, type KeyScope } from "../keys/format.js";
import { addKey } from "../keys/keyring.js";
import { MINUTE } from "../support/durations.js";
import { UserError } from "../support/errors.js";
import { note, print } from "./shared.js";
import { withSiteData } from "./site-data.js";

/** The code's blocks are its light parts, so the colours are set for terminals with any theme. */
const whiteOnBlack = (line: string) => (process.stderr.isTTY ? `\x1b[97;40m${line}\x1b[0m` : line);

/** Only the key goes to stdout, as without `--qr`. */
export async function addKeyWithLink(command: Command, name: string, scopes: KeyScope[]): Promise<void> {
  if (!scopes.includes("write") && !scopes.includes("admin"))
    throw new UserError("--qr signs in to the admin pages, which needs --scope write, admin or write,admin");
  await withSiteData(command, async ({ app, edition, isServerRunning }) => {
    const { settings } = edition;
    if (!isServerRunning && !settings.url)
      throw new UserError("the site's address is unknown; start the server, or set `url` in inkhook.toml");
    const key = await addKey(createKeyStore(app), name, scopes);
    const link = `${edition.absolute("/-/admin/sign-in")}?link=${createPassStore(app).issue("link", idOf(key) ?? "")}`;
    print(key);
    note(renderUnicodeCompact(link, { border: 2 }).split("\n").map(whiteOnBlack).join("\n"));
    note(`Scan the code, or open this link. It works once, within ${LIFETIMES.link / MINUTE} minutes.\n${link}`);
    if (!/^(?:https:|http:\/\/(?:localhost|127\.0\.0\.1|\[::1\])[:/])/.test(link))
      note("A browser can sign in only over HTTPS, or at localhost; see docs/admin.md.");
    if (!hasEditor(settings) && (scopes.includes("write") || !hasAdmin(settings)))
      note("The editor is off. To switch it on, push an inkhook.toml with:\n[editor]\nenabled = true");
  });
}
