import { isSeamless } from "../render/rules/unspaced.js";

/** A piece of a transcript, as plain text. */
export interface Passage {
  /** Seconds. */
  start?: number;
  speaker?: string;
  text: string;
}

/** A paragraph of this length ends with its sentence. At three times the length it ends anyway. */
const PARAGRAPH_LENGTH = 400;
const SENTENCE_END = /[.!?…。！？؟।]["'”’»」)]?$/;
/** SRT has no field for the speaker, so a name and a colon begin the text. */
const NAMED = /^(?:\p{Lu}[\p{L}\d.'’-]{0,30} ?){1,3}\d{0,2}: /u;

export const joinText = (before: string, after: string): string =>
  before + (!before || isSeamless(before.slice(-3), after.slice(0, 2)) ? "" : " ") + after;

/** Joins captions, which hold a few words each, into paragraphs. A speaker is named only when it changes. */
export function asParagraphs(captions: Passage[]): Passage[] {
  const paragraphs: Passage[] = [];
  let speaking: string | undefined;
  for (const { start, speaker = speaking, text } of captions.filter((caption) => caption.text)) {
    const last = paragraphs.at(-1);
    const length = last?.text.length ?? 0;
    const isFull = length > PARAGRAPH_LENGTH * (SENTENCE_END.test(last?.text.slice(-2) ?? "") ? 1 : 3);
    if (last && !isFull && speaker === speaking && !NAMED.test(text)) last.text = joinText(last.text, text);
    else paragraphs.push({ start, ...(speaker !== speaking && { speaker }), text });
    speaking = speaker;
  }
  return paragraphs;
}
