import { messageOf } from "../../support/errors.js";
import { collapseSpaces } from "../../support/text.js";
import { ContentError } from "../problems.js";

export type Item = Record<string, unknown>;

const isItem = (value: unknown): value is Item => typeof value === "object" && value !== null;

export const textIn = (value: unknown): string =>
  typeof value === "string" || typeof value === "number" ? collapseSpaces(String(value)) : "";

/** The objects in a JSON file's list, which is either under this key or the whole file. */
export function jsonItems(text: string, key: string): Item[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (thrown) {
    throw new ContentError(`it is not valid JSON (${collapseSpaces(messageOf(thrown))})`);
  }
  const list = isItem(parsed) && !Array.isArray(parsed) ? parsed[key] : parsed;
  if (!Array.isArray(list)) throw new ContentError(`it has no list named "${key}"`);
  return list.filter(isItem);
}
