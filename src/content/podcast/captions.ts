import { Parser } from "htmlparser2";
import { collapseSpaces } from "../../support/text.js";
import { ContentError } from "../problems.js";
import { secondsOf } from "./clock.js";
import { joinText, type Passage } from "./passages.js";

const TIMING = /^(\d[\d:.,]*)\s*-->\s*\d/;
const VOICE = /<v(?:\.[^\s<>]*)?\s([^<>]*)>/;
/** The time of one word, and the positions that SRT borrows from SubStation Alpha. */
const INLINE_CODE = /<\d[\d:.]*>|\{\\[^{}]*\}/g;

/** The tags of WebVTT and SRT. Any other `<` is speech, as in `a<b` or `<inaudible>`. */
const TAG =
  /<\/?([biusc]|em|strong|ruby|v|lang|font|span)(?:\.[^\s<>]+)?>|<(?:lang(?:\.[^\s<>]+)? [\w-]+|(?:font|span)\s+[\w-]+\s*=[^<>]*)>/gi;
const READING = /<rt(?:\.[^\s<>]+)?>([^<]*)(?:<\/rt>)?/g;

/** Some editors write tags in capitals, but `Box<U>` has no end tag. */
const withoutTags = (markup: string) =>
  markup
    .replace(INLINE_CODE, "")
    .replace(READING, "($1)")
    .replace(/<br ?\/?>/gi, " ")
    .replace(TAG, (tag, name = "") => (/^[A-Z]$/.test(name) && !markup.includes(`</${name}>`) ? tag : ""));

function plainText(markup: string): string {
  let text = "";
  const ontext = (part: string) => {
    text += part;
  };
  // The parser only decodes the entities.
  new Parser({ ontext }).end(markup.replaceAll("<", "&lt;"));
  return collapseSpaces(text);
}

interface Cue {
  start: number | undefined;
  lines: string[];
}

/** This is more lenient than a player. A transcript must not lose the words of a cue whose times are wrong or equal. */
function cuesIn(text: string): Cue[] {
  const cues: Cue[] = [];
  const written = text.split(/\r?\n/);
  const lines = written.map((line) => line.trim());
  const isVtt = text.trimStart().startsWith("WEBVTT");
  let isSpoken = false;
  for (const [at, line] of lines.entries()) {
    const start = TIMING.exec(line)?.[1];
    const startsBlock = !lines[at - 1];
    // Text may begin after a blank line, but in WebVTT a line with nothing at all ends the cue.
    const opensText = TIMING.test(lines[at - 2] ?? "") && !(isVtt && written[at - 1] === "");
    // A cue's name comes before its times. SRT's number may also follow the last cue's text directly.
    const isName = TIMING.test(lines[at + 1] ?? "") && (/^\d+$/.test(line) || (startsBlock && !opensText));
    if (start !== undefined) {
      cues.push({ start: secondsOf(start), lines: [] });
      isSpoken = true;
    } else if (startsBlock && /^(?:NOTE|STYLE|REGION|WEBVTT)(?:\s|$)/.test(line)) isSpoken = false;
    else if (isSpoken && line && !isName) cues.at(-1)?.lines.push(line);
  }
  return cues;
}

/** Reads WebVTT or SRT. Without the header and the cue settings, which only place the text, the two are the same. */
export function parseCaptions(text: string): Passage[] {
  const cues = cuesIn(text);
  if (cues.length === 0) throw new ContentError("it has no times, such as 00:00:01.000 --> 00:00:04.000");

  // YouTube's automatic captions time each word, and repeat each line as it scrolls up.
  const repeatsLines = /<\d[\d:.]*><c>/.test(text);
  let previous = "";
  function spoken(markup: string): string {
    const said = withoutTags(markup).split("\n").map(plainText).filter(Boolean);
    const fresh = repeatsLines && said[0] === previous ? said.slice(1) : said;
    previous = said.at(-1) ?? previous;
    return fresh.reduce(joinText, "");
  }
  return cues.flatMap(({ start, lines }) => {
    const [opening = "", ...voices] = lines.join("\n").split(VOICE);
    const passages: Passage[] = [{ start, text: spoken(opening) }];
    for (let at = 0; at < voices.length; at += 2)
      passages.push({ start, speaker: plainText(voices[at] ?? ""), text: spoken(voices[at + 1] ?? "") });
    return passages;
  });
}
