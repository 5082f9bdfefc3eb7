import { Parser } from "htmlparser2";
import { lazyPackage } from "../../support/lazy.js";
import { collapseSpaces } from "../../support/text.js";

const temml = lazyPackage<{ renderToString(tex: string, options: object): string }>("temml");

/** What the formulas so far have defined. Temml adds to it. */
export type Macros = Record<string, unknown>;

const COMMAND = /\\(?:re)?newcommand\*?\s*(?:\{\s*(\\[a-z]+)\s*\}|(\\[a-z]+))\s*(?:\[(\d)\]\s*)?(?=\{)/gi;
const OPERATOR = /\\DeclareMathOperator(\*?)\s*\{?(\\[a-z]+)\}?\s*(\{(?:[^{}]|\{[^{}]*\})*\})/gi;

/** In MathJax a definition holds for the rest of the page, and may replace a built-in one. In Temml only `\gdef` does that. */
const withGlobalDefinitions = (tex: string) =>
  tex
    .replace(/\\def(?![a-z])/gi, "\\gdef")
    .replace(OPERATOR, "\\gdef$2{\\operatorname$1$3}")
    .replace(COMMAND, (_, braced?: string, bare?: string, count = 0) => {
      const parameters = Array.from({ length: Number(count) }, (_, at) => `#${at + 1}`);
      return `\\gdef${braced ?? bare}${parameters.join("")}`;
    });

/** Throws when the TeX cannot be read. */
export function mathMl(tex: string, displayMode: boolean, macros: Macros): string {
  return temml().renderToString(withGlobalDefinitions(tex), { displayMode, macros, throwOnError: true, xml: true });
}

/** Whether one pair of brackets encloses the whole text, as in `(a+(b))` but not `(a)+(b)`. */
function isBracketed(part: string): boolean {
  let depth = 0;
  const closesAt = [...part].findIndex((sign) => {
    depth += Number(sign === "(") - Number(sign === ")");
    return depth === 0;
  });
  return part.startsWith("(") && closesAt === [...part].length - 1;
}

const grouped = (part = "") =>
  /^(?:[\p{L}\p{M}]*|[\p{N}.]+|.)$/u.test(part) || isBracketed(part) ? part : `(${part})`;
/** The combining characters for the accents that MathML puts above a letter. */
const ACCENTS: Record<string, string> = {
  ...{ "→": "\u20d7", ˆ: "\u0302", "^": "\u0302", "‾": "\u0304", "~": "\u0303", "˜": "\u0303" },
  ...{ "˙": "\u0307", "¨": "\u0308" },
};
const below = (part = "") => `_${grouped(part)}`;
const above = (part = "") => (/^[′″‴]+$/.test(part) ? part : `^${grouped(part)}`);

/** Becomes a space where a factor follows, so that `1/2 a` is not `1/2a`. */
const FRACTION_END = "\u200b";

/** How an element's children read on one line. Any other element's are just joined. */
const ON_ONE_LINE: Record<string, (parts: string[]) => string> = {
  msub: ([base, low]) => base + below(low),
  msup: ([base, high]) => base + above(high),
  msubsup: ([base, low, high]) => `${base}${below(low)}${above(high)} `,
  munder: ([base, low]) => `${base}${below(low)} `,
  munderover: ([base, low, high]) => `${base}${below(low)}${above(high)} `,
  mover: ([base, high = ""]) => base + (ACCENTS[high.trim()] ?? above(high)),
  mfrac: ([top, bottom]) => `${grouped(top)}/${grouped(bottom)}${FRACTION_END}`,
  binomial: ([top, bottom]) => `${top}; ${bottom}`,
  msqrt: (parts) => `√${grouped(parts.join(""))}`,
  mroot: ([base, index]) => `${grouped(base)}^(1/${grouped(index)})`,
  mtr: (cells) => cells.filter(Boolean).join(" "),
  mtable: (rows) => rows.join("; "),
  mo: (parts) => parts.join("").replace(/^[=<>≤≥≠≈≡→⇒∈]$/, " $& "),
  mspace: () => " ",
  mphantom: () => "",
  annotation: () => "",
};

/** A formula as plain text, for summaries and search: `E = mc^2`, `(a+b)/2`. */
export function mathText(mathml: string): string {
  const open: { name: string; parts: string[] }[] = [{ name: "", parts: [] }];
  const parser = new Parser(
    {
      onopentag: (tag, { linethickness }) => open.push({ name: linethickness === "0px" ? "binomial" : tag, parts: [] }),
      ontext: (text) => open.at(-1)?.parts.push(text.replace(/[\u200b\u2061-\u2064]/g, "").replaceAll("\u00a0", " ")),
      onclosetag() {
        const { name = "", parts = [] } = open.pop() ?? {};
        open.at(-1)?.parts.push(ON_ONE_LINE[name]?.(parts) ?? parts.join(""));
      },
    },
    { xmlMode: true },
  );
  parser.end(mathml);
  const text = open.flatMap(({ parts }) => parts).join("");
  return collapseSpaces(text.replace(/\u200b+(?=[\p{L}\p{N}(√])/gu, " ").replaceAll(FRACTION_END, ""));
}
