import { Parser } from "htmlparser2";
import { lazyPackage } from "../../support/lazy.js";
import { collapseSpaces } from "../../support/text.js";

const temml = lazyPackage<{ renderToString(tex: string, options: object): string }>("temml");

/** Throws when the TeX cannot be read. */
export function mathMl(tex: string, displayMode: boolean): string {
  return temml().renderToString(tex, { displayMode, throwOnError: true, xml: true });
}

const grouped = (part = "") => (/^(?:[\p{L}\p{N}.]*|.|\(.*\))$/u.test(part) ? part : `(${part})`);
const below = (part = "") => `_${grouped(part)}`;
const above = (part = "") => (/^[′″‴]+$/.test(part) ? part : `^${grouped(part)}`);

/** How an element's children read on one line. Any other element's are just joined. */
const ON_ONE_LINE: Record<string, (parts: string[]) => string> = {
  msub: ([base, low]) => base + below(low),
  msup: ([base, high]) => base + above(high),
  msubsup: ([base, low, high]) => `${base}${below(low)}${above(high)} `,
  munder: ([base, low]) => `${base}${below(low)} `,
  munderover: ([base, low, high]) => `${base}${below(low)}${above(high)} `,
  mfrac: ([top, bottom]) => `${grouped(top)}/${grouped(bottom)}`,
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
  const open: string[][] = [[]];
  const parser = new Parser(
    {
      onopentag: () => open.push([]),
      ontext: (text) => open.at(-1)?.push(text.replace(/[\u200b\u2061-\u2064]/g, "").replaceAll("\u00a0", " ")),
      onclosetag(tag) {
        const parts = open.pop() ?? [];
        open.at(-1)?.push(ON_ONE_LINE[tag]?.(parts) ?? parts.join(""));
      },
    },
    { xmlMode: true },
  );
  parser.end(mathml);
  return collapseSpaces(open.flat().join(""));
}
