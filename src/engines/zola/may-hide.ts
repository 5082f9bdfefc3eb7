import { isSystemError } from "../../support/errors.js";
import { inspectShortcode, type Vocabulary } from "../shortcode-template.js";
import type { Call } from "../tags/calls.js";
import { nunjucks } from "../tags/nunjucks.js";
import { buildTree, type TemplateNode, type Token } from "../template-tree.js";

/** Nunjucks exports its lexer, but @types/nunjucks does not declare it. */
interface Lexer {
  lex(source: string): { nextToken(): { type: string; value: string } | null };
}

/** Rewrites the words of a `{% %}` tag as the Go action that has the same structure. */
function asGoAction([tag = "", name = "", ...rest]: string[]): string[] {
  if (tag === "if") return ["if", name, ...rest];
  if (tag === "elif") return ["else", "if", name, ...rest];
  if (tag === "for") return ["range", name, "=", ...rest];
  if (tag === "set" || tag === "set_global") return [name, "=", ...rest];
  if (tag === "filter" || tag === "block") return ["block"];
  if (tag === "macro" || tag === "raw") return ["define"];
  return tag === "else" ? [tag] : tag.startsWith("end") ? ["end"] : [];
}

/** Tera and Nunjucks have the same tokens. Only names and pipes are kept. Undefined if the template is malformed. */
function parseTera(source: string): TemplateNode[] | undefined {
  // Tera's strings have no escapes, so a backslash must not hide the closing quote from Nunjucks.
  const lexer = (Reflect.get(nunjucks(), "lexer") as Lexer).lex(source.replaceAll("\\", "/"));
  const tokens: Token[] = [];
  let words: string[] = [];
  let previous = "";
  try {
    for (let token = lexer.nextToken(); token; token = lexer.nextToken()) {
      const { type, value } = token;
      if (type === "data") tokens.push(value);
      else if (type === "variable-start" || type === "block-start") words = [];
      else if (type === "variable-end") tokens.push(words);
      else if (type === "block-end") tokens.push(asGoAction(words));
      else if (type === "symbol" && previous === ".") words.push(`${words.pop()}.${value}`);
      else if (["symbol", "boolean", "pipe"].includes(type)) words.push(value);
      previous = type === "operator" ? value : "";
    }
  } catch (error) {
    if (isSystemError(error)) throw error;
    return undefined;
  }
  return buildTree(tokens);
}

const VOCABULARY: Vocabulary = {
  content: /^body$/,
  context: /^(?:config|page|section|now)(?:\.|$)/,
  build: /^(?:config\.mode|get_env)$/,
};

/** Whether a template that cannot be run may be one that hides its content. */
export function mayHide(template: string, { inner }: Call): boolean {
  const nodes = parseTera(template);
  if (!nodes) return inner !== undefined;
  const { isBlank, dependsOnBuild, showsContent } = inspectShortcode(nodes, VOCABULARY);
  return isBlank || (inner !== undefined && (dependsOnBuild || !showsContent));
}
