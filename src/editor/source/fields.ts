import { type Block, findFrontMatter } from "../../content/front-matter/split.js";
import { ContentError } from "../../content/problems.js";
import { countLines } from "../../support/text.js";
import { emptyFrontMatter, type Syntax, splitGap, tryToFind, waysToJoin } from "./body.js";
import { editsFor, type FieldChange } from "./changes.js";
import type { Edit, Rewriter } from "./edit.js";
import { rewriteHeaders } from "./headers.js";
import { causeOf, refusal } from "./refusal.js";
import { rewriteToml } from "./toml.js";
import { isEdited, readsAs } from "./verify.js";
import { rewriteJsonMembers, rewriteYaml } from "./yaml.js";

export { bodyOf, replaceBody, type Syntax } from "./body.js";
export type { FieldChange } from "./changes.js";

interface ParsedText {
  text: string;
  block: Block | null;
}

const REWRITERS: Record<Block["form"], Rewriter> = {
  yaml: rewriteYaml,
  toml: rewriteToml,
  "json-members": rewriteJsonMembers,
  headers: rewriteHeaders,
  javascript: () => [],
};

/**
 * Changes some keys of the front matter, and leaves the rest of the text as it is. `syntax` is for a text that has no
 * front matter yet. Throws a `ContentError` unless the reader then finds exactly these changes.
 */
export function editFields(text: string, changes: FieldChange[], syntax: Syntax): string {
  if (changes.length === 0) return text;
  let file: ParsedText = { text, block: readBlock(text) };
  for (const change of (file.block?.form ?? syntax) === "headers" ? inSafeOrder(changes) : changes) {
    for (const edit of editsFor(change, file.block?.fields ?? [])) file = applyEdit(file, edit, syntax);
  }
  return file.text;
}

/** Lines are headers only while one of them is a key such as the title, so those are added first and removed last. */
function inSafeOrder(changes: FieldChange[]): FieldChange[] {
  const rank = ({ path, value }: FieldChange) =>
    /^(?:title|date|tags)$/i.test(path.join(".")) ? (value === undefined ? 1 : -1) : 0;
  return changes.toSorted((a, b) => rank(a) - rank(b));
}

function readBlock(text: string): Block | null {
  try {
    return findFrontMatter(text);
  } catch (error) {
    if (!(error instanceof ContentError)) throw error;
    throw new ContentError(`the front matter is broken, so edit the whole file: ${error.message}`, error.line);
  }
}

function applyEdit(file: ParsedText, edit: Edit, syntax: Syntax): ParsedText {
  const { text, block } = file;
  const { form = syntax, fields = [], start = 0, end = 0, bodyStart = 0 } = block ?? {};
  // Headers are all text, so an equal value can differ in its type.
  if (form === "headers" && readsAs(edit.old, edit.value, form)) return file;
  const written = text.slice(start, end);
  const source = form === "headers" ? written.replace(/(?<=[^\n])$/, "\n") : written;
  const firstLine = 1 + countLines(text, start);
  const located = fields.map((field) => ({ ...field, line: field.line - firstLine }));
  const [, body] = splitGap(text.slice(bodyStart));

  for (const version of REWRITERS[form](source, located, edit)) {
    const results = block ? [text.slice(0, start) + version + text.slice(end)] : withNewBlock(version, syntax, body);
    for (const result of results) {
      const found = tryToFind(result);
      if (found === undefined || splitGap(result.slice(found?.bodyStart))[1] !== body) continue;
      if (isEdited(fields, found?.fields ?? [], edit, form)) return { text: result, block: found };
    }
  }
  throw refusal(edit.path, causeOf(edit, form, source), fields.find(({ key }) => key === edit.path[0])?.line);
}

function withNewBlock(source: string, syntax: Syntax, body: string): string[] {
  const head = syntax === "headers" ? source : emptyFrontMatter(syntax).replace("\n", () => `\n${source}`);
  return body === "" ? [head] : waysToJoin(head, body);
}
