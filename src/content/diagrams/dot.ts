import { instance } from "@viz-js/viz";
import { shorten } from "../../support/text.js";
import { ContentError } from "../problems.js";
import type { Outcome } from "./diagram.js";
import { graphStarts } from "./dot-graphs.js";
import { cleanSvg } from "./svg.js";

/**
 * Graphviz knows this font's widths, and every system has one like it. These are written at the start of the graph, so
 * that its own values replace them.
 */
const DEFAULTS = "graph[fontname=Helvetica bgcolor=transparent];node[fontname=Helvetica];edge[fontname=Helvetica];";

/** Graphviz estimates the width of other fonts and letters, which the author need not hear of. */
const ABOUT_FONTS = /no hard-coded metrics|no value for width/;

/** Each call gives a new instance of Graphviz. */
export async function loadDot(): Promise<(source: string) => Outcome> {
  const viz = await instance();
  return (source) => {
    const { output, errors } = viz.render(withDefaults(source), { format: "svg_inline" });
    const first =
      errors.find(({ level }) => level === "error") ?? errors.find(({ message }) => !ABOUT_FONTS.test(message));
    const said = first?.message.split("\n")[0] ?? "there is no graph here";
    const line = Number(/ in line (\d+)/.exec(said)?.[1] ?? 1);
    const message = `Graphviz reports: ${shorten(said.replace(/ in line \d+(?: of input)?/, ""), 160)}`;
    if (!output) throw new ContentError(message, line);
    const drawing = cleanSvg(output, {
      scale: 1.05,
      roleOf: (colour) => (colour === "black" ? "ink" : undefined),
      adapt: (_, attributes) => attributes,
    });
    return { drawing, ...(first && { problem: { line, message } }) };
  };
}

function withDefaults(source: string): string {
  const [start, second] = graphStarts(source);
  // Graphviz would draw only the first.
  if (second !== undefined)
    throw new ContentError(
      "it has a second graph; give each graph a fence of its own",
      source.slice(0, second).split("\n").length,
    );
  return start === undefined ? source : source.slice(0, start) + DEFAULTS + source.slice(start);
}
