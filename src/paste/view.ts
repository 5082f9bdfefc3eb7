import { open } from "node:fs/promises";
import { extname } from "node:path";
import { decodeText } from "../content/decode.js";
import { decodeAs } from "../content/encodings.js";
import { highlight, splitLines } from "../content/render/highlight.js";
import type { Paste } from "../db/pastes.js";
import type { PasteView } from "../pages/paste/pages.js";
import { mapWithDeadline } from "../support/deadline.js";
import { orElse } from "../support/errors.js";
import { escapeHtml } from "../support/text.js";
import { charsetOf, DEFAULT_CHARSET } from "./charset.js";
import { terminalLines } from "./terminal.js";

const MAX_BYTES = 256 * 1024;
const MAX_LINES = 5000;
const MAX_HIGHLIGHTED = 64 * 1024;
const HIGHLIGHT_DEADLINE_MS = 250;

/** Prepares the start of a paste for display. The cost is bounded whatever the paste's size. */
export async function viewOf(paste: Paste, path: string): Promise<PasteView> {
  const [family] = paste.contentType.split("/");
  const media = family === "image" || family === "audio" || family === "video" ? family : null;
  const text = family === "text" ? await readStart(path, paste.contentType) : null;
  if (text === null) return { lines: null, isCut: false, media };

  const lines = text.replace(/\n$/, "").split("\n");
  const shown = lines.slice(0, MAX_LINES);
  const name = paste.name.includes(".") ? paste.name : (paste.originalName ?? "");
  const html = isTerminalOutput(text)
    ? terminalLines(shown)
    : splitLines(colour(shown.join("\n"), extname(name).slice(1) || name));
  return { lines: html, isCut: paste.size > MAX_BYTES || lines.length > MAX_LINES, media };
}

/** Detects escape sequences or overwritten lines. A file with only carriage returns is old Mac text. */
const isTerminalOutput = (text: string) => text.includes("\x1b") || (/\r[^\r\n]/.test(text) && text.includes("\n"));

async function readStart(path: string, contentType: string): Promise<string | null> {
  const handle = await open(path, "r");
  const { buffer, bytesRead } = await handle
    .read(Buffer.alloc(MAX_BYTES), 0, MAX_BYTES, 0)
    .finally(() => handle.close());
  const bytes = inUnicode(buffer.subarray(0, bytesRead), contentType.replace(/.*charset=/, ""));
  // decodeText would turn each state of a progress bar into a line.
  if (!contentType.endsWith("utf-16") && isTerminalOutput(bytes.toString("latin1"))) return bytes.toString();
  return orElse(null, () => decodeText(bytes, null).text);
}

/** Earlier versions gave every legacy encoding the default label, so that label is rechecked. */
function inUnicode(bytes: Buffer, label: string): Buffer {
  const charset = label === DEFAULT_CHARSET ? charsetOf(bytes) : label;
  return charset.startsWith("utf-") || charset === DEFAULT_CHARSET ? bytes : Buffer.from(decodeAs(bytes, charset));
}

function colour(code: string, language: string): string {
  if (code.length > MAX_HIGHLIGHTED) return escapeHtml(code);
  return mapWithDeadline([code], HIGHLIGHT_DEADLINE_MS, (text) => highlight(text, language), escapeHtml).join("");
}
