import { posix } from "node:path";
import nunjucks from "nunjucks";

/** A node of Nunjucks' syntax tree, which it exports without types. */
interface SyntaxNode {
  typename: string;
  lineno: number;
  [field: string]: unknown;
}
const { parser } = nunjucks as unknown as { parser: { parse(source: string): SyntaxNode } };

export interface Reference {
  verb: "extends" | "includes" | "imports";
  /** Its full name in views/, or null if the name is computed. */
  name: string | null;
  /** Matches every name that it could have. */
  pattern: RegExp;
  line: number;
  /** It is inside a condition, a loop or a macro. */
  isConditional: boolean;
}

export interface Outline {
  references: Reference[];
  blocks: { name: string; line: number; isNested: boolean }[];
}

const VERBS: Record<string, Reference["verb"]> = {
  Extends: "extends",
  Include: "includes",
  Import: "imports",
  FromImport: "imports",
};
const CONDITIONAL = new Set(["If", "IfAsync", "For", "AsyncEach", "AsyncAll", "Switch", "Macro", "Caller"]);

const isNode = (value: unknown): value is SyntaxNode =>
  typeof value === "object" && value !== null && "typename" in value;
const literalOf = (node: unknown) =>
  isNode(node) && node.typename === "Literal" && typeof node.value === "string" ? node.value : null;
const escapePattern = (text: string) => text.replace(/[^\w/]/g, "\\$&");

function patternOf(node: unknown): string {
  const literal = literalOf(node);
  if (literal !== null) return escapePattern(literal).replace(/^(?:(?:\\\.){1,2}\/)+/, ".*");
  if (!isNode(node)) return "";
  if (node.typename === "Add" || node.typename === "Concat") return patternOf(node.left) + patternOf(node.right);
  return node.typename === "InlineIf" ? `(?:${patternOf(node.body)}|${patternOf(node.else_)})` : ".*";
}

/** Lists the templates that a template refers to, and its blocks. Both lists are empty if it does not parse. */
export function outlineOf(template: string, source: string): Outline {
  const outline: Outline = { references: [], blocks: [] };

  function visit(node: SyntaxNode, isConditional: boolean, isNested: boolean): void {
    const verb = VERBS[node.typename];
    const line = node.lineno + 1;
    if (verb) {
      const written = literalOf(node.template);
      const name = written && /^\.\.?\//.test(written) ? posix.join(posix.dirname(template), written) : written;
      const pattern = new RegExp(`^${name === null ? patternOf(node.template) : escapePattern(name)}$`);
      outline.references.push({ verb, name, pattern, line, isConditional });
    }
    const isBlock = node.typename === "Block";
    if (isBlock && isNode(node.name)) outline.blocks.push({ name: String(node.name.value), line, isNested });
    for (const child of Object.values(node).flat().filter(isNode))
      visit(child, isConditional || CONDITIONAL.has(node.typename), isNested || isBlock);
  }

  try {
    visit(parser.parse(source), false, false);
  } catch {
    // The syntax error is reported when the template is compiled.
  }
  return outline;
}
