import { randomInt } from "node:crypto";
import { HttpError } from "../support/errors.js";

const ALPHABET = "abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";

/** 16 characters of 57: 93 bits. */
export function randomName(original: string | null): string {
  const extension = /(?<=.)(?:\.tar)?\.[a-z0-9+]{1,12}$/i.exec(original ?? "")?.[0] ?? "";
  return Array.from({ length: 16 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("") + extension;
}

export function chosenName(written: string): string {
  const name = written.trim().normalize();
  if (/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(name) && Buffer.byteLength(name) <= 200) return name;
  throw new HttpError(400, "That name cannot be used; give up to 200 bytes, with no slash and no dot at the start");
}

export function originalName(written: string | undefined): string | null {
  const name = (written ?? "").split(/[/\\]/).at(-1) ?? "";
  const clean = name
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "")
    .trim()
    .slice(-255)
    .toWellFormed()
    .normalize();
  return clean === "" || clean === "-" || /^\.+$/.test(clean) ? null : clean;
}
