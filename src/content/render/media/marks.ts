import { SLOT_END, SLOT_START } from "../../marker-characters.js";
import { marker } from "../markers.js";

/**
 * How media are shown depends on the files and on the place, so stored HTML only encloses them in markers. What is
 * between the markers is complete without them.
 */
export type MediaMark =
  /** Around an `<img>` that is not in a link. */
  | "zoom"
  /** Around a paragraph of pictures. */
  | "gallery"
  /** Around a link to a video on another site. */
  | "embed";

export const marked = (mark: MediaMark, html: string): string =>
  marker("media", mark) + html + marker("media", `/${mark}`);

const ANY_MARK = new RegExp(`${SLOT_START}media [^${SLOT_END}]*${SLOT_END}`, "g");

export const withoutMediaMarks = (html: string): string => html.replace(ANY_MARK, "");

/** Replaces each piece of HTML that has this mark. */
export function replaceMarked(html: string, mark: MediaMark, replace: (inner: string) => string): string {
  const pair = new RegExp(`${marker("media", mark)}(.*?)${marker("media", `/${mark}`)}`, "gs");
  return html.replace(pair, (_, inner: string) => replace(inner));
}

const MARKER = `${SLOT_START}[^${SLOT_END}]*${SLOT_END}`;
/** Any text up to one of these characters. It matches in runs, because a data: URL may be megabytes long. */
const withMarkers = (ends: string) => `[^${ends}${SLOT_START}]*(?:${MARKER}[^${ends}${SLOT_START}]*)*`;

/** The pattern of a start tag in stored HTML. A marker holds its URL unescaped, so it may contain `>`. */
export const startTag = (name: string): string => `<${name}(?=[\\s>])${withMarkers("<>")}>`;

const ATTRIBUTE = new RegExp(` ([^\\s="]+)="(${withMarkers('"')})"`, "g");

/** The attributes of a tag that the renderer wrote. The values are still escaped, and may be markers. */
export const storedAttributes = (tag: string): Map<string, string> =>
  new Map([...tag.matchAll(ATTRIBUTE)].map(([, name = "", value = ""]) => [name, value]));

const URL_MARKER = new RegExp(`${SLOT_START}(?:src|url) ([^${SLOT_END}]*)${SLOT_END}`);

/** The first URL in some stored HTML, as the author wrote it. */
export const writtenUrlIn = (html: string): string | undefined => URL_MARKER.exec(html)?.[1];

/** One picture of a gallery, with the link or the marks around it. */
export const GALLERY_ITEM = `${startTag("a")}${startTag("img")}</a>|${marker("media", "zoom")}${startTag("img")}${marker("media", "/zoom")}|${startTag("img")}`;
