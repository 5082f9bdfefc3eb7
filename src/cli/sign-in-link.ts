import type { Command } from "commander";
import { renderUnicodeCompact } from "uqr";
import { hasAdmin, hasEditor } from "../content/settings/features.js";
import { createKeyStore } from "../db/keys.js";
import { createPassStore, LIFETIMES } from "../db/passes.js";
import { idOf, type KeyScope } from "../keys/format.js";
import { addKey } from "../keys/keyring.js";
import { MINUTE } from "../support/durations.js";
import { UserError } from "../support/errors.js";
import { printable, shellQuote } from "../support/text.js";
import { note, print } from "./shared.js";
import { type SiteData, withSiteData } from "./site-data.js";

/** The code's blocks are its light parts, so the colours are set for terminals with any theme. */
const whiteOnBlack = (line: string) => (process.stderr.isTTY ? `\x1b[97;40m${line}\x1b[0m` : line);

const canSignIn = (scopes: string[]) => scopes.includes("write") || scopes.includes("admin");

function requireAddress({ edition, isServerRunning }: SiteData): void {
  if (!isServerRunning && !edition.settings.url)
    throw new UserError("the site's address is unknown; start the server, or set `url` in inkhook.toml");
}

function showLink({ app, edition }: SiteData, keyId: string, scopes: string[]): void {
  const { settings } = edition;
  const link = `${edition.absolute("/-/admin/sign-in")}?link=${createPassStore(app).issue("link", keyId)}`;
  note(renderUnicodeCompact(link, { border: 2 }).split("\n").map(whiteOnBlack).join("\n"));
  note(`Scan the code, or open this link. It works once, within ${LIFETIMES.link / MINUTE} minutes.\n${link}`);
  if (!/^(?:https:|http:\/\/(?:localhost|127\.0\.0\.1|\[::1\])[:/])/.test(link))
    note("A browser can sign in only over HTTPS, or at localhost; see docs/admin.md.");
  if (!hasEditor(settings) && (scopes.includes("write") || !hasAdmin(settings)))
    note("The editor is off. To switch it on, push an inkhook.toml with:\n[editor]\nenabled = true");
}

const keyNamed = ({ app }: SiteData, name: string) =>
  createKeyStore(app)
    .list(Date.now())
    .find((key) => key.name === name);

/** Only the key goes to stdout, as without `--qr`. */
export async function addKeyWithLink(command: Command, name: string, scopes: KeyScope[]): Promise<void> {
  await withSiteData(command, async (data) => {
    if (canSignIn(keyNamed(data, name)?.scopes.split(",") ?? []))
      throw new UserError(
        `there is a key named ${name} already; choose another name, or sign in with that key: inkhook key link ${shellQuote(name)}`,
      );
    if (!canSignIn(scopes))
      throw new UserError("--qr signs in to the admin pages, which needs --scope write, admin or write,admin");
    requireAddress(data);
    const key = await addKey(createKeyStore(data.app), name, scopes);
    print(key);
    showLink(data, idOf(key) ?? "", scopes);
  });
}

export async function linkKey(command: Command, name: string): Promise<void> {
  await withSiteData(command, async (data) => {
    const key = keyNamed(data, name);
    if (!key) throw new UserError(`there is no key named ${printable(name)}; \`inkhook key list\` shows them`);
    const scopes = key.scopes.split(",");
    if (!canSignIn(scopes))
      throw new UserError(
        `${name} cannot open the admin pages; make a key that can: inkhook key add NAME --scope write,admin --qr`,
      );
    requireAddress(data);
    showLink(data, key.id, scopes);
  });
}
