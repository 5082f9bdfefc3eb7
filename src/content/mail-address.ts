import { domainToASCII } from "node:url";

/** RFC 6531, section 3.3. Many scripts write their vowels as marks, and Persian and Sinhala need the joiners. */
const ATOM = /^(?:[\p{L}\p{M}\p{N}#$&'*+/=?^_`{|}~-]|\p{Join_Control})+$/u;
const DOMAIN = /^(?:(?:[a-z0-9](?:[a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]*[a-z0-9]|localhost)$/;

/** Returns one plain address with its domain in lower-case ASCII, or null. Quotes, comments and routes are rejected. */
export function cleanAddress(text: string): string | null {
  const [local = "", written = "", ...more] = text.trim().normalize().split("@");
  const domain = /^(?:[\p{L}\p{M}\p{N}.。-]|\p{Join_Control}){1,200}$/u.test(written) ? domainToASCII(written) : "";
  return more.length === 0 &&
    local.length <= 64 &&
    local.split(".").every((atom) => ATOM.test(atom)) &&
    DOMAIN.test(domain)
    ? `${local}@${domain}`
    : null;
}

/** Reads `me@example.org`, or `Name <me@example.org>`. */
export function readMailbox(text: string): { name: string; address: string } | null {
  const [, name = "", written = text] = /^([^<>\p{Cc}]*)<([^<>]*)>\s*$/u.exec(text) ?? [];
  const address = cleanAddress(written);
  return address ? { name: name.trim().replace(/^"(.*)"$/, "$1"), address } : null;
}

/** Normalises an address to its mailbox: ignores case, a tag after a plus, and Gmail's dots. */
export function mailboxOf(address: string): string {
  const [local = "", domain = ""] = address.toLowerCase().split("@");
  const bare = local.replace(/\+.*/, "");
  return /^(?:gmail|googlemail)\.com$/.test(domain) ? `${bare.replaceAll(".", "")}@gmail.com` : `${bare}@${domain}`;
}
