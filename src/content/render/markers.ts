import { SLOT_END, SLOT_START } from "../marker-characters.js";

/**
 * A body is rendered once for its bytes, but where its links lead depends on the rest of the site and on who asks
 * (page, feed or preview). So the stored HTML holds a marker wherever the parser found one of these.
 */
export type Slot =
  /** A URL inside an attribute. */
  | "url"
  /** The URL of an `<img>`, or of a video's poster. */
  | "src"
  /** A placeholder for a picture's size and srcset. */
  | "picture"
  /** A placeholder for its srcset alone, because the author gave a size. */
  | "sized"
  /** Another note's text, by its URL. */
  | "note"
  /** The start or the end of a gallery, a photo or a video; see media/marks.ts. */
  | "media"
  /** The link to a heading, whose id this holds. */
  | "anchor"
  /** A diagram: its key, and its text alternative. */
  | "diagram"
  /** One of the theme's words, by its key. */
  | "word"
  /** The start or the end of a shortcode that is run later; see deferred-calls.ts. */
  | "call"
  /** Where the excerpt ends. */
  | "more";

/** An attribute of a link whose text is to be the title of the entry that it leads to. */
export const TITLED = "data-inkhook-titled";

const MARKER = new RegExp(`${SLOT_START}(\\w+) ([^${SLOT_END}]*)${SLOT_END}`, "g");

export function marker(slot: Slot, value = ""): string {
  return `${SLOT_START}${slot} ${value.replaceAll(SLOT_START, "").replaceAll(SLOT_END, "")}${SLOT_END}`;
}

export function fillMarkers(html: string, fill: (slot: Slot, value: string) => string): string {
  return html.replace(MARKER, (_, slot: Slot, value: string) => fill(slot, value));
}
