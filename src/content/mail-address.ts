import { domainToASCII } from "node:url";

const LOCAL_PART = /^[\p{L}\p{N}#$&'*+/=?^_`{|}~-]+(?:\.[\p{L}\p{N}#$&'*+/=?^_`{|}~-]+)*$/u;
const DOMAIN = /^(?:(?:[a-z0-9](?:[a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]*[a-z0-9]|localhost)$/;

/** One plain address, with its domain in lower-case ASCII, or null. Quotes, comments and routes are not taken. */
export function cleanAddress(text: string): string | null {
  const [local = "", written = "", ...more] = text.trim().normalize().split("@");
  const domain = /^[\p{L}\p{M}\p{N}.-]{1,200}$/u.test(written) ? domainToASCII(written) : "";
  return more.length === 0 && local.length <= 64 && LOCAL_PART.test(local) && DOMAIN.test(domain)
    ? `${local}@${domain}`
    : null;
}

/** Reads `me@example.org`, or `Name <me@example.org>`. */
export function readMailbox(text: string): { name: string; address: string } | null {
  const [, name = "", written = text] = /^([^<>\p{Cc}]*)<([^<>]*)>\s*$/u.exec(text) ?? [];
  const address = cleanAddress(written);
  return address ? { name: name.trim().replace(/^"(.*)"$/, "$1"), address } : null;
}
