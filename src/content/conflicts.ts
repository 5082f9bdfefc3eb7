import { countLines } from "../support/text.js";
import { error, type Finding } from "./problems.js";

/** Git writes a label after both markers. Its default length is 7, and `conflict-marker-size` makes them longer. */
const MARKER = /^(?:<{7,}|>{7,}) (\S.*)/gm;
const SEPARATOR = /^={7,}$/m;
/** A branch, a commit with its subject, or a stash. */
const GIT_LABEL = /^(?:\S+$|(?:parent of )?[\da-f]{7,}\b|Stashed changes$)/;
const MARKER_IN_HTML = /(?:&lt;|<){7} |(?:&gt;|>){7} /g;

const MESSAGE =
  "this line is left from a merge conflict; resolve the conflict and remove its markers, or put them in a code block if they are intended";

/** The offsets of the conflict markers. `>>>>>>>` needs more evidence, because it also opens a deep quotation from a mail. */
function markersIn(text: string): number[] {
  const markers = [...text.matchAll(MARKER)];
  if (markers.length === 0) return [];
  const opener = markers.find(({ index }) => text[index] === "<")?.index ?? text.length;
  const separator = SEPARATOR.exec(text)?.index ?? text.length;
  return markers
    .filter(
      ({ index, 1: label = "" }) =>
        text[index] === "<" || (separator < index && (opener < index || GIT_LABEL.test(label))),
    )
    .map(({ index }) => index);
}

function countInCodeBlocks(html: string): number {
  const code = (html.match(/<pre\b.*?<\/pre>/gs) ?? []).join("\n").replace(/<\/?[a-z][^<>]*>/gi, "");
  return code.match(MARKER_IN_HTML)?.length ?? 0;
}

/**
 * Reports the first conflict marker that is not shown as code. `html` is what the text renders to, which decides
 * that for every format and tag. `isCode` only helps to choose the line.
 */
export function findConflict(text: string, html: string, isCode = (_offset: number) => false): Finding | undefined {
  const markers = markersIn(text);
  if (markers.length === 0 || markers.length <= countInCodeBlocks(html)) return undefined;
  const first = markers.find((at) => !isCode(at)) ?? markers[0];
  return { ...error(1 + countLines(text, first), MESSAGE), sparesPublished: true };
}
