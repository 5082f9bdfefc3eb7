import { Parser } from "htmlparser2";
import { collapseSpaces } from "../../support/text.js";
import { ContentError } from "../problems.js";
import { parseCaptions } from "./captions.js";
import { secondsOf } from "./clock.js";
import { jsonItems, textIn } from "./json-items.js";
import { asParagraphs, joinText, type Passage } from "./passages.js";

const BLOCK = /^(?:p|div|br|li|d[dt]|tr|h[1-6]|blockquote|section|article|pre)$/;
const UNSEEN = /^(?:title|script|style|template|nav|rp)$/;

/** The podcast namespace's `startTime` and `body`, or Whisper's `start` and `text`. */
const fromJson = (text: string): Passage[] =>
  jsonItems(text, "segments").map((item) => ({
    start: secondsOf(item.startTime ?? item.start),
    speaker: textIn(item.speaker) || undefined,
    text: textIn(item.body ?? item.text),
  }));

/** Takes only the text. In the podcast namespace's HTML, a `<cite>` and a `<time>` come before each paragraph. */
function fromHtml(html: string): Passage[] {
  const passages: Passage[] = [];
  const open: string[] = [];
  const nothing = { cite: "", time: "", text: "", isSpeaker: false };
  let found = { ...nothing };
  function endBlock(opensNext = false): void {
    // A `<cite>` may also be the title of a work that begins a sentence, or the source of a quotation.
    const hasColon = /[:：]\s*$/.test(found.cite) || /^\s*[:：]/.test(found.text);
    if (found.cite) found.isSpeaker ||= hasColon || (opensNext && !found.text.trim());
    const text = collapseSpaces(found.isSpeaker ? found.text.replace(/^\s*[:：]/, "") : found.cite + found.text);
    if (!text) return;
    const speaker = (found.isSpeaker && collapseSpaces(found.cite).replace(/[:：]$/, "")) || undefined;
    passages.push({ start: secondsOf(found.time), speaker, text });
    found = { ...nothing };
  }
  /** Only a time in the recording is a label. A day or a year is a part of the text. */
  function endTime(): void {
    if (found.time.includes(":") && secondsOf(found.time) !== undefined) found.isSpeaker ||= found.cite !== "";
    else found = { ...found, time: "", text: found.text + found.time };
  }
  new Parser({
    onopentag(tag) {
      if (BLOCK.test(tag)) endBlock(true);
      const isLabel = (tag === "cite" || tag === "time") && !found[tag] && !found.text.trim();
      if (isLabel || UNSEEN.test(tag)) open.push(tag);
      else if (tag === "rt") found.text += "(";
    },
    ontext(text) {
      const within = open.at(-1) ?? "text";
      if (within === "cite" || within === "time" || within === "text") found[within] += text;
    },
    onclosetag(tag) {
      if (open.at(-1) === tag && open.pop() === "time") endTime();
      if (BLOCK.test(tag)) endBlock();
      else if (tag === "td" || tag === "th") found.text += " ";
      else if (tag === "rt") found.text += ")";
    },
  }).end(html);
  endBlock();
  return passages;
}

/** Empty lines separate paragraphs. In a file that has none, each line is one. */
function fromText(text: string): Passage[] {
  const lines = text.trim().split("\n").map(collapseSpaces);
  const paragraphs = lines.includes("") ? lines.join("\n").split(/\n{2,}/) : lines;
  return paragraphs.map((paragraph) => ({ text: paragraph.split("\n").reduce(joinText, "") }));
}

function parse(text: string, path: string): Passage[] {
  // Captions are often saved under another extension.
  if (/\.(?:vtt|srt)$/i.test(path) || /^(?:WEBVTT|\d+\s+\d[\d:.,]* *-->)/.test(text.trimStart()))
    return asParagraphs(parseCaptions(text));
  if (/\.json$/i.test(path)) return asParagraphs(fromJson(text));
  return /\.html?$/i.test(path) ? fromHtml(text) : fromText(text);
}

/** Reads a transcript as paragraphs of plain text. */
export function parseTranscript(text: string, path: string): Passage[] {
  const paragraphs = parse(text, path).filter((paragraph) => paragraph.text);
  if (paragraphs.length === 0) throw new ContentError("it has no text");
  return paragraphs;
}
