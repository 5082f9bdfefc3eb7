import { isAscii, isUtf8 } from "node:buffer";
import { decodeAs, fits, guessEncoding, isEncoding, WESTERN } from "./encodings.js";
import { SLOT_END, SLOT_START } from "./marker-characters.js";
import { ContentError, type Finding, warning } from "./problems.js";

const RESERVED = new RegExp(`[\0${SLOT_START}${SLOT_END}]`, "g");

/** The site's hints for files that are not UTF-8. A file's own `lang` or `encoding` overrides them. */
export interface TextHints {
  language?: string;
  encoding?: string;
}

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/**
 * Turns a text file, however it was saved, into a string with `\n` line ends.
 * With null for `hints`, an old encoding is taken to be Western, which spares the detector's memory.
 */
export function decodeText(bytes: Buffer, hints: TextHints | null = {}): { text: string; findings: Finding[] } {
  const findings: Finding[] = [];
  const decoded = decodeBytes(bytes, hints, findings);
  const text = decoded.text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
  if (hasManyZeros(text))
    throw new ContentError("this is not a text file; save it as UTF-8, or give it another extension");
  // The renderer's own marker characters must not come from the source.
  return { text: text.replace(RESERVED, "\uFFFD"), findings };
}

const hasManyZeros = (text: string) => (text.slice(0, 4096).match(/\0/g)?.length ?? 0) > 8;

/** The text as it was saved, and the encoding of most of it. */
export function decodeBytes(
  bytes: Buffer,
  hints: TextHints | null,
  findings: Finding[] = [],
): { text: string; encoding: string } {
  const wide = wideEncoding(bytes);
  if (wide) return { text: decodeAs(bytes, wide), encoding: wide };
  // ISO-2022-JP is all ASCII, so only its escape sequence for kanji identifies it.
  if (bytes.includes("\x1b$B") && isAscii(bytes))
    return { text: new TextDecoder("iso-2022-jp").decode(bytes), encoding: "iso-2022-jp" };
  if (isUtf8(bytes)) return { text: bytes.toString("utf8"), encoding: "utf-8" };

  const raw = bytes.toString("latin1");
  if (!hints || hasManyZeros(raw)) return { text: decodeMixed(raw), encoding: WESTERN };
  const line = raw.split("\n").findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  if (isMostlyUtf8(raw)) {
    findings.push(warning(line, `some bytes here are not UTF-8, so they were read as ${WESTERN}; type them again`));
    return { text: decodeMixed(raw), encoding: "utf-8" };
  }

  const stated = [ownValue(raw, "encoding|charset"), hints.encoding].filter((name) => name && isEncoding(name));
  const named = stated.find((name) => name && fits(bytes, name));
  if (named) return { text: decodeAs(bytes, named), encoding: named };
  const { name, rival } = guessEncoding(bytes, ownValue(raw, "lang|language|languageCode") ?? hints.language);
  const cause = stated[0] && !/^utf/i.test(stated[0]) ? `is neither UTF-8 nor ${stated[0]}` : "is not UTF-8";
  const doubt = rival ? `, though it may be ${rival}` : "";
  const fix = stated.length > 0 ? "" : `, or set encoding = "${name.toLowerCase()}" in inkhook.toml`;
  findings.push(warning(line, `the encoding ${cause}, so it was read as ${name}${doubt}; save it as UTF-8${fix}`));
  return { text: name === WESTERN ? decodeMixed(raw) : decodeAs(bytes, name), encoding: name };
}

/** Finds a key's value in front matter or settings before they are decoded. */
function ownValue(raw: string, keys: string): string | undefined {
  const head = raw.slice(0, 4096).replace(/\n(?:---|\+\+\+)\r?\n.*/s, "");
  return new RegExp(`^(?:${keys}) *[:=] *["']?([\\w-]+)`, "im").exec(head)?.[1];
}

/** Other encodings make a valid sequence only by chance, and seldom a long run of them. */
function isMostlyUtf8(raw: string): boolean {
  const highBytes = (text: string) => text.replace(/[\0-\x7f]+/g, "").length;
  return highBytes(raw.replace(UTF8_SEQUENCE, "")) * 5 < highBytes(raw) && highBytes(raw) > 12;
}

/** Old files often hold UTF-8 with a few pasted Windows quotes. */
function decodeMixed(raw: string): string {
  return raw.replace(new RegExp(`(?:${UTF8_SEQUENCE.source})+|[\\x80-\\xff]`, "g"), (run) => {
    const bytes = Buffer.from(run, "latin1");
    return isUtf8(bytes) ? bytes.toString("utf8") : decodeAs(bytes, WESTERN);
  });
}

function wideEncoding(bytes: Buffer): string | null {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000") return "utf-32le";
  if (mark === "0000feff") return "utf-32be";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  // Without a byte-order mark, UTF-16 is detected by the zero byte beside each ASCII character.
  if (/^(?:(?!00)..00){2}$/.test(mark)) return "utf-16le";
  if (/^(?:00(?!00)..){2}$/.test(mark)) return "utf-16be";
  return null;
}
