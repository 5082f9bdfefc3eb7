import { withoutKramdownComments } from "../../content/document.js";
import type { Format } from "../../content/formats.js";
import { canonicalKey, type Field, type Value } from "../../content/front-matter/field.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import { createLineCounter } from "../../content/lines.js";
import { withoutObsidianComments } from "../../content/obsidian/comments.js";
import { codeFinder } from "../../content/render/find-code.js";
import { orElse } from "../../support/errors.js";
import type { TemplateScope } from "../engine.js";

/** One tag. Two with the same `key` have the same effect. */
export interface TemplateCode {
  key: string;
  text: string;
  line: number;
  /** How to show it as text, if that is possible. */
  escape?: string;
}

/** The front matter that decides whether, or in which language, a file's tags are run. */
const SWITCHES = ["templateengineoverride", "disablenunjucks", "renderwithliquid", "layout", "dynamicpermalink"];
const LIQUID_RAW = /\{%-?\s*raw\s*-?%\}.*?\{%-?\s*endraw\s*-?%\}/sy;
/** A block with a tag inside is not trusted in Nunjucks, where raw blocks nest and other tags can cut one short. */
const PLAIN_RAW = /\{% raw %\}(?:[^{]|\{(?!%))*\{% endraw %\}/y;

/** A tag that is never closed runs to the end of the text, so this finds too much rather than too little. */
function endOfTag(text: string, start: number): number {
  const closing = text[start + 1] === "{" ? "}}" : "%}";
  let quote = "";
  for (let at = start + 2; at < text.length; at += 1) {
    const character = text[at] as string;
    if (quote && character === "\\") at += 1;
    else if (quote) quote = character === quote ? "" : quote;
    else if (character === '"' || character === "'") quote = character;
    else if (text.startsWith(closing, at)) return at + 2;
  }
  return text.length;
}

function* tagsIn(text: string, isLiquid = false): Generator<{ text: string; at: number }> {
  // A Nunjucks comment can hide the start of a raw block.
  const raw = isLiquid ? LIQUID_RAW : PLAIN_RAW;
  const trustsRaw = isLiquid || !(text.includes("{#") && text.includes("#}"));
  const opening = /\{[{%]/g;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    raw.lastIndex = found.index;
    const isRaw = trustsRaw && raw.test(text);
    opening.lastIndex = isRaw ? raw.lastIndex : endOfTag(text, found.index);
    if (!isRaw) yield { text: text.slice(found.index, opening.lastIndex), at: found.index };
  }
}

function textsIn(value: Value): string[] {
  if (typeof value === "string") return [value];
  return value && typeof value === "object" ? Object.entries(value).flat().flatMap(textsIn) : [];
}

function codeInFields(fields: Field[]): TemplateCode[] {
  return fields.flatMap(({ key, value, line }) =>
    textsIn(value).flatMap((text) =>
      [...tagsIn(text)].map((tag) => ({ key: `${key} ${tag.text}`, text: tag.text, line })),
    ),
  );
}

/** Finds every tag that a template language could run in a file. */
export function findTemplateCode(text: string, format: Format, scope: TemplateScope): TemplateCode[] {
  // A file whose front matter cannot be read is never rendered.
  const split = orElse(undefined, () => splitFrontMatter(text));
  const isBareHtml = format === "html" && /^\s*</.test(text);
  const { fields, body, bodyLine } = split && !isBareHtml ? split : { fields: null, body: text, bodyLine: 1 };
  // Removing a comment can remove the start of a raw block.
  const versions = [body, withoutObsidianComments(body)].flatMap((one) => [one, withoutKramdownComments(one)]);
  const ofBody = [...new Set(versions)].flatMap((version) => {
    const isCode =
      scope === "nunjucks outside code" && format === "markdown" ? codeFinder(version, format, true) : undefined;
    const source = isCode ? version.replace(/\{/g, (brace, at: number) => (isCode(at) ? "\0" : brace)) : version;
    const linesBefore = createLineCounter(source);
    return [...tagsIn(source, scope === "liquid")].map(({ text: tag, at }) => ({
      key: tag,
      text: tag,
      line: bodyLine + linesBefore(at),
      escape: isCode ? "in backticks" : /^\{%-?\s*raw/.test(tag) ? undefined : "between {% raw %} and {% endraw %}",
    }));
  });
  const switches = (fields ?? []).filter(({ key }) => SWITCHES.includes(canonicalKey(key)));
  // Jekyll runs no tags in a file that has no front matter.
  const context = JSON.stringify([fields === null, switches.map(({ key, value }) => [key, value])]);
  // Jekyll runs nothing in front matter.
  return [...(scope === "liquid" ? [] : codeInFields(fields ?? [])), ...ofBody].map((code) => ({
    ...code,
    key: `${context} ${code.key}`,
  }));
}
