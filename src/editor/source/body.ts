import { findFrontMatter, splitFrontMatter } from "../../content/front-matter/split.js";
import { ContentError } from "../../content/problems.js";

export type Syntax = "yaml" | "toml" | "headers";

export const emptyFrontMatter = (syntax: Syntax): string => (syntax === "toml" ? "+++\n+++\n" : "---\n---\n");

/** Divides what follows the front matter into blank lines and the body. */
export function splitGap(rest: string): [gap: string, body: string] {
  const first = rest.search(/[^ \t\n]/);
  const at = first === -1 ? rest.length : rest.lastIndexOf("\n", first) + 1;
  return [rest.slice(0, at), rest.slice(at)];
}

/** The body, without the blank lines after the front matter. */
export const bodyOf = (text: string): string => splitGap(text.slice(findFrontMatter(text)?.bodyStart))[1];

/** Null for a text with no front matter, and undefined for one whose front matter cannot be read. */
export function tryToFind(text: string): ReturnType<typeof findFrontMatter> | undefined {
  try {
    return findFrontMatter(text);
  } catch (error) {
    if (error instanceof ContentError) return undefined;
    throw error;
  }
}

/** The ways to put a body after front matter. The space stops `---` from turning headers into Hexo's front matter. */
export const waysToJoin = (head: string, body: string): string[] => [`${head}\n${body}`, `${head}\n \n${body}`];

/**
 * Replaces the body and nothing else. If a file without front matter would get some from the body, it gets empty front
 * matter in `syntax` first. Throws a `ContentError` if the reader would refuse the result.
 */
export function replaceBody(text: string, body: string, syntax: Syntax = "yaml"): string {
  const block = findFrontMatter(text);
  const head = text.slice(0, block?.bodyStart ?? 0);
  const [gap, old] = splitGap(text.slice(head.length));
  const wanted = tidy(body);
  if (wanted === tidy(old)) return text;

  const closed = block ? head.replace(/(?<!\n)$/, "\n") : emptyFrontMatter(syntax);
  const ways = waysToJoin(closed, wanted);
  // Other programs read headers up to the first blank line.
  const keepsGap = old !== "" ? gap !== "" || block?.form !== "headers" : /^\n+$/.test(gap) && head === closed;
  if (keepsGap || !block) ways.unshift(head + gap.replace(/[ \t]+$/, "") + wanted);
  const result = ways.find((way) => {
    const found = tryToFind(way);
    if (found === undefined || splitGap(way.slice(found?.bodyStart))[1] !== wanted) return false;
    return JSON.stringify(found?.fields ?? []) === JSON.stringify(block?.fields ?? []);
  });
  if (result === undefined)
    throw new ContentError("the start of the text would be read as front matter; edit the whole file instead");
  // The reader refuses a draft mark near the top of the body, and says how to fix it.
  splitFrontMatter(result);
  return result;
}

/** Browsers send CRLF, and decoding would drop a byte-order mark and so uncover what follows it. */
function tidy(body: string): string {
  const lines = body.toWellFormed().replace(/\r\n?/g, "\n");
  const [, content] = splitGap(lines.replace(/^(?:[ \t]*\n|\uFEFF)+/, ""));
  const end = content.indexOf("\n", content.trimEnd().length);
  return content && `${end === -1 ? content : content.slice(0, end)}\n`;
}
