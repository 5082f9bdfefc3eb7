import { parseDocument } from "htmlparser2";
import type { Collector } from "../render/collector.js";
import { formulaRenderer } from "../render/formulas.js";
import { textLocator } from "../render/markdown-output.js";
import { createTextCollector } from "../render/text.js";

const FORMULA = /<inkhook-math (display )?data="([^"]*)">/g;

function decoded(escaped: string): string {
  const [text] = parseDocument(escaped).children;
  return text && "data" in text ? text.data : "";
}

/** Typesets the formulas that a converter has marked, as those of Markdown are. */
export function withFormulas(html: string, source: string, collector: Collector): string {
  if (!html.includes("<inkhook-math")) return html;
  const formulaOf = (display: string | undefined, tex = "") => ({
    content: decoded(tex),
    markup: "",
    info: display ? "display" : "",
  });
  const formulas = [...html.matchAll(FORMULA)].map(([, display, tex]) => formulaOf(display, tex));
  // Their text and their links are collected later, with the rest of the HTML.
  const apart = { ...collector, text: createTextCollector(), url: (url: string) => url };
  const render = formulaRenderer(formulas, apart, textLocator(source));
  return html.replace(FORMULA, (_, display, tex) => render(formulaOf(display, tex)));
}
