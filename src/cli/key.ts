import { type Command, InvalidArgumentError } from "commander";
import { type KeyScope, SCOPES } from "../keys/format.js";
import { addKey } from "../keys/keyring.js";
import { withKeys } from "../ops/app-db.js";
import { UserError } from "../support/errors.js";
import { printable, utcMinute } from "../support/text.js";
import { note, print, printTable } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

function keyName(text: string): string {
  if (/^[^\p{Cc}\s][^\p{Cc}]{0,63}$/u.test(text)) return text;
  throw new InvalidArgumentError("Enter a name of 1 to 64 characters, such as laptop.");
}

function scopeList(text: string, earlier: KeyScope[] = []): KeyScope[] {
  const names = text.split(",").map((name) => name.trim());
  if (!names.every((name) => SCOPES.includes(name as KeyScope)))
    throw new InvalidArgumentError(`The scopes are ${SCOPES.join(", ")}.`);
  return SCOPES.filter((scope) => names.includes(scope) || earlier.includes(scope));
}

export function define(key: Command): void {
  key
    .command("add")
    .description("Creates a key and prints it once. Only its bcrypt hash is stored.")
    .argument("<NAME>", "the device that will use the key", keyName)
    .option("--scope <SCOPES>", `what the key may do: any of ${SCOPES.join(",")} (default: paste)`, scopeList)
    .option("--qr", "also print a one-time link that signs a browser in, with its QR code")
    .action(async (name: string, { scope = ["paste"], qr }: { scope?: KeyScope[]; qr?: true }, command: Command) => {
      if (qr) await (await import("./sign-in-link.js")).addKeyWithLink(command, name, scope);
      else await withKeys(existingSiteOf(command), async (keys) => print(await addKey(keys, name, scope)));
    });
  key
    .command("link")
    .description("Prints a new one-time link that signs a browser in with an existing key, and its QR code.")
    .argument("<NAME>")
    .action(async (name: string, _, command: Command) => (await import("./sign-in-link.js")).linkKey(command, name));
  key
    .command("list")
    .description("Lists the keys and IndieAuth tokens, with their scopes, last use and number of pastes.")
    .action((_, command: Command) =>
      withKeys(existingSiteOf(command), (keys) => {
        const all = keys.list(Date.now());
        if (all.length === 0) return note("There are no keys. Make one with: inkhook key add NAME");
        const hasTokens = all.some(({ issuedBy }) => issuedBy);
        const rows = all.map(({ name, scopes, createdAt, usedAt, pastes, issuedBy }) => [
          name,
          scopes,
          utcMinute(createdAt),
          usedAt ? utcMinute(usedAt) : "never",
          String(pastes),
          all.find(({ id }) => id === issuedBy)?.name ?? "",
        ]);
        printTable([["NAME", "SCOPES", "CREATED", "LAST USED", "PASTES", hasTokens ? "APPROVED BY" : ""], ...rows]);
      }),
    );
  key
    .command("revoke")
    .description("Revokes a key and the tokens that it approved, even while the server runs. Its pastes are kept.")
    .argument("<NAME>")
    .action((name: string, _, command: Command) =>
      withKeys(existingSiteOf(command), (keys) => {
        const revoked = keys.revoke(name, Date.now());
        if (revoked.length === 0)
          throw new UserError(`there is no key named ${printable(name)}; \`inkhook key list\` shows them`);
        note(`Revoked ${name}.`);
        const tokens = revoked.filter((other) => other !== name).sort();
        if (tokens.length > 0) note(`Also revoked the tokens that it approved: ${tokens.join(", ")}.`);
      }),
    );
}
