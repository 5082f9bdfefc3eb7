import { cleanUrl } from "../../replies/text.js";
import { PUBLIC } from "./documents.js";

/** In ActivityStreams nearly any value may be an id, an object, or a list of either. */
export type Json = Record<string, unknown>;

export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : value ? [value] : []);
export const textIn = (value: unknown): string => (typeof value === "string" ? value : "");

export function asObject(value: unknown): Json {
  const [first] = asList(value);
  return typeof first === "object" && first !== null ? (first as Json) : {};
}

export const idOf = (value: unknown): string => textIn(asList(value)[0]) || textIn(asObject(value).id);
export const linkOf = (value: unknown): string | null =>
  cleanUrl(textIn(asList(value)[0]) || textIn(asObject(value).href));
export const isSameOrigin = (a: string, b: string): boolean =>
  cleanUrl(a) !== null && new URL(a).origin === URL.parse(b)?.origin;

/** ActivityPub, section 5.6. */
export const isPublic = ({ to, cc }: Json): boolean =>
  [...asList(to), ...asList(cc)].some((one) => [PUBLIC, "as:Public", "Public"].includes(idOf(one)));
