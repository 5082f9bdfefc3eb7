import { collapseSpaces } from "../../support/text.js";

/** Elements whose text is never shown as such. */
const UNSEEN = /^(?:script|style|template|noscript|iframe|object|video|audio|canvas|svg|rp|annotation|annotation-xml)$/;
/** Elements whose text is searched, but makes a poor summary. */
const NOT_PROSE = /^(?:pre|h[1-6]|table|figcaption|nav|summary|button|select|textarea|aside)$/;
const PROSE_LENGTH = 1000;

/** Collects a body's plain text and its opening prose. The caller reports each element as it opens and closes. */
export function createTextCollector() {
  const all: string[] = [];
  const prose: string[] = [];
  const readings: string[] = [];
  /** Only the open elements that affect how their text is collected. */
  const open: string[] = [];
  let proseLeft = PROSE_LENGTH;

  function leave(tag: string): void {
    if (open.includes(tag)) open.length = open.lastIndexOf(tag);
  }

  return {
    enter(tag: string): void {
      // The end tags of a ruby's parts may be left out.
      if (tag === "rt" || tag === "rp" || tag === "rb") for (const part of ["rt", "rp"]) leave(part);
      if (tag === "ruby") readings.push(" ");
      if (tag === "ruby" || tag === "rt" || UNSEEN.test(tag) || NOT_PROSE.test(tag)) open.push(tag);
    },
    leave,

    /** Markdown's inline HTML need not be closed, and then ends with its paragraph. */
    depth: () => open.length,
    leaveTo(depth: number): void {
      open.length = Math.min(depth, open.length);
    },

    add(part: string, isProse = true): void {
      if (open.length > 0 && open.some((tag) => UNSEEN.test(tag))) return;
      // A ruby annotation would split its word, so it is appended at the end.
      (open.includes("rt") ? readings : all).push(part);
      if (!isProse || proseLeft <= 0 || open.some((tag) => tag !== "ruby")) return;
      prose.push(part);
      proseLeft -= part.trim().length;
    },

    endProse(): void {
      proseLeft = 0;
    },

    body: () => collapseSpaces(all.join("")),
    readings: () => collapseSpaces(readings.join("")),
    openingProse: () => collapseSpaces(prose.join("")),
  };
}
