import { isSystemError, messageOf } from "../../support/errors.js";
import { shorten } from "../../support/text.js";
import { ContentError } from "../problems.js";
import type { Diagram, Outcome } from "./diagram.js";

const LOADERS = {
  mermaid: async () => (await import("./mermaid/draw.js")).drawMermaid,
  dot: async () => (await import("./dot.js")).loadDot(),
};

/** Loads a language's library, which stays in memory. Only system failures are thrown by the function that it returns. */
export async function loadDrawer(language: Diagram["language"]): Promise<(source: string) => Outcome> {
  const draw = await LOADERS[language]();
  return (source) => {
    try {
      return draw(source);
    } catch (thrown) {
      if (isSystemError(thrown)) throw thrown;
      if (thrown instanceof ContentError) return { problem: { line: thrown.line, message: thrown.message } };
      return { problem: { line: 1, message: `its layout failed (${shorten(messageOf(thrown), 100)}); simplify it` } };
    }
  };
}
