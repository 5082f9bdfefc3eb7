import { Parser } from "htmlparser2";
import { BODY_START, UNKNOWN } from "../content/marker-characters.js";
import { orElse } from "../support/errors.js";
import {
  type Action,
  actionsIn,
  commandsIn,
  literalOf,
  type Operand,
  type Pipeline,
  type TemplateNode,
} from "./template-tree.js";

/** The words that have a meaning in one generator's shortcode templates. */
export interface Vocabulary {
  /** Names what the shortcode encloses. */
  content: RegExp;
  /** Names a value of the site, the page or the clock, which a condition can use to hide the content. */
  context: RegExp;
  /** Tells a public build from other builds. */
  build: RegExp;
}

/** What is known beyond the template itself. */
export interface Circumstances {
  /** The content of one call. */
  inner?: string;
  partial?(name: string): TemplateNode[] | undefined;
}

const MAX_PARTIAL_DEPTH = 5;

/** These functions take the content but do not return it. */
const CONSUMER = /^(?:len|length|countwords|countrunes|wordcount|md5|sha1|sha256|(?:fmt\.)?(?:warn|error)(?:id)?f)$/i;
/** These functions return one of their arguments, depending on another. */
const CHOICE = /^(?:cond|and|or)$/;
/** Hugo's scratch pads count as one variable. A parent's is left out, because the parent prints what it gathers. */
const STORE_CALL = /^(?!.*\.Parent\.).*\.(?:Scratch|Store)\.(Set|Add|SetInMap|Get)$/;
const STORE = "Store";

