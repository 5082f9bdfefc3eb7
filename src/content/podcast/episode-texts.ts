import { formatSize } from "../../support/sizes.js";
import { decodeText, type TextHints } from "../decode.js";
import { MAX_POST_BYTES } from "../limits.js";
import { ContentError } from "../problems.js";
import { type Chapter, parseChapters } from "./chapters.js";
import type { Passage } from "./passages.js";

export const TEXT_FILES = ["chapters", "transcript"] as const;
export type TextFile = (typeof TEXT_FILES)[number];

/** What an episode's chapters and transcript files say. */
export interface EpisodeTexts {
  chapters?: Chapter[];
  transcript?: Passage[];
  /** What is wrong with each file, as the end of a sentence that begins with its name. */
  faults?: Partial<Record<TextFile, string>>;
}

/** Any other file, such as a PDF, stays a link. */
export const isReadable = (role: TextFile, path: string): boolean =>
  (role === "chapters" ? /\.json$/i : /\.(?:vtt|srt|json|txt|text|html?)$/i).test(path);

/** A file that is still to be written has nothing to show, and nothing wrong with it. */
const PLACEHOLDER = /^(?:WEBVTT|\{\s*\}|)$/;

/** `bytes` is undefined for a file that is over the limit. */
export async function readEpisodeText(
  role: TextFile,
  path: string,
  bytes: Buffer | undefined,
  hints: TextHints,
): Promise<EpisodeTexts> {
  try {
    if (!bytes) throw new ContentError(`it is over the limit of ${formatSize(MAX_POST_BYTES)}`);
    const { text, findings } = decodeText(bytes, hints);
    if (PLACEHOLDER.test(text.trim())) return {};
    const faults = findings[0] && { [role]: "is not UTF-8, so some letters may be wrong; save it as UTF-8" };
    if (role === "chapters") return { chapters: parseChapters(text), faults };
    // The server imports this file too, and needs no parser.
    const { parseTranscript } = await import("./transcript.js");
    return { transcript: parseTranscript(text, path), faults };
  } catch (thrown) {
    if (!(thrown instanceof ContentError)) throw thrown;
    return { faults: { [role]: `is only linked, and not shown on the page, because ${thrown.message}` } };
  }
}

/** A body's own text has no line breaks, so one separates it from the text that search also finds. */
export const ownText = (text: string): string => text.split("\n", 1)[0] ?? "";

export function withSpokenText(text: string, { chapters = [], transcript = [] }: EpisodeTexts): string {
  const spoken = transcript.map(({ speaker, text: said }) => (speaker ? `${speaker}: ${said}` : said));
  return `${ownText(text)}\n${[...chapters.map(({ title }) => title), ...spoken].join(" ")}`;
}
