import { alertKind } from "../../content/render/rules/alerts.js";
import { argumentsOf } from "./arguments.js";
import type { Call } from "./calls.js";
import { isSecret } from "./names.js";
import { isService } from "./services.js";
import { isOption, isStyle } from "./sort-arguments.js";

export const isAddress = (text: string): boolean => /^(?:https?:\/|\.{0,2})\/\S*$/.test(text);

/** Reads Liquid's `key: value`. A sentence may have a colon too, so a lone key must be a usual one with one value. */
export function withColonKeys(call: Call): Call {
  const words = call.positional.filter((word) => word !== ",");
  const starts = words.flatMap((word, at) => (/^[a-z][\w-]*:$/.test(word) ? at : []));
  const pairs = starts.map((at, nth): [string, string] => [
    words[at]?.slice(0, -1) ?? "",
    words
      .slice(at + 1, starts[nth + 1])
      .join(" ")
      .replace(/,$/, ""),
  ]);
  const isList = starts.length > 1 || starts[0] === words.length - 2;
  if (!call.opening.startsWith("{%") || !isList || !pairs.some(([key]) => isOption(key))) return call;
  return { ...call, positional: words.slice(0, starts[0]), named: new Map([...call.named, ...pairs]) };
}

/** A quoted text is matched only to be skipped. */
const OPTION = /"[^"]*"|(?<=^|[\s,]|::)([a-z][\w-]*)(:(?!:|\/\/)|=)("[^"]*"|'[^']*'|(?:(?!::|,(?:\s|$))\S)+)/g;
/** An address may have commas of its own. */
const UP_TO_COMMA = /(?<=^|,)(?:\s*(?:https?:)?\/(?:[^\s,]|,(?!\s|$|https?:|\/))*)?[^,]*/g;
const NAMED = /^([a-z][\w-]*)=(.*)$/s;

const isLookWord = (word: string) => isStyle(word) || /^(?:h[1-6]|logo|huge|ultra|quote|done|plus|minus)$/.test(word);

/** Whether the first of several parts only chooses a look, as `cyan open` does. */
function isLook(part: string, isLikely: boolean): boolean {
  const words = part.split(/\s+/);
  return /^[a-z#][a-z\d\s-]*$/.test(part) && (isLikely ? words.some(isLookWord) : words.every(isLookWord));
}

/**
 * Hexo's themes, such as Volantis and Stellar, separate arguments with `,` or `::`, and write options as `key:value`.
 * Returns undefined if a call has no sign of that, because prose and code use the same marks.
 */
export function withThemeSeparators(call: Call): Call | undefined {
  const named = new Map<string, string>();
  const words = call.words.replace(OPTION, (whole, key = "", mark = "", value = "") => {
    const isKnown = isOption(key) || isService(key) || /^(?:true|false)$/.test(value);
    if (!(mark === ":" ? isKnown : isSecret(key))) return whole;
    named.set(key, value.replace(/^(["'])(.*)\1$/s, "$2"));
    return "";
  });
  const hasColons = words.includes("::");
  const parts = (hasColons ? words.split("::") : (words.match(UP_TO_COMMA) ?? [])).map((part) => part.trim());
  const [first = "", ...rest] = parts;
  const hasLook = isLook(first, hasColons && call.inner === undefined);
  const isQuoted = (hasColons ? /^["']/ : /(?:^|[\s=])["']/).test(words);
  if (rest.length === 0 || isQuoted || !(hasLook || parts.some((part) => isAddress(part) || NAMED.test(part)))) {
    const usual = argumentsOf(words);
    return named.size > 0 ? { ...call, ...usual, named: new Map([...usual.named, ...named]) } : undefined;
  }

  if (hasLook) named.set("type", first.split(/\s+/).find(alertKind) ?? first);
  const values = (hasLook ? rest : parts).filter((part) => {
    const [, key, value = ""] = NAMED.exec(part) ?? [];
    if (key) named.set(key, value);
    return part && !key;
  });
  const isText = (part?: string) => part !== undefined && !isAddress(part) && !isStyle(part);
  // What follows a look is the content, even if it is a word such as `important`.
  if (hasLook && values.length === 1 && values.every(isStyle))
    return { ...call, positional: [], named: named.set("title", values.join("")) };
  const positional = values.map((part, at) =>
    !hasColons && isText(part) && isText(values[at + 1]) ? `${part},` : part,
  );
  return { ...call, positional, named };
}
