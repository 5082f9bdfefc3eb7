import { ContentError } from "../problems.js";
import { canonicalKey, type Field } from "./field.js";
import { type Split, splitFrontMatter } from "./split.js";

const ADORNMENT = /^([!-/:-@[-`{-~])\1*\s*$/;
const FIELD = /^:((?:\\.|[^:\\\s])(?:\\.|[^:\\])*):(?:\s+(.*))?$/;
/** Comments, link targets and definitions, which may come before the title. */
const EXPLICIT_MARKUP = /^\.\.(?:\s|$)/;
/** Nikola keeps its front matter in comments. */
const COMMENTED_FIELD = /^\.\. ([\w-]+):(?:\s+(.*))?$/;
/** Longer runs of dashes are the line above a title. */
const OTHER_FRONT_MATTER = /^\s*(?:(?:---|\+\+\+|;;;)[ \t]*\n|\{\s*")/;
const DRAFT_FIELD = /^:(?:status:\s*(?:draft|hidden|private)|draft:\s*(?:true|yes))\s*$/i;
const INLINE_MARKUP =
  /``(.+?)``|(?::[\w-]+:)?`([^`]+?)(?:\s*<[^`<>]+>)?`_{0,2}|(?<![\w*\\])(\*\*?)(?=\S)(.+?)(?<=\S)\3(?![\w*])|\\ ?(\S?)/g;

const plain = (text: string) =>
  text.replace(INLINE_MARKUP, (_, code, named, __, stressed, escaped) => code ?? named ?? stressed ?? escaped).trim();

/** The text of the heading that starts at a line, and its number of lines. */
function headingAt(lines: string[], at: number): { text: string; size: number } | undefined {
  const [first = "", second = "", third = ""] = lines.slice(at, at + 3);
  if (ADORNMENT.test(first) && second.trim() && third[0] === first[0] && ADORNMENT.test(third))
    return { text: plain(second), size: 3 };
  const isUnderlined = ADORNMENT.test(second) && second.trim().length >= Math.min(4, first.trim().length);
  return isUnderlined && /^\S/.test(first) && !FIELD.test(first) ? { text: plain(first), size: 2 } : undefined;
}

/** The line after the indented lines that follow this one. */
function endOfBlock(lines: string[], start: number): number {
  let end = start + 1;
  while (end < lines.length && !/^\S/.test(lines[end] ?? "")) end += 1;
  return end;
}

function fieldText(lines: string[]): string {
  const filled = lines.map((line) => line.trim()).filter(Boolean);
  const isList = filled.length > 1 && filled.every((line) => /^[-*+] /.test(line));
  return plain(isList ? filled.map((line) => line.slice(2)).join("; ") : filled.join(" "));
}

/** A draft's field in the wrong place would be read as text, which would publish the draft. */
function refuseStrayDraftField(lines: string[], firstLine: number): void {
  const code = lines.findIndex((line) => line.includes("::"));
  const top = Math.min(15, code === -1 ? 15 : code);
  const at = lines.findIndex((line, index) => DRAFT_FIELD.test(index < top ? line.trim() : line));
  if (at === -1) return;
  const advice = "move it to the fields right under the title, with no indentation";
  throw new ContentError(`\`${lines[at]?.trim()}\` is outside the front matter; ${advice}`, firstLine + at);
}

/**
 * Reads the title and the field list that open a reStructuredText file, without docutils, so that a draft is known
 * wherever it is read. Their lines stay in the body as blank ones.
 */
export function splitRst(text: string): Split {
  const split = OTHER_FRONT_MATTER.test(text) ? splitFrontMatter(text) : { fields: null, body: text, bodyLine: 1 };
  const lines = split.body.split("\n");
  const fields: Field[] = [];
  const commented: Field[] = [];
  const fieldAt = (at: number, key: string, value: string) => ({ key, value, line: split.bodyLine + at });
  const titleIn = (all: Field[] | null) => all?.find(({ key }) => canonicalKey(key) === "title");
  let at = 0;

  function skipToText(): void {
    for (; at < lines.length; at = endOfBlock(lines, at)) {
      const line = lines[at] ?? "";
      if (line.trim() && !EXPLICIT_MARKUP.test(line)) return;
      if (!line.trim() && /^\s+\S/.test(lines[at + 1] ?? "")) return;
      const [, key, value = ""] = COMMENTED_FIELD.exec(line) ?? [];
      if (key) commented.push(fieldAt(at, key, value));
    }
  }

  function take(count: number): void {
    lines.fill("", at, at + count);
    at += count;
  }

  skipToText();
  const title = headingAt(lines, at);
  const given = titleIn(split.fields) ?? titleIn(commented);
  const heading = title && (!given || given.value === title.text) ? fieldAt(at, "title", title.text) : undefined;
  if (title && heading) {
    take(title.size);
    skipToText();
    // A second heading is a subtitle if the fields follow it. It stays in the body.
    at += headingAt(lines, at)?.size ?? 0;
    skipToText();
  }
  for (let field = FIELD.exec(lines[at] ?? ""); field; field = FIELD.exec(lines[at] ?? "")) {
    const end = endOfBlock(lines, at);
    fields.push(fieldAt(at, field[1] ?? "", fieldText([field[2] ?? "", ...lines.slice(at + 1, end)])));
    take(end - at);
    skipToText();
  }
  refuseStrayDraftField(lines, split.bodyLine);
  const all = [...(split.fields ?? []), ...(titleIn(commented) ? commented : []), ...fields];
  if (heading && !titleIn(all)) all.unshift(heading);
  return { ...split, fields: all.length > 0 ? all : null, body: lines.join("\n") };
}
