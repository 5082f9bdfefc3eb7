import { label, unquoted, verbatim } from "./labels.js";
import { createBlocks, DECORATION, IGNORED, type Rule, rewrite, type Translate } from "./statements.js";

const NAME = String.raw`("[^"]+"|[\p{L}\p{N}_]+(?:[-.][\p{L}\p{N}_]+)*)(?::::[\w,-]+)?`;
const ALIAS = String.raw`(?:\s*\[(.+?)\])?`;
/** The one spelling of each cardinality that the library reads on both sides, and Mermaid's spellings. */
const CARDINALITIES = {
  "o|": String.raw`\|o|o\||one or zero|zero or one`,
  "|{": String.raw`\}\||\|\{|one or more|one or many|many\(1\)|1\+`,
  "o{": String.raw`\}o|o\{|zero or more|zero or many|many\(0\)|0\+|many`,
  "||": String.raw`\|\||only one|one|1`,
};
const CARDINALITY = `(${Object.values(CARDINALITIES).join("|")})`;
const RELATIONSHIP = String.raw`^${NAME}\s*${CARDINALITY}\s*(--|to|\.\.|\.-|-\.|optionally to)\s*${CARDINALITY}\s*${NAME}\s*:(.*)$`;

const cardinality = (written = "") =>
  Object.entries(CARDINALITIES).find(([, spellings]) => new RegExp(`^(?:${spellings})$`).test(written))?.[0];

export const entities: Translate = (statements) => {
  const entity = new RegExp(String.raw`^${NAME}${ALIAS}(?::::[\w,-]+)?\s*(\{\s*\}?)?$`, "u");
  const aliases = new Map(
    statements.map(({ text }) => entity.exec(text)).flatMap((found) => (found?.[2] ? [[found[1], found[2]]] : [])),
  );
  const idOf = (name = "") => verbatim(unquoted(aliases.get(name) ?? name));
  const open = createBlocks<true>();

  const inEntity: Rule[] = [
    [/^\}$/, (_, statement) => open.close(statement) && "}"],
    [
      /^(\S+)\s+(\S+)((?:[\s,]+[PFU]K)*)\s*(?:"[^"]*")?$/i,
      ([type = "", name = "", keys = ""]) => `${verbatim(type)} ${verbatim(name)} ${keys.replaceAll(",", " ")}`,
    ],
  ];
  const outside: Rule[] = [
    DECORATION,
    [/^(?:direction\s+\w\w$|class\s+\w)/, IGNORED],
    [
      new RegExp(RELATIONSHIP, "u"),
      ([from, left, line, right, to, text = ""]) => {
        const link = cardinality(left) + (line === "--" || line === "to" ? "--" : "..") + cardinality(right);
        return `${idOf(from)} ${link} ${idOf(to)} : ${unquoted(text).trim() ? label(text) : '""'}`;
      },
    ],
    [
      entity,
      ([name, , block], statement) => {
        if (block === "{") open.open(statement, true);
        return [`${idOf(name)} {`, ...(block === "{" ? [] : ["}"])];
      },
    ],
  ];
  const lines = statements.flatMap((statement) => rewrite(statement, open.innermost() ? inEntity : outside));
  open.finish();
  return ["erDiagram", ...lines];
};
