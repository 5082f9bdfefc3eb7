import type { Expanded } from "../../content/document.js";
import type { Format } from "../../content/formats.js";
import { createLineCounter } from "../../content/lines.js";
import { approximatedShortcode, error, type Finding, undefinedShortcode, warning } from "../../content/problems.js";
import { codeFinder } from "../../content/render/find-code.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import { isSystemError, messageOf } from "../../support/errors.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import { type Call, replaceCalls, type Syntax, TEMPLATE } from "./calls.js";
import { isInclude, mayDependOnIncludes, renderWithoutFailing, standsAlone } from "./failing-tags.js";
import { approximate } from "./fallback.js";
import { callIn, LATE_CAPTURE } from "./late-calls.js";
import { hasWord, hyphenated, isPassword } from "./names.js";
import type { OwnShortcodes, ShortcodeContext } from "./own-shortcodes.js";
import { withColonKeys } from "./separators.js";
import { videoShortcode } from "./video-shortcodes.js";

/** The names of tags that usually hide their content. */
const HIDING = /^(?:comments?|private|secret|hidden|drafts?|todo|fixme|ignore|encrypt)(?:$|[-_])/i;
const CONDITION = /\{%-?\s*(?:if|unless|case|capture|comment|set)\b|\{#/;

const hasHidingName = ({ name }: Call) => HIDING.test(hyphenated(name));

const isUnfinished = hasWord(
  "wip|work-in-progress|tbd|unfinished|unpublished|(?:do-?not|don-?t|no)-?(?:publish|render|show)|" +
    "notes?-?to-?(?:my)?self|self-?notes?|internal|scratch(?:pad)?|ignored?|omit(?:ted)?|invisible",
);
const isRemark = hasWord("comment(?:ed)?|hidden|drafts?|todo|fixme");

/** The names that hide text only where tags are approximated. `internal-link` is not one of them. */
const isForAuthor = ({ name, inner }: Call) =>
  /^(?:hide|skip|exclude|disabled?)$/i.test(name) ||
  ((isUnfinished(name) || (inner !== undefined && isRemark(name))) && !/(?:link|ref|url)$/i.test(name));

const isForSomeReaders = hasWord(
  "protect|lock|locked|paywall|redact|redacted|confidential|private|secret|(?:members?|subscribers?|dev|draft|local)-?only",
);

/** A tag that encrypts or reserves its content often leaves that to a later step, so its template seems to show it. */
const isLocked = ({ name, named, inner }: Call) =>
  /encrypt|password|protected/i.test(name) ||
  (inner !== undefined && (isForSomeReaders(name) || [...named.keys()].some(isPassword)));

const causeOf = (thrown: unknown) =>
  collapseSpaces(messageOf(thrown).replace(/\(unknown path\)|\s*,? line:\d+, col:\d+/g, "")).slice(0, 200);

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

  let approximates = rich;
  const seemsToHide = (call: Call) => hasHidingName(call) || (approximates && isForAuthor(call));
  const codeFinders = new Map<string, (offset: number) => boolean>();
  function isInCode({ source: text, offset }: Pick<Call, "source" | "offset">): boolean {
    if (text === undefined) return false;
    if (!codeFinders.has(text)) codeFinders.set(text, codeFinder(text, format, true));
    return Boolean(codeFinders.get(text)?.(offset));
  }

  function count(finding: Finding): void {
    const first = unknowns.get(finding.message) ?? finding;
    unknowns.set(finding.message, { ...first, uses: (first.uses ?? 0) + 1 });
  }

  /** Approximates a call that nothing defines, unless it may be one that hides its content. */
  function unknown(written: Call, { quote }: Syntax, mayHide = seemsToHide(written), body = written.body): string {
    const call = approximates ? withColonKeys(written) : written;
    if (mayHide || (approximates && isLocked(call))) {
      count(undefinedShortcode(lineOf(call), call.name, "is left out, together with its content"));
      return "";
    }
    const video = rich && !call.closing && call.output === undefined ? videoShortcode(call) : undefined;
    if (video) return video;
    if (approximates && !isInCode(call)) {
      count(approximatedShortcode(lineOf(call), call.name));
      return approximate(call, format, body);
    }
    const finding = undefinedShortcode(lineOf(call), call.name);
    count(rich ? finding : { ...finding, message: `${finding.message}, or ${SWITCH_TO_0_3} to have it approximated` });
    return quote(call.opening) + body() + (call.closing && quote(call.closing));
  }

  /** Where a condition may hide text, a tag that may decide that condition is never left out. */
  function renderRest(text: string, render: (source: string) => string, mayHide: boolean): string | undefined {
    function replace(tag: string, thrown: unknown): string {
      const call = callIn(tag);
      const isText = !call && standsAlone(tag) && !isInclude(tag);
      const outcome = call ? "is approximated" : isText ? "stays as text" : "is left out";
      warn(
        { opening: tag },
        `the tag ${shorten(collapseSpaces(tag), 60)} cannot be run (${causeOf(thrown)}), so it ${outcome}; fix or remove it`,
      );
      if (call) return seemsToHide(call) || isLocked(call) ? "" : approximate(call, format, call.body);
      return isText ? TEMPLATE.quote(tag) : "";
    }
    const keepsIncludes = mayDependOnIncludes(text);
    const suspects = mayHide
      ? [(tag: string) => standsAlone(tag) && !(keepsIncludes && isInclude(tag))]
      : [standsAlone, () => true];
    for (const isSuspect of suspects) {
      const output = renderWithoutFailing(text, render, isSuspect, replace);
      if (output !== undefined) return output;
    }
    return undefined;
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

    unknown,

    /** Whether tags that cannot be run are approximated. Otherwise they stay as text. */
    approximates: () => approximates,

    /** For a site that is read by Inkhook's own rules, where a generator's only hide text. */
    keepTags(): void {
      approximates = false;
    },

    isInCode,

    /** Replaces each call by what `handle` makes of it, and removes the end tags that close nothing. */
    replaceCalls: (text: string, syntax: Syntax, handle: (call: Call) => string): string =>
      replaceCalls(text, syntax, handle, undefined, (tag) => (approximates && !isInCode(tag) ? "" : undefined)),

    listsPosts(): void {
      marks.listsPosts = true;
    },

    /**
     * Runs a template language, without the tags that fail if need be. If it still fails, this returns `source`, and
     * keeps the page private if its tags could hide text.
     */
    attempt(language: string, source: string, render: (source: string) => string): string {
      try {
        return render(source);
      } catch (thrown) {
        if (isSystemError(thrown)) throw thrown;
        const mayHide = CONDITION.test(source.replace(LATE_CAPTURE, ""));
        const rest = approximates ? renderRest(source, render, mayHide) : undefined;
        if (rest !== undefined) return rest;
        if (mayHide) marks.isInDoubt = true;
        const outcome = marks.isInDoubt
          ? "this is kept private, because its tags may hide some of it"
          : "its tags stay as text";
        findings.push(
          warning(1, `its ${language} cannot be run (${causeOf(thrown)}), so ${outcome}; fix or remove the tags`),
        );
        return source.replace(/\{%-?\s*(?:end)?raw\s*-?%\}/g, "");
      }
    },
  };
}

export type TagRun = ReturnType<typeof startTagRun>;
