import { countLines } from "../../support/text.js";
import { MAX_FRONT_MATTER_LENGTH } from "../limits.js";
import { ContentError } from "../problems.js";
import type { Field } from "./field.js";
import { readHeaders } from "./headers.js";
import { readJavaScript } from "./javascript.js";
import { readToml } from "./toml.js";
import { readYaml } from "./yaml.js";

export interface Split {
  /** Null when the file has no front matter. */
  fields: Field[] | null;
  body: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
}

/** Front matter, and where it is in its file. */
export interface Block {
  fields: Field[];
  /** `json-members` is JSON without its outer braces. */
  form: "yaml" | "toml" | "json-members" | "headers" | "javascript";
  /** The offsets of the keys and values, without the fences. */
  start: number;
  end: number;
  bodyStart: number;
}

type Found = Block | null;

const OPENING = /^[ \t]*(-{3,}|\+{3,}|;{3,})[ \t]*(yaml|yml|toml|json|js|javascript|node)?[ \t\u00a0]*(?:\n|$)/i;
const KEY_LINE = /^\s*(?:["']?[\p{L}_][\p{L}\p{N}_.-]*["']?[ \t]*[:=](?!\/\/)|\{)/mu;
const DRAFT_LINE =
  /^[ \t]*["']?(?:draft["']?\s*[:=]\s*["']?(?:true|yes)|published["']?\s*[:=]\s*["']?(?:false|no)|status\s*:\s*draft)["']?,?[ \t]*$/im;

export function splitFrontMatter(text: string): Split {
  const block = findFrontMatter(text);
  const end = block?.bodyStart ?? 0;
  const split = { fields: block?.fields ?? null, body: text.slice(end), bodyLine: 1 + countLines(text, end) };
  refuseStrayDraftMark(split);
  return split;
}

export function findFrontMatter(text: string): Block | null {
  const start = /^\s*\n/.exec(text)?.[0].length ?? 0;
  const rest = text.slice(start);
  const line = 1 + countLines(text, start);
  const found = fenced(rest, line) ?? bareJson(rest, line) ?? unopenedYaml(rest, line) ?? mailHeaders(rest, line);
  return found && { ...found, start: start + found.start, end: start + found.end, bodyStart: start + found.bodyStart };
}

function fenced(text: string, line: number): Found {
  const opening = OPENING.exec(text);
  if (!opening) return null;
  const mark = opening[1]?.slice(0, 3) ?? "---";
  const rest = text.slice(opening[0].length);
  const flush = mark === "---" ? "(?:-{3,}|\\.{3})" : `[${mark[0]}]{3,}`;
  const indent = /^[ \t]/.test(opening[0]) ? "[ \\t]*" : " ?";
  const closing = new RegExp(`^${indent}${flush}[ \\t\\u00a0]*(?:\\n|$)`, "m").exec(rest);
  const source = closing ? rest.slice(0, closing.index) : (rest.trimStart().split("\n\n", 1)[0] ?? "");
  const isScript = /^(?:js|javascript|node)$/i.test(opening[2] ?? "");
  // Dashes with only prose after them are a horizontal rule.
  if (mark === "---" && !isScript && !KEY_LINE.test(source) && /^\s*[^#\s]/m.test(source)) return null;
  if (!closing)
    throw new ContentError(`the front matter is never closed; add a line \`${mark}\` after its last key`, line);
  refuseOversize(source, line);

  const start = opening[0].length;
  const place = { start, end: start + closing.index, bodyStart: start + closing.index + closing[0].length };
  if (isScript) return { fields: readJavaScript(source, line + 1), form: "javascript", ...place };
  const isToml = mark === "+++" || opening[2]?.toLowerCase() === "toml";
  const firstKeyLine = /^[ \t]*([^#\s].*\n?)/m.exec(source)?.[1] ?? "";
  const looksToml = /^[\w-]+[ \t]*=/.test(firstKeyLine);
  const looksYaml = /^[\w-]+:\s/.test(firstKeyLine);
  const json = mark === ";;;" && !source.trimStart().startsWith("{") ? `{${source}}` : source;
  if (looksToml || (isToml && !looksYaml)) return { fields: readToml(source, line + 1), form: "toml", ...place };
  return { fields: readYaml(json, line + 1), form: json === source ? "yaml" : "json-members", ...place };
}

function bareJson(text: string, line: number): Found {
  if (!/^\s*\{\s*(?:"[^"\n]*"\s*:|\}[ \t]*\n)/.test(text)) return null;
  let depth = 0;
  for (const token of text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}]/g)) {
    if (token[0] === "{") depth += 1;
    if (token[0] === "}") depth -= 1;
    if (depth > 0) continue;
    const source = text.slice(0, token.index + 1);
    refuseOversize(source, line);
    return { fields: readYaml(source, line), form: "yaml", start: 0, end: source.length, bodyStart: source.length };
  }
  throw new ContentError("the JSON front matter is never closed; add `}` after its last key", line);
}

/** Hexo leaves out the opening dashes. */
function unopenedYaml(text: string, line: number): Found {
  const block = /^([\w-]+:.*\n(?:(?:[\w-]+:|[ \t]|- |#).*\n|\n(?=\n*-{3}\s))*)-{3,}[ \t]*(?:\n|$)/.exec(
    text.slice(0, 16_384),
  );
  const source = block?.[1];
  if (!block || !source || !/^(?:title|date|layout|draft|published)\s*:/im.test(source)) return null;
  return { fields: readYaml(source, line), form: "yaml", start: 0, end: source.length, bodyStart: block[0].length };
}

function mailHeaders(text: string, line: number): Found {
  const blank = text.indexOf("\n\n");
  const lines = text.slice(0, blank === -1 ? undefined : blank).split("\n");
  const headers = readHeaders(lines, line);
  if (!headers) return null;
  const source = text.slice(0, lines.slice(0, headers.lineCount).join("\n").length + 1);
  refuseOversize(source, line);
  return { fields: headers.fields, form: "headers", start: 0, end: source.length, bodyStart: source.length };
}

function refuseOversize(source: string, line: number): void {
  if (source.length <= MAX_FRONT_MATTER_LENGTH) return;
  throw new ContentError("the front matter is over the limit of 256 KB; move the long values into the body", line);
}

/** Misplaced front matter would be read as prose, which would publish a draft. */
function refuseStrayDraftMark({ body, bodyLine }: Split): void {
  const top = body.slice(0, 4096).split("\n", 15).join("\n");
  const prose = (top.split(/^\s*(?:```|~~~|<pre|\{%-? *highlight|\{\{< *highlight|bc\.)/m)[0] ?? "").replace(
    /^(?: {4}|\t).*/gm,
    "",
  );
  const mark = DRAFT_LINE.exec(prose);
  if (!mark) return;
  const advice = "move it into the front matter at the very top of the file, or put it in backticks";
  throw new ContentError(
    `\`${mark[0].trim()}\` is outside the front matter; ${advice}`,
    bodyLine + countLines(prose, mark.index),
  );
}
