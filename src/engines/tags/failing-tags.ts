import { isSystemError } from "../../support/errors.js";

/** Raw blocks and comments are skipped. The group is an output, a tag, or an opening that is never closed. */
const TAG =
  /\{%-?\s*(raw|comment|verbatim)\s*-?%\}.*?\{%-?\s*end\1\s*-?%\}|(\{\{(?:(?!\{[{%]).)*?\}\}|\{%(?:(?!\{%).)*?%\}|\{[{%])/gs;
const MAX_FAILURES = 50;

export const isInclude = (tag: string): boolean => /^\{%-?\s*(?:include|render)\b/.test(tag);
/** A tag that is no part of a block, so that the rest can run without it. */
export const standsAlone = (tag: string): boolean => tag.startsWith("{{") || tag === "{%" || isInclude(tag);

const TEST = /\{%-?\s*(?:if|elsif|elif|unless|case|when)\s(.*?)%\}/gs;
const ASSIGNED = /\{%-?\s*(?:assign|capture|set|for)\s+([\w-]+)/g;
const FIXED = /^(?:page|site|jekyll|forloop|loop|and|or|not|in|contains|true|false|nil|null|empty|blank)$/;

/** Whether a condition reads a variable that the template does not set itself, so that an include may set it. */
export function mayDependOnIncludes(source: string): boolean {
  const assigned = new Set([...source.matchAll(ASSIGNED)].map(([, name]) => name));
  return [...source.matchAll(TEST)]
    .flatMap(([, test = ""]) => test.replace(/"[^"]*"|'[^']*'/g, "").match(/(?<![\w.-])[a-z_][\w-]*/gi) ?? [])
    .some((name) => !FIXED.test(name) && !assigned.has(name));
}

/**
 * Finds the tags that stop a template, among those that `isSuspect` accepts, and renders it with `replace` in their place.
 * Returns undefined if it fails without them too.
 */
export function renderWithoutFailing(
  source: string,
  render: (source: string) => string,
  isSuspect: (tag: string) => boolean,
  replace: (tag: string, thrown: unknown) => string,
): string | undefined {
  const suspects = [...source.matchAll(TAG)].filter(({ 2: tag }) => tag && isSuspect(tag));
  const texts = new Map<number, string>();
  let thrown: unknown;
  let failures = 0;
  function tryRendering(): string | undefined {
    const left = new Set(suspects.map(({ index }) => index));
    try {
      return render(source.replace(TAG, (tag, _, __, at: number) => (left.has(at) ? (texts.get(at) ?? "") : tag)));
    } catch (error) {
      if (isSystemError(error)) throw error;
      thrown = error;
      return undefined;
    }
  }
  function putBack(tags: RegExpExecArray[]): void {
    const [first] = tags;
    if (!first || failures > MAX_FAILURES) return;
    for (const tag of tags) texts.set(tag.index, tag[0]);
    if (tryRendering() !== undefined) return;
    for (const tag of tags) texts.delete(tag.index);
    if (tags.length > 1) {
      putBack(tags.slice(0, tags.length >> 1));
      putBack(tags.slice(tags.length >> 1));
      return;
    }
    failures += 1;
    texts.set(first.index, replace(first[0], thrown));
  }
  if (tryRendering() === undefined) return undefined;
  putBack(suspects);
  return failures > MAX_FAILURES ? undefined : tryRendering();
}
