import type { Pair } from "./pairs.js";
import { ofKind, type Piece, piecesIn } from "./pieces.js";

/** A theme may number its headings, or add a sign that links to them. */
const lettersOf = ({ text = "" }: Piece) => text.replace(/[\d ]/g, "");

/** Maps each id that a heading has lost to that heading's new id. */
export function formerHeadingIds({ now, content }: Pair): Record<string, string> {
  const old = content ? ofKind(piecesIn(content), "heading") : [];
  const unpaired = new Set(now.headings);
  const partners = new Map<Piece, Piece>();
  const tests: ((heading: Piece, other: Piece) => boolean)[] = [
    (heading, other) => heading.text === other.text,
    (heading, other) => lettersOf(heading) !== "" && lettersOf(heading) === lettersOf(other),
    // A formula or a shortcode in a heading reads differently, so only its place is left to go by.
    (heading, other) => old.length === now.headings.length && old.indexOf(heading) === now.headings.indexOf(other),
  ];
  for (const test of tests)
    for (const heading of old.filter((one) => !partners.has(one))) {
      const partner = [...unpaired].find((other) => test(heading, other));
      if (partner && unpaired.delete(partner)) partners.set(heading, partner);
    }
  return Object.fromEntries(
    old.flatMap((heading) => {
      const id = partners.get(heading)?.value;
      return id === undefined || now.ids.has(heading.value.normalize()) ? [] : [[heading.value, id]];
    }),
  );
}
