import { instance } from "@viz-js/viz";
import { shorten } from "../../support/text.js";
import { ContentError } from "../problems.js";
import type { Outcome } from "./diagram.js";
import { cleanSvg } from "./svg.js";

/** Graphviz knows this font's widths, and every system has one like it. */
const FONT = { fontname: "Helvetica" };
const DEFAULTS = { graphAttributes: { ...FONT, bgcolor: "transparent" }, nodeAttributes: FONT, edgeAttributes: FONT };

/** Graphviz estimates the width of other fonts and letters, which the author need not hear of. */
const ABOUT_FONTS = /no hard-coded metrics|no value for width/;

/** Each call gives a new instance of Graphviz. */
export async function loadDot(): Promise<(source: string) => Outcome> {
  const viz = await instance();
  return (source) => {
    const { output, errors } = viz.render(source, { format: "svg_inline", ...defaultsFor(source) });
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

/** A default would replace the graph's own value. */
function defaultsFor(source: string) {
  const unset = Object.entries(DEFAULTS.graphAttributes).filter(([name]) => !source.includes(name));
  return { ...DEFAULTS, graphAttributes: Object.fromEntries(unset) };
}
