import type { ContentComparison, Damage, DamageKind } from "../ops/old-site/contents/damage.js";
import { plural, shorten } from "../support/text.js";
import { readableUrl } from "../support/urls.js";

const EXAMPLES = 3;

const NOUNS: Record<DamageKind, string> = {
  word: "word",
  picture: "picture",
  embed: "embed",
  tag: "raw tag",
  link: "link",
  heading: "heading id",
};

function linesOf({ kind, cause, count, pages }: Damage): string[] {
  const label = kind === "tag" ? "raw tags" : `lost ${kind}s`;
  const examples = pages.slice(0, EXAMPLES).map(({ file, lost: [first = "", ...others] }) => {
    const shown = kind === "word" ? `"${shorten(first, 60)}"` : shorten(readableUrl(first), 100);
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
  const kinds = Object.keys(NOUNS) as DamageKind[];
  const counts = kinds.flatMap((kind) => {
    const { size } = filesOf([kind]);
    return size > 0 ? `${size} ${kind === "tag" ? "show" : "lost"} ${NOUNS[kind]}s` : [];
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
