/** A word such as `.Title`, `$pages` or `"text"`, or a pipeline in parentheses. */
export type Operand = string | Pipeline;
/** The commands between the `|` signs. */
export type Pipeline = Operand[][];

export interface Action {
  /** `if`, `with`, `range`, `define` or `block`; empty for an action that has no body. */
  keyword: string;
  /** The variable that it assigns, if any. */
  variable: string | undefined;
  pipeline: Pipeline;
  body: TemplateNode[];
  otherwise: TemplateNode[];
}

export type TemplateNode = string | Action;

/** Literal text, or the words of one action in Go's notation. */
export type Token = string | string[];

const KEYWORDS = ["if", "with", "range", "define", "block"];

/** Consumes words up to the closing parenthesis. */
function parsePipeline(words: string[]): Pipeline {
  const pipeline: Pipeline = [[]];
  for (let word = words.shift(); word !== undefined && word !== ")"; word = words.shift()) {
    if (word === "|") pipeline.push([]);
    else pipeline.at(-1)?.push(word === "(" ? parsePipeline(words) : word);
  }
  return pipeline;
}

/** Consumes the tokens of a Go or Tera template. Malformed input gives a partial tree. */
export function buildTree(tokens: Token[]): TemplateNode[] {
  function parseAction(words: string[]): Action {
    const keyword = KEYWORDS.includes(words[0] ?? "") ? (words.shift() as string) : "";
    const target = words.splice(0, words.findIndex((word) => word === ":=" || word === "=") + 1);
    const action: Action = {
      keyword,
      variable: target.at(-2),
      pipeline: parsePipeline(words),
      body: [],
      otherwise: [],
    };
    const [ending, ...chained] = keyword ? parseInto(action.body) : [];
    if (chained.length > 0) action.otherwise.push(parseAction(chained));
    else if (ending === "else") parseInto(action.otherwise);
    return action;
  }

  /** Returns the words of the `else` or `end` that it stopped at. */
  function parseInto(nodes: TemplateNode[]): string[] {
    for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
      if (typeof token !== "string" && (token[0] === "else" || token[0] === "end")) return token;
      nodes.push(typeof token === "string" ? token : parseAction(token));
    }
    return [];
  }

  const nodes: TemplateNode[] = [];
  parseInto(nodes);
  return nodes;
}

/** Every action, at any depth, in source order. */
export const actionsIn = (nodes: TemplateNode[]): Action[] =>
  nodes.flatMap((node) => (typeof node === "string" ? [] : [node, ...actionsIn([...node.body, ...node.otherwise])]));

/** Every command of a pipeline, including those in parentheses. */
export const commandsIn = (pipeline: Pipeline): Operand[][] =>
  pipeline.flatMap((command) => [
    command,
    ...command.flatMap((word) => (typeof word === "string" ? [] : commandsIn(word))),
  ]);

/** The text of a quoted word, or undefined for any other operand. */
export function literalOf(word: Operand | undefined): string | undefined {
  if (typeof word !== "string" || !/^["`]/.test(word)) return undefined;
  const text = word.slice(1, -1);
  return word.startsWith("`")
    ? text
    : text.replace(/\\(.)/g, (_, next: string) => ({ n: "\n", r: "\r", t: "\t" })[next] ?? next);
}

/** The literal text of all branches. */
export const textIn = (nodes: TemplateNode[]): string =>
  nodes.map((node) => (typeof node === "string" ? node : textIn([...node.body, ...node.otherwise]))).join("");
