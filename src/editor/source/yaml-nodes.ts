import { isMap, isScalar, isSeq, type Pair, type ParsedNode, parseDocument, type Scalar, type YAMLMap } from "yaml";
import type { Value } from "../../content/front-matter/field.js";
import type { Range } from "./splice.js";

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

/** Undefined unless the source is a valid map. */
export function parseMap(source: string): YAMLMap.Parsed | undefined {
  const options = { uniqueKeys: false, prettyErrors: false, resolveKnownTags: false, keepSourceTokens: true };
  const { contents, errors } = parseDocument(source, options);
  return errors.length === 0 && isMap(contents) ? contents : undefined;
}

export const keyOf = ({ key }: ParsedPair): string => String(key).trim();

export const quotingOf = (node: unknown): Scalar.Type | undefined => (isScalar(node) ? node.type : undefined);

/** A node without the comments and line ends after it. */
export function rangeOf(source: string, node: ParsedNode): Range {
  const [start, end] = node.range;
  if (isSeq(node) && !node.flow) {
    const last = node.items.at(-1);
    if (last) return { start, end: rangeOf(source, last).end };
  }
  if (isMap(node) && !node.flow) {
    const last = node.items.at(-1);
    if (last) return { start, end: rangeOfPair(source, last).end };
  }
  return { start, end: start + source.slice(start, end).replace(/(?<!\s)[ \t]*\n\s*$/, "").length };
}

export function rangeOfPair(source: string, { key, value }: ParsedPair): Range {
  return { start: key.range[0], end: rangeOf(source, value ?? key).end };
}

/** False where the reader takes for text what YAML does not, such as the end of `title: Mambo #5`. */
export function isReadAs(node: ParsedNode | null, value: Value | undefined): boolean {
  if (isScalar(node)) return Boolean(node.tag) || value === node.value || value === node.source;
  if (isSeq(node)) return Array.isArray(value) && node.items.every((item, index) => isReadAs(item, value[index]));
  return !isMap(node) || typeof value === "object";
}
