import { label, verbatim } from "./labels.js";
import { createBlocks, DECORATION, IGNORED, NOTE, type Rule, rewrite, type Translate } from "./statements.js";

const NAME = String.raw`(\x60[^\x60]+\x60|[\p{L}\p{N}_]+(?:[-.][\p{L}\p{N}_]+)*)(~.+?~+)?(?::::[\w-]+)?`;
const ARROW = String.raw`<\|--|<\|\.\.|\*--|(?<=[\s"])o--|<--|<\.\.|--\|>|\.\.\|>|--\*|--o(?=[\s"])|-->|\.\.>|--`;
const pattern = (source: string) => new RegExp(`^${source}$`, "u");

/** `List~int~` is `List<int>`. */
const withGenerics = (text: string) => text.replace(/(?<=\w)~(?=\w)/g, "<").replace(/(?<=<.*)~/g, ">");

/** The library would swap the words of `name: Type`, so a member is given to it as one word, or as a call. */
function member(written: string): string {
  const [, sign = "", text = ""] = /^([-+#~]?)\s*(.*?)[$*]?$/.exec(written) ?? [];
  const [, name, parameters = "", type = ""] = /^(.+?)\((.*)\)[$*]?\s*:?\s*(.*)$/.exec(text) ?? [];
  const word = (part: string) => verbatim(withGenerics(part));
  return sign + (name ? `${word(name)}(${word(parameters)}) ${word(type)}` : word(text));
}

export const classes: Translate = (statements) => {
  /** The library shows a class's id, so each is named by its label. A label may be set after the first use. */
  const labels = new Map<string, string>();
  const open = createBlocks<"class" | "namespace">();

  function idOf(name = "", generic = "", own = ""): string {
    if (own || (generic && !labels.has(name))) labels.set(name, own || withGenerics(name + generic));
    return verbatim(labels.get(name) ?? name.replaceAll("`", ""));
  }

  const end: Rule = [/^\}$/, (_, statement) => open.close(statement) && "}"];
  const annotation = (text = "") => `<<${text.replace(/\W+/g, "_")}>>`;
  const inClass: Rule[] = [
    end,
    [/^<<(.+)>>$/, ([text]) => annotation(text)],
    [/^(.*)$/, ([text = ""]) => member(text)],
  ];
  const outside: Rule[] = [
    end,
    NOTE,
    DECORATION,
    [/^direction\s+\w\w$/, IGNORED],
    [
      /^namespace\s+(\S+)\s*\{$/,
      ([name], statement) => {
        open.open(statement, "namespace");
        return `namespace ${name} {`;
      },
    ],
    [
      pattern(String.raw`class\s+${NAME}(?:\["(.*)"\])?(?::::[\w-]+)?\s*(?:<<(.+)>>)?\s*(\{(?:(.*)\})?)?`),
      ([name, generic, own, kind, block, inner = ""], statement) => {
        const body = inner ? rewrite({ ...statement, text: inner }, inClass) : [];
        if (block === "{") open.open(statement, "class");
        const ending = block === "{" ? [] : ["}"];
        return [`class ${idOf(name, generic, own)} {`, ...(kind ? [annotation(kind)] : []), ...body, ...ending];
      },
    ],
    [pattern(String.raw`<<(.+)>>\s*${NAME}`), ([kind, name]) => [`class ${idOf(name)} {`, annotation(kind), "}"]],
    [
      pattern(String.raw`${NAME}\s*("[^"]*")?\s*(${ARROW})\s*("[^"]*")?\s*${NAME}\s*(?::(.*))?`),
      ([from, ofFrom, fromCount, arrow, toCount, to, ofTo, text]) => {
        const counts = [fromCount, toCount].map((count) => count && `"${label(count)}"`);
        return `${idOf(from, ofFrom)} ${counts.join(` ${arrow} `)} ${idOf(to, ofTo)}${text && ` : ${label(text)}`}`;
      },
    ],
    [pattern(String.raw`${NAME}\s*:(.+)`), ([name, , text = ""]) => [`class ${idOf(name)} {`, member(text), "}"]],
  ];
  const translate = () =>
    statements.flatMap((statement) => rewrite(statement, open.innermost() === "class" ? inClass : outside));
  // The first pass collects the labels.
  translate();
  open.finish();
  return ["classDiagram", ...translate()];
};
