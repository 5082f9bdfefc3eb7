import { Parser } from "htmlparser2";
import { BODY_START, UNKNOWN } from "../content/marker-characters.js";
import { type Action, actionsIn, commandsIn, type TemplateNode } from "./template-tree.js";

/** The words that have a meaning in one generator's shortcode templates. */
export interface Vocabulary {
  /** Names what the shortcode encloses. */
  content: RegExp;
  /** Names a value of the site, the page or the clock, which a condition can use to hide the content. */
  context: RegExp;
  /** Tells a public build from other builds. */
  build: RegExp;
}

/** These functions take the content but do not return it. */
const CONSUMER = /^(?:len|length|countwords|countrunes|wordcount|md5|sha1|sha256|warnf|errorf)$/;

const wordsOf = ({ pipeline }: Action): string[] =>
  commandsIn(pipeline)
    .flat()
    .flatMap((word) => (typeof word === "string" && !/^["`]/.test(word) ? word : []));

/** The template's output, with BODY_START where it is certain to print the content and UNKNOWN for other values. */
function outlineOf(template: TemplateNode[], { content, context }: Vocabulary): string {
  const variables = new Map<string, "content" | "unknown" | undefined>();
  const variableIn = (word: string) => variables.get(word.split(".")[0] || word);

  function outline(node: TemplateNode, isCertain: boolean): string {
    if (typeof node === "string") return node;
    const { keyword, variable, body, otherwise } = node;
    const words = wordsOf(node);
    const isContent =
      words.some((word) => content.test(word) || variableIn(word) === "content") &&
      !words.some((word) => CONSUMER.test(word));
    const isUnknown = words.some((word) => context.test(word) || variableIn(word) === "unknown");
    if (variable && isContent && isCertain) variables.set(variable, "content");
    if (variable && !isContent && (isUnknown || !isCertain)) variables.set(variable, "unknown");
    if (!keyword) return isContent && !variable ? BODY_START : UNKNOWN;
    if (keyword === "define") return UNKNOWN;

    const isDoubtful = isUnknown || /^(?:false|0)$/.test(words.at(-1) ?? "");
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

/** Inkhook cannot run Go or Tera templates, so this follows the content through the syntax tree. */
export function inspectShortcode(template: TemplateNode[], vocabulary: Vocabulary) {
  const output = withoutComments(outlineOf(template, vocabulary)).trim();
  const words = actionsIn(template).flatMap(wordsOf);
  return {
    words,
    isBlank: output === "",
    dependsOnBuild: words.some((word) => vocabulary.build.test(word)),
    // An action that could not be parsed is left in the text, and it may be a condition.
    showsContent: output.includes(BODY_START) && !output.includes("{{"),
    showsOnlyContent: output === BODY_START,
  };
}
