import { isTable } from "../../content/front-matter/field.js";
import type { Block } from "../../content/front-matter/split.js";
import { MAX_FRONT_MATTER_LENGTH } from "../../content/limits.js";
import { ContentError } from "../../content/problems.js";
import { printable, shorten } from "../../support/text.js";
import type { Edit } from "./edit.js";
import { needsEscapes } from "./quote.js";

export function refusal(path: string[], cause: string, line?: number): ContentError {
  const name = shorten(printable(path.join(".")), 60);
  return new ContentError(`\`${name}\` cannot be changed here, because ${cause}; edit the whole file instead`, line);
}

/** The likeliest reason why no version of an edit was read back correctly. */
export function causeOf({ path, value }: Edit, form: Block["form"], source: string): string {
  const json = JSON.stringify(value) ?? "";
  if (form === "javascript") return "the front matter is JavaScript";
  if (source.length + json.length > MAX_FRONT_MATTER_LENGTH)
    return "the front matter would be over the limit of 256 KB";
  if (form === "headers") {
    const items = [value].flat();
    if (path.length > 1 || items.some((item) => isTable(item) || Array.isArray(item)))
      return "headers cannot hold nested values";
    if (needsEscapes(items.join(""))) return "headers cannot hold a line break or a control character";
    if (Array.isArray(value) && /[,;，、]/.test(value.join("")))
      return "an item of a list in headers cannot hold a comma or a semicolon";
    if (value === undefined) return "the remaining lines would not be recognised as headers";
    return "headers cannot hold that key or value, or would not be recognised without a title or a date";
  }
  if (form === "toml" && /(?:^|[[,:])null(?:$|[,\]}])/.test(json)) return "TOML has no null";
  if (form === "yaml" && /[:-]\s+[&*]\S/.test(source)) return "the front matter shares values through YAML anchors";
  return "the front matter would not be read back with only that change";
}
