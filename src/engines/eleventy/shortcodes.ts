import { BODY_START } from "../../content/marker-characters.js";
import { createBounded } from "../script/limits.js";
import { toScript, UNKNOWN } from "../script/values.js";
import type { Call } from "../tags/calls.js";
import type { Scripts } from "./scripts.js";

const ARGUMENT = /"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|[^\s,]+/gs;
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/;
const VARIABLE = /^[a-z_][\w.-]*$/i;
/** Stands for the arguments of a call that has more than literals and variables. */
const ALL_UNKNOWN = Array<unknown>(10).fill(UNKNOWN);

/** A variable that is not set here may come from data that Inkhook does not have. */
const known = (value: unknown) => (value === undefined ? UNKNOWN : toScript(value));

/** The arguments of a call. `values` are what its template has computed: all of them in Nunjucks, the variables in Liquid. */
function argumentsOf({ words }: Call, language: string, values: unknown[]): unknown[] {
  if (language === "njk" && values.length > 0) return values.map(known);
  const written = [...words.matchAll(ARGUMENT)].map(([word, double, single]) => ({ word, text: double ?? single }));
  if (!written.every(({ word, text }) => text !== undefined || LITERAL.test(word) || VARIABLE.test(word)))
    return ALL_UNKNOWN;
  const variables = [...values];
  return written.map(({ word, text }) => {
    if (text !== undefined) return text.replace(/\\(["'])/g, "$1");
    const value = VARIABLE.test(word) ? variables.shift() : undefined;
    return LITERAL.test(word) ? JSON.parse(word) : known(value);
  });
}

const withoutSpaces = (text: string) => text.replace(/\s/g, "");

/**
 * Returns what a shortcode in JavaScript prints, if that can be evaluated. BODY_START stands for an unchanged body.
 * `mayHide` means that an argument whose value is unknown can make it drop its body.
 */
export function createShortcodes(scripts: Scripts | undefined) {
  // A shortcode that overruns must not use up the attempts of the code that decides addresses.
  const bounded = createBounded();

  return (call: Call, language: string, values: unknown[]): { output?: string; mayHide?: boolean } => {
    const { name, inner } = call;
    const method = new RegExp(
      `^add${inner === undefined ? "" : "Paired"}(?:${language === "njk" ? "Nunjucks" : "Liquid"})?(?:Async)?Shortcode$`,
    );
    function print(body: string[], guess: unknown = UNKNOWN): string | undefined {
      const result = scripts?.evaluate(
        (evaluation) => {
          const work = evaluation.argumentsOf(method).findLast(([given]) => given === name)?.[1];
          const given = argumentsOf(call, language, values).map((value) => (value === UNKNOWN ? guess : value));
          return evaluation.call(work, ...body, ...given);
        },
        Date.now(),
        bounded,
      );
      return typeof result === "string" || typeof result === "number" ? String(result) : undefined;
    }
    if (inner === undefined) return { output: print([]) };
    const real = print([inner]);
    if (real === undefined)
      return { mayHide: [false, true].some((guess) => print([BODY_START], guess)?.includes(BODY_START) === false) };
    const marked = print([BODY_START]);
    const keepsBody = marked && withoutSpaces(marked.replace(BODY_START, () => inner)) === withoutSpaces(real);
    return { output: keepsBody ? marked : real };
  };
}
