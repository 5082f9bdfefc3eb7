import { directionOf } from "../../content/languages.js";
import { escapeHtml } from "../../support/text.js";
import { safe } from "./templates.js";

const RIGHT_TO_LEFT = String.raw`\p{sc=Arab}\p{sc=Hebr}\p{sc=Thaa}\p{sc=Syrc}\p{sc=Nkoo}\p{sc=Adlm}\p{sc=Rohg}`;
const LETTER = {
  rtl: new RegExp(`[${RIGHT_TO_LEFT}]`, "u"),
  ltr: new RegExp(`(?![${RIGHT_TO_LEFT}])\\p{L}`, "u"),
};

/** Latin words with trailing punctuation, which would otherwise take the direction of the text that follows. */
const ENDS_IN_SIGNS = /(\b[a-z][\w .+#/-]{0,60}(?<=[\w+])[+#](?![\w+#]))/i;

interface OwnLanguage {
  lang?: string;
  dir?: string;
}

/** What templates need to set text whose language or direction is not the page's. */
export function directionHelpers(language: string) {
  const direction = directionOf(language);
  return {
    /** The `lang` and `dir` attributes for an entry's text, or nothing if they are the same as the page's. */
    lang_of(entry?: OwnLanguage | null) {
      const { lang = language, dir = direction } = entry ?? {};
      if (lang === language && dir === direction) return "";
      return safe(` lang="${escapeHtml(lang)}" dir="${escapeHtml(dir)}"`);
    },

    /** Isolates text that is wholly in the other direction. Otherwise "C++" would show as "++C" in Arabic text. */
    isolate(value: unknown, entry?: OwnLanguage | null) {
      const text = String(value ?? "");
      const around = entry?.dir ?? direction;
      const [own, other] = around === "rtl" ? [LETTER.rtl, LETTER.ltr] : [LETTER.ltr, LETTER.rtl];
      if (around !== "auto" && other.test(text) && !own.test(text)) return safe(`<bdi>${escapeHtml(text)}</bdi>`);
      const parts = around === "rtl" ? text.split(ENDS_IN_SIGNS) : [];
      const marked = parts.map((part, at) => (at % 2 ? `<bdi>${part}</bdi>` : escapeHtml(part)));
      return parts.length > 1 ? safe(marked.join("")) : text;
    },
  };
}