const isLiteral = (word: string) => /^["`]/.test(word);

const tokensOf = ({ pipeline }: Action): string[] =>
  commandsIn(pipeline)
    .flat()
    .filter((word) => typeof word === "string");

const wordsOf = (action: Action): string[] => tokensOf(action).filter((word) => !isLiteral(word));

export const wordsIn = (template: TemplateNode[]): string[] => actionsIn(template).flatMap(wordsOf);

/** Whether a condition is written to be false, as in `if false` or `if not true`. */
const isSwitchedOff = (words: string[]) =>
  !words.includes("default") && /(?:^| )(?:false|0|not true)$/.test(words.join(" "));

/** Whether replacing a pattern of Go's leaves every word of the text, before and after it is made a paragraph. */
function keepsWords(pattern: string | undefined, replacement: string | undefined, text: string): boolean {
  if (pattern === undefined || replacement === undefined) return false;
  const [, flags = "", rest = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern.replaceAll("(?P<", "(?<")) ?? [];
  const words = text.replace(/<[^<>]*>/g, " ").match(/[\p{L}\p{N}]+/gu) ?? [];
  // These mean something else in JavaScript.
  if (/\[:\w+:\]|\\[pPAzQ]/.test(rest)) return false;
  return [text, `<p>${text.trim()}</p>`].every((version) => {
    const left = orElse("", () =>
      version.replace(new RegExp(rest, `g${flags}`), replacement.replace(/\$\{(\d)\}/g, "$$$1")),
    );
    return words.every((word) => left.includes(word));
  });
}

const dependsOnBuild = (template: TemplateNode[], { build }: Vocabulary) =>
  // A string may name the test, as in `partial "is-server.html"`.
  actionsIn(template)
    .flatMap(tokensOf)
    .some((word) => build.test(word));

/** The template's output, with BODY_START where it is certain to print the content and UNKNOWN for other values. */
function outlineOf(
  template: TemplateNode[],
  vocabulary: Vocabulary,
  circumstances: Circumstances,
  holders: string[] = [],
  depth = 0,
): string {
  const { content, context } = vocabulary;
  const variables = new Map<string, "content" | "unknown" | undefined>(holders.map((name) => [name, "content"]));
  const variableIn = (word: string) =>
    variables.get(
      STORE_CALL.exec(word)?.[1] === "Get"
        ? STORE
        : word.replace(/^\$\./, ".").split(".")[0] || word.replace(/^\$/, ""),
    );

  const isContent = (operand: Operand): boolean =>
    typeof operand === "string"
      ? !isLiteral(operand) && (content.test(operand) || variableIn(operand) === "content")
      : yieldsContent(operand);

  /** Whether a partial prints or returns the content. One that is not in the repository is taken to. */
  function partialShows([, name, argument]: Operand[]): boolean {
    const nodes = circumstances.partial?.(literalOf(name) ?? "");
    if (!nodes) return true;
    if (depth >= MAX_PARTIAL_DEPTH || dependsOnBuild(nodes, vocabulary)) return false;
    const [head, ...pairs] = (typeof argument === "object" && argument.length === 1 && argument[0]) || [];
    const keys = pairs.flatMap((value, at) => (at % 2 === 1 && isContent(value) ? `.${literalOf(pairs[at - 1])}` : []));
    // A variable may hold the content itself, or a dictionary with the content under any key.
    const fields =
      typeof argument === "string" && argument.startsWith("$")
        ? wordsIn(nodes).filter((word) => /^\.(?:content|inner|body|text)$/i.test(word))
        : [];
    const own = head === "dict" ? keys : [".", "$", ...fields];
    return withoutComments(outlineOf(nodes, vocabulary, circumstances, own, depth + 1)).includes(BODY_START);
  }

  function passesOn(command: Operand[]): boolean {
    const name = String(command[0]);
    if (/^(?:replaceRE|strings\.ReplaceRE)$/.test(name))
      return keepsWords(literalOf(command[1]), literalOf(command[2]), circumstances.inner ?? "");
    return /^partial(?:Cached|s\.Include)?$/.test(name) ? partialShows(command) : !CONSUMER.test(name);
  }

  /** Whether a pipeline's result has the content in it. Each command also gets the result of the one before. */
  function yieldsContent(pipeline: Pipeline): boolean {
    return pipeline.reduce((isPiped, command) => (isPiped || command.some(isContent)) && passesOn(command), false);
  }

  function outline(node: TemplateNode, isCertain: boolean): string {
    if (typeof node === "string") return node;
    const { keyword, body, otherwise } = node;
    const words = wordsOf(node);
    const isUnknown = words.some((word) => context.test(word) || variableIn(word) === "unknown");
    const isContent = yieldsContent(node.pipeline) && !(isUnknown && words.some((word) => CHOICE.test(word)));
    const stores = isContent && words.some((word) => STORE_CALL.test(word) && !word.endsWith("Get"));
    const variable = stores ? STORE : node.variable;
    if (variable && isContent && isCertain) variables.set(variable, "content");
    if (variable && !isContent) variables.set(variable, isUnknown || !isCertain ? "unknown" : undefined);
    if (!keyword) {
      // Go drops an HTML comment from a template, so one that is meant for the page is written in a string.
      const marks = tokensOf(node)
        .filter(isLiteral)
        .join("")
        .match(/<!--|-->/g)
        ?.join(" ");
      return variable ? UNKNOWN : (marks ?? (isContent ? BODY_START : UNKNOWN));
    }
    if (keyword === "define") return UNKNOWN;

    const isDoubtful = isUnknown || isSwitchedOff(words);
    const branch = (nodes: TemplateNode[]) => nodes.map((inner) => outline(inner, isCertain && !isDoubtful)).join("");
    const dot = variables.get(".");
    if (isContent && keyword !== "if") variables.set(".", "content");
    const first = branch(body);
    variables.set(".", dot);
    const second = branch(otherwise);
    const isInBoth = first.includes(BODY_START) && second.includes(BODY_START);
    return UNKNOWN + (isDoubtful && !isInBoth ? (first + second).replaceAll(BODY_START, UNKNOWN) : first + second);
  }
  return template.map((node) => outline(node, true)).join("");
}

function withoutComments(html: string): string {
  let kept = "";
  let copied = 0;
  const parser: Parser = new Parser({
    oncomment() {
      kept += html.slice(copied, parser.startIndex);
      copied = parser.endIndex + 1;
    },
  });
  parser.end(html);
  return kept + html.slice(copied);
}

/** Follows the content through the syntax tree of a template that cannot be run. */
export function inspectShortcode(template: TemplateNode[], vocabulary: Vocabulary, circumstances: Circumstances = {}) {
  const output = withoutComments(outlineOf(template, vocabulary, circumstances)).trim();
  return {
    words: wordsIn(template),
    isBlank: output === "",
    dependsOnBuild: dependsOnBuild(template, vocabulary),
    // An action that could not be parsed is left in the text, and it may be a condition.
    showsContent: output.includes(BODY_START) && !output.includes("{{"),
    showsOnlyContent: output === BODY_START,
  };
}
