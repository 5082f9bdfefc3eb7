import type { Token } from "markdown-it";
import { messageOf } from "../../support/errors.js";
import { escapeHtml } from "../../support/text.js";
import { warning } from "../problems.js";
import type { Collector } from "./collector.js";
import { type Macros, mathMl, mathText } from "./mathml.js";

export type Formula = Pick<Token, "content" | "markup" | "info">;

const LABEL = /\\label\s*\{([^{}]*)\}/g;
const REFERENCE = /\\(eq)?ref\s*\{([^{}]*)\}/g;
const ROW_OR_NUMBER = /<mtr(?: id="L(\d+)")?|<span class="tml-eqn"><\/span>|<mtext class="tml-tag">([^<]*)/g;
const LABELLED_ROW = /(?<=<mtr) id="L(\d+)"/g;

/** Typesets a body's formulas in order, with the macros and the count of equations that they share. */
function createTypesetter() {
  const macros: Macros = {};
  const labels: string[] = [];
  const numbers = new Map<string, string>();
  let count = 0;
  return {
    labels,
    numbers,
    typeset(tex: string, isDisplay: boolean): string {
      // Temml would drop most characters of a label, so it is given an index.
      const indexed = tex.replace(LABEL, (_, label: string) => `\\label{L${labels.push(label.trim()) - 1}}`);
      let label: string | undefined;
      return mathMl(indexed, isDisplay, macros).replace(ROW_OR_NUMBER, (found, index?: string, tag?: string) => {
        if (found.startsWith("<mtr")) {
          label = labels[Number(index)];
          return found;
        }
        const number = tag?.replace(/^\((.*)\)$/, "$1") ?? String(++count);
        if (label !== undefined && !numbers.has(label)) numbers.set(label, number);
        return tag === undefined ? `(${number})` : found;
      });
    },
  };
}

/** A reference may come before its equation, so the numbers are found in a pass of their own. */
function equationNumbers(formulas: Formula[]): Map<string, string> {
  const { typeset, numbers } = createTypesetter();
  if (!formulas.some(({ content }) => content.includes("\\label"))) return numbers;
  for (const { content, info } of formulas) {
    try {
      typeset(content.replace(REFERENCE, "{}"), info === "display");
    } catch {
      // It is reported when it is rendered.
    }
  }
  return numbers;
}

/** Returns a function that renders a body's formulas. Call it in their source order. */
export function formulaRenderer(formulas: Formula[], collector: Collector, lineOf: (tex: string) => number) {
  const numbers = equationNumbers(formulas);
  const ids = new Map([...numbers.keys()].map((label) => [label, collector.ids.next("", "", idFor(label))]));
  const { typeset, labels } = createTypesetter();
  const placed = new Set<string>();

  function numberOf(label: string, inBrackets: boolean, tex: string): string {
    const number = numbers.get(label.trim());
    const advice = `no numbered equation has \\label{${label}}; add that to one, or fix the name`;
    if (number === undefined) collector.findings.push(warning(lineOf(tex), advice));
    return inBrackets ? `(${number ?? "??"})` : (number ?? "??");
  }

  function rowId(index: string): string {
    const id = ids.get(labels[Number(index)] ?? "");
    return id && !placed.has(id) && placed.add(id) ? ` id="${escapeHtml(id)}"` : "";
  }

  function render({ content: tex, info }: Formula): [html: string, text: string] {
    const [[whole, eq, label = ""] = []] = tex.matchAll(REFERENCE);
    if (whole === tex.trim()) {
      const number = numberOf(label, Boolean(eq), tex);
      const id = ids.get(label.trim());
      return [id ? `<a href="${collector.url(`#${id}`, "link")}">${number}</a>` : number, number];
    }
    const resolved = tex.replace(REFERENCE, (_, eq, label) => `\\text{${numberOf(label, Boolean(eq), tex)}}`);
    const html = typeset(resolved, info === "display").replace(LABELLED_ROW, (_, index) => rowId(index));
    return [html, mathText(html)];
  }

  function renderOrQuote(formula: Formula): [html: string, text: string] {
    const { content: tex, markup } = formula;
    try {
      return render(formula);
    } catch (error) {
      const cause = messageOf(error).trim().split("\n")[0];
      const advice = `this maths is shown as text (${cause}); fix it, or write \\$ for a dollar`;
      collector.findings.push(warning(lineOf(tex), advice));
      const written = markup + tex + markup.replace("(", ")").replace("[", "]");
      return [escapeHtml(written), written];
    }
  }

  return (formula: Formula): string => {
    const [html, text] = renderOrQuote(formula);
    collector.text.add(formula.info === "display" ? ` ${text} ` : text);
    return html;
  };
}

const idFor = (label: string) => label.replace(/[^\p{L}\p{N}_-]+/gu, "-") || "equation";
