import { escapeHtml } from "../../support/text.js";
import { TEX } from "../markdown/inline.js";
import { parseBody, textIn } from "../markdown/tree.js";

const FORMULA =
  /\$latex[ =](.{1,2000}?)(?:&(?:amp;)?(?:bg|fg|s)=[^$]*)?\$|\[latex[^[\]]*\](.{1,5000}?)\[\/latex\]|\$\$(.{1,5000}?)\$\$|\\\((.{1,2000}?)\\\)|\\\[(.{1,5000}?)\\\]/gs;

export const decoded = (text: string): string =>
  text.includes("&") ? textIn(parseBody(`<span>${text.replaceAll("<", "&lt;")}`)) : text;

/** Marks up the TeX in HTML that contains no code. `isTypeset` means that the old site used MathJax or KaTeX. */
export function withFormulas(text: string, isTypeset = false): string {
  return text.replace(
    FORMULA,
    (whole, jetpack?: string, plugin?: string, dollars?: string, inline?: string, display?: string) => {
      const tex = decoded((jetpack ?? plugin ?? dollars ?? inline ?? display ?? "").replace(/<br\s*\/?>/g, " "));
      // MathJax's delimiters also occur in prose, so they need a TeX command inside.
      const isFormula = jetpack ?? plugin ?? (isTypeset || /\\[a-z]{2}|[\^_]\{/i.test(tex));
      return isFormula && !/[`$]|<\/[a-z]/.test(tex) && tex.trim()
        ? `<${TEX} display="${(dollars ?? display) ? "block" : ""}">${escapeHtml(tex).replace(/\s+/g, " ")}</${TEX}>`
        : whole;
    },
  );
}
