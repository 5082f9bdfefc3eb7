import type { Expanded } from "../../content/document.js";
import type { Format } from "../../content/formats.js";
import { createLineCounter } from "../../content/lines.js";
import { error, type Finding, undefinedShortcode, warning } from "../../content/problems.js";
import { isSystemError, messageOf } from "../../support/errors.js";
import type { Call, Syntax } from "./calls.js";
import type { OwnShortcodes, ShortcodeContext } from "./own-shortcodes.js";
import { videoShortcode } from "./video-shortcodes.js";

/** The names of tags that usually hide their content. */
const HIDING = /^(?:comments?|private|secret|hidden|drafts?|todo|fixme|ignore|encrypt)(?:$|[-_])/i;
const CONDITION = /\{%-?\s*(?:if|unless|case|capture|comment|set)\b|\{#/;

/** Holds the state and the findings while the tags of one body are run. */
export function startTagRun(
  source: string,
  format: Format,
  own: OwnShortcodes,
  context: ShortcodeContext,
  rich = false,
) {
  const findings: Finding[] = [];
  const marks: Pick<Expanded, "listsPosts" | "isInDoubt"> = {};
  const linesBefore = createLineCounter(source);
  const lineOf = ({ opening }: Pick<Call, "opening">) => linesBefore(Math.max(0, source.indexOf(opening))) + 1;
  const said = new Set<string>();
  const unknowns = new Map<string, Finding>();
  function warn(call: Pick<Call, "opening">, message: string): void {
    if (!said.has(message)) findings.push(warning(lineOf(call), message));
    said.add(message);
  }

  return {
    format,
    rich,
    warn,
    result: (body: string): Expanded => ({ body, findings: [...findings, ...unknowns.values()], ...marks }),

    /** What the blog's own `views/shortcodes/NAME.njk` makes of a call, if there is one. */
    own(call: Call): string | undefined {
      try {
        return own.render(call, context);
      } catch (thrown) {
        if (isSystemError(thrown) || thrown instanceof RangeError) throw thrown;
        const cause = messageOf(thrown).trim().split("\n").at(-1)?.trim();
        findings.push(error(lineOf(call), `views/shortcodes/${call.name}.njk fails here: ${cause}; fix the template`));
        return "";
      }
    },

    /** A call that nothing defines stays as text, unless it may be one that hides its content. */
    unknown(call: Call, { quote }: Syntax, mayHide = HIDING.test(call.name), body = call.body): string {
      const video = rich && !mayHide && !call.closing ? videoShortcode(call) : undefined;
      if (video) return video;
      const key = `${call.name} ${mayHide}`;
      const finding =
        unknowns.get(key) ??
        undefinedShortcode(lineOf(call), call.name, mayHide ? "is left out, together with its content" : undefined);
      unknowns.set(key, { ...finding, uses: (finding.uses ?? 0) + 1 });
      return mayHide ? "" : quote(call.opening) + body() + (call.closing && quote(call.closing));
    },

    listsPosts(): void {
      marks.listsPosts = true;
    },

    /** Runs a template language. On failure it returns `source`, and keeps the page private if its tags could hide text. */
    attempt(language: string, source: string, render: () => string): string {
      try {
        return render();
      } catch (thrown) {
        if (isSystemError(thrown)) throw thrown;
        const cause = messageOf(thrown)
          .replace(/\(unknown path\)|\s*,? line:\d+, col:\d+/g, "")
          .replace(/\s+/g, " ")
          .trim();
        if (CONDITION.test(source)) marks.isInDoubt = true;
        const outcome = marks.isInDoubt
          ? "this is kept private, because its tags may hide some of it"
          : "its tags stay as text";
        findings.push(
          warning(1, `its ${language} cannot be run (${cause.slice(0, 200)}), so ${outcome}; fix or remove the tags`),
        );
        return source.replace(/\{%-?\s*(?:end)?raw\s*-?%\}/g, "");
      }
    },
  };
}

export type TagRun = ReturnType<typeof startTagRun>;
