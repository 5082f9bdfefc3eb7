import { Parser } from "htmlparser2";
import { SLOT_END, SLOT_START } from "../marker-characters.js";

/** An embed in a note, with the ids of the headings and blocks that it is part of. */
export interface NoteEmbed {
  url: string;
  within: string[];
}

interface Span {
  id: string;
  tag: string;
  start: number;
  end: number;
}

export const NOTE_MARKER = new RegExp(`${SLOT_START}note ([^${SLOT_END}]*)${SLOT_END}`, "g");

const levelOf = (tag: string) => Number(/^h([1-6])$/.exec(tag)?.[1] ?? 0);

/** Where each element with an id is. A heading's span runs to the next heading that is not below it. */
function spansIn(html: string): Span[] {
  const spans: Span[] = [];
  const elements: (Span | undefined)[] = [];
  let headings: (Span & { depth: number })[] = [];
  function endHeadings(ends: (heading: (typeof headings)[number]) => boolean): void {
    for (const heading of headings.filter(ends)) heading.end = parser.startIndex;
    headings = headings.filter((heading) => !ends(heading));
  }
  const parser: Parser = new Parser(
    {
      onopentag(tag, { id, class: className }) {
        const depth = elements.length;
        if (className === "footnotes-sep") endHeadings(() => true);
        if (levelOf(tag)) endHeadings((other) => other.depth >= depth && levelOf(other.tag) >= levelOf(tag));
        const span = id ? { id: id.normalize(), tag, depth, start: parser.startIndex, end: html.length } : undefined;
        if (span) spans.push(span);
        if (span && levelOf(tag)) headings.push(span);
        elements.push(levelOf(tag) ? undefined : span);
      },
      onclosetag(_, isImplied) {
        const span = elements.pop();
        if (span && !isImplied) span.end = parser.endIndex + 1;
        endHeadings(({ depth }) => depth > elements.length);
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(html);
  return spans;
}

/** The stored HTML of one heading's section, or of one block. Empty if there is none with this id. */
export function sectionOf(html: string, id: string): string {
  const span = spansIn(html).find((one) => one.id === id);
  const section = span ? html.slice(span.start, span.end) : "";
  return span?.tag === "li" ? `<ul>${section}</ul>` : section;
}

export function embedsIn(html: string): NoteEmbed[] {
  const found = [...html.matchAll(NOTE_MARKER)];
  const spans = found.length > 0 ? spansIn(html) : [];
  return found.map(({ 1: url = "", index }) => ({
    url,
    within: spans.filter(({ start, end }) => start <= index && index < end).map(({ id }) => id),
  }));
}
