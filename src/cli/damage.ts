import type { ContentComparison, Damage, DamageKind } from "../ops/old-site/contents/damage.js";
import { plural, shorten } from "../support/text.js";
import { readableUrl } from "../support/urls.js";

const EXAMPLES = 3;

/** For each kind: the start of its line, and what the summary says of its pages. */
const WORDING: Record<DamageKind, { label: string; summary: string }> = {
  addition: { label: "newly shown", summary: "show new words" },
  word: { label: "lost words", summary: "lost words" },
  picture: { label: "lost pictures", summary: "lost pictures" },
  embed: { label: "lost embeds", summary: "lost embeds" },
  tag: { label: "raw tags", summary: "show raw tags" },
  link: { label: "lost links", summary: "lost links" },
  heading: { label: "lost headings", summary: "lost heading ids" },
};

function linesOf({ kind, cause, count, pages }: Damage): string[] {
  const { label } = WORDING[kind];
  const examples = pages.slice(0, EXAMPLES).map(({ file, lost: [first = "", ...others] }) => {
    const shown = kind === "word" || kind === "addition" ? `"${shorten(first, 60)}"` : shorten(readableUrl(first), 100);
    return `${file}: ${kind === "heading" ? "#" : ""}${shown}${others.length > 0 ? `, and ${others.length} more` : ""}`;
  });
  const rest =
    pages.length > EXAMPLES ? [`and ${plural(pages.length - EXAMPLES, "more page")}; --json lists them all`] : [];
  return [
    `${label.padEnd(13)} ${count} on ${plural(pages.length, "page")}; cause: ${cause}`,
    ...[...examples, ...rest].map((line) => `${" ".repeat(16)}${line}`),
  ];
}

export function reportDamage({ damage, compared, notFound }: ContentComparison) {
  const filesOf = (kinds: DamageKind[]) =>
    new Set(damage.flatMap(({ kind, pages }) => (kinds.includes(kind) ? pages.map(({ file }) => file) : [])));
  const kinds = Object.keys(WORDING) as DamageKind[];
  const counts = kinds.flatMap((kind) => {
    const { size } = filesOf([kind]);
    return size > 0 ? `${size} ${WORDING[kind].summary}` : [];
  });
  const intact = compared - filesOf(kinds).size;
  return {
    lines: [
      ...damage.flatMap(linesOf),
      ...notFound.map((file) => `not compared  ${file}: its old page does not show its text`),
    ],
    summary: [`${plural(compared, "page")} compared`, `${intact} intact`, ...counts].join(", "),
    data: { compared, intact, notCompared: notFound, damage },
  };
}
