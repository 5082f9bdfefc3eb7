import type { Token } from "markdown-it";
import type { Attributes } from "./attributes.js";

const ITEM = String.raw`\.([\p{L}_-][\p{L}\p{N}_:/-]*)|#([\p{L}\p{N}_][\p{L}\p{N}_:.-]*)|([a-zA-Z][\w-]*)=(?:"([^"]*)"|'([^']*)'|([^\s"'{}]+))`;
const ITEMS = new RegExp(String.raw`\s*(?:${ITEM})(?=\s|$)`, "guy");
/** Braces that set none of these are prose, such as `{x=1}`. Event handlers and addresses cannot be set. */
const KNOWN =
  /^(?:id|class|style|title|lang|dir|role|width|height|align|loading|target|rel|download|hreflang|start|(?:data|aria)-[\w-]+)$/;

/** Reads the inside of `{#id .class key=value}`. Undefined unless all of it has that form. */
export function readAttributeList(written: string): Attributes | undefined {
  // kramdown and Python-Markdown open the list with a colon.
  const text = written.replace(/^:/, "").trim();
  const attributes: Attributes = {};
  let length = 0;
  for (const [whole, className, id, key, ...values] of text.matchAll(ITEMS)) {
    const name = key?.toLowerCase() ?? (id ? "id" : "class");
    const value = className ?? id ?? values.join("");
    if (KNOWN.test(name))
      attributes[name] = name === "class" && attributes.class ? `${attributes.class} ${value}` : value;
    length += whole.length;
  }
  return length === text.length && Object.keys(attributes).length > 0 ? attributes : undefined;
}

const PIXELS_PER_UNIT: Record<string, number> = { "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72 };

function pixelsOf(length = ""): number | undefined {
  const [, amount, unit = ""] = /^(\d*\.?\d+)([a-z]*)$/.exec(length) ?? [];
  return Math.round(Number(amount) * (PIXELS_PER_UNIT[unit] ?? 0)) || undefined;
}

/** A picture's width is an attribute where possible, because feed readers drop styles. Any other size is a style. */
function withSize({ width, height, ...others }: Attributes, isPicture: boolean): Attributes {
  const styleOf = (name: string, length?: string) =>
    length && /^[\w.%]+$/.test(length) ? [`${name}:${pixelsOf(length) ? `${pixelsOf(length)}px` : length}`] : [];
  const plainWidth = isPicture && (pixelsOf(width) ?? (/^[\d.]+%$/.test(width ?? "") && width));
  if (plainWidth) {
    const plainHeight = pixelsOf(width) && pixelsOf(height);
    return { ...others, width: String(plainWidth), ...(plainHeight && { height: String(plainHeight) }) };
  }
  // A fixed height would distort a picture on a narrow screen.
  const ofHeight = isPicture && !width && height ? ["width:auto", ...styleOf("max-height", height)] : [];
  const styles = [...styleOf("width", width), ...(isPicture ? ofHeight : styleOf("height", height))];
  return styles.length > 0 ? { ...others, style: styles.concat(others.style ?? []).join(";") } : others;
}

export function setAttributes(token: Token, attributes: Attributes): void {
  for (const [name, value] of Object.entries(withSize(attributes, token.type === "image"))) {
    if (name === "class") token.attrJoin(name, value);
    else token.attrSet(name, value);
  }
}
