import { isUtf8 } from "node:buffer";
import { lazyPackage } from "../support/lazy.js";
import { ContentError, type Finding, warning } from "./problems.js";

// It loads its tables, and builds each codec, on first use.
const iconv = lazyPackage<{ decode(bytes: Buffer, encoding: string): string }>("iconv-lite", ({ decode }) =>
  decode(Buffer.alloc(0), "windows-1252"),
);

/** Turns a text file, however it was saved, into a string with `\n` line ends. */
export function decodeText(bytes: Buffer): { text: string; findings: Finding[] } {
  const findings: Finding[] = [];
  const text = decodeBytes(bytes, findings)
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
  if ((text.slice(0, 4096).match(/\0/g)?.length ?? 0) > 8) {
    throw new ContentError("this is not a text file; save it as UTF-8, or give it another extension");
  }
  // U+FDD0 and U+FDD1 are noncharacters, which the renderer uses as its own markers.
  return { text: text.replace(/[\0\uFDD0\uFDD1]/g, "\uFFFD"), findings };
}

function decodeBytes(bytes: Buffer, findings: Finding[]): string {
  const wide = wideEncoding(bytes);
  if (wide) return iconv().decode(bytes, wide);
  if (isUtf8(bytes)) return bytes.toString("utf8");

  // Line by line, because old files often hold UTF-8 with a few pasted Windows quotes.
  const lines = bytes.toString("latin1").split("\n");
  const first = lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
  findings.push(warning(first + 1, "the encoding is not UTF-8, so it was read as Windows-1252; save it as UTF-8"));
  return lines.map(decodeMixedLine).join("\n");
}

function decodeMixedLine(line: string): string {
  return line.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, "latin1");
    return isUtf8(bytes) ? bytes.toString("utf8") : iconv().decode(bytes, "windows-1252");
  });
}

function wideEncoding(bytes: Buffer): string | null {
  const mark = bytes.toString("hex", 0, 4);
  if (mark === "fffe0000") return "utf-32le";
  if (mark === "0000feff") return "utf-32be";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  // With no byte-order mark, UTF-16 shows itself by a zero beside each ASCII character.
  if (/^(?:(?!00)..00){2}$/.test(mark)) return "utf-16le";
  if (/^(?:00(?!00)..){2}$/.test(mark)) return "utf-16be";
  return null;
}
