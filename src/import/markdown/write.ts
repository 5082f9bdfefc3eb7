import type { Delete, FootnoteDefinition, FootnoteReference, Root, Table } from "mdast";
import { defaultHandlers, type Handle, type Options, toMarkdown, type Unsafe } from "mdast-util-to-markdown";

const inText = {
  inConstruct: "phrasing",
  notInConstruct: ["autolink", "destinationLiteral", "destinationRaw", "titleQuote"],
} satisfies Partial<Unsafe>;

/** Inkhook's extensions to CommonMark. */
const OWN_SYNTAX: Unsafe[] = [
  { character: "^", after: "\\[", ...inText },
  { character: "~", after: "~", ...inText },
  { character: "~", before: "~", ...inText },
  { character: "|", atBreak: true },
  { character: "-", before: "[|:] ?", after: "-*:? ?(?:\\||$)", ...inText },
  ...[..."{%:"].map((character) => ({ character, before: "\\{", inConstruct: "phrasing" as const })),
];

/** Matches a dollar that could close a formula, and the colon of a URL that would absorb an escape. */
const ALSO_ESCAPED = /\$(?![A-Za-z\d])|\$(?=(?:th|st|nd|rd)\b)|:(?=\/\/\S*[\\$`^])/g;

const text: Handle = (node, parent, state, info) => {
  const written = defaultHandlers.text(node, parent, state, info);
  if (state.stack.includes("autolink")) return written;
  // A URL in a link's text would otherwise absorb the markup after it.
  const isWholeText = parent?.type === "link" && parent.children.length === 1;
  const isAmongMarkup = state.stack.includes("label") && !isWholeText;
  return written.replace(ALSO_ESCAPED, "\\$&").replace(/(?<!\\):(?=\/\/\S*$)/, isAmongMarkup ? "\\:" : ":");
};

const MAX_ALIGNED_CELL_WIDTH = 40;

const table: Handle = ({ children, align }: Table, _, state, info) => {
  const exit = state.enter("phrasing");
  const rows = children.map((row) =>
    row.children.map((cell) =>
      state.containerPhrasing(cell, { ...info, before: " ", after: " " }).replaceAll("|", "\\|"),
    ),
  );
  exit();
  const sides = align ?? [];
  const widths = sides.map((_, at) => rows.reduce((max, row) => Math.max(max, row[at]?.length ?? 0), 3));
  const width = (at: number) => Math.min(widths[at] ?? 0, MAX_ALIGNED_CELL_WIDTH);
  const rule = sides.map(
    (side, at) => `${side === "center" ? ":" : "-"}${"-".repeat(width(at) - 2)}${side ? ":" : "-"}`,
  );
  return rows
    .toSpliced(1, 0, rule)
    .map((cells) => `| ${cells.map((cell, at) => cell.padEnd(width(at))).join(" | ")} |`)
    .join("\n");
};

const OPTIONS: Options = {
  bullet: "-",
  bulletOther: "*",
  rule: "-",
  unsafe: OWN_SYNTAX,
  join: [(left) => (left.type === "html" && left.value === "[!NOTE]" ? 0 : undefined)],
  handlers: {
    table,
    text,
    root(node, parent, state, info) {
      // `a=1&b=2` needs no escape, because only complete character references are decoded.
      state.unsafe = state.unsafe.map((rule) =>
        rule.character === "&" ? { ...rule, after: "#?\\w+;", _compiled: undefined } : rule,
      );
      return defaultHandlers.root(node, parent, state, info);
    },
    delete: (node: Delete, _, state, info) =>
      `~~${state.containerPhrasing(node, { ...info, before: "~", after: "~" })}~~`,
    footnoteReference: ({ identifier }: FootnoteReference) => `[^${identifier}]`,
    footnoteDefinition: (node: FootnoteDefinition, _, state, info) =>
      state.indentLines(state.containerFlow(node, info), (line, at, isBlank) =>
        at === 0 ? `[^${node.identifier}]: ${line}` : isBlank ? "" : `    ${line}`,
      ),
  },
};

export const writeMarkdown = (root: Root): string => toMarkdown(root, OPTIONS);
