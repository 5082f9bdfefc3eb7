import type { Token } from "markdown-it";
import type { Attributes } from "./attributes.js";

const ITEM = String.raw`\.([\p{L}_-][\p{L}\p{N}_:/-]*)|#([\p{L}\p{N}_][\p{L}\p{N}_:.-]*)|([a-zA-Z][\w-]*)=(?:"([^"]*)"|'([^']*)'|([^\s"'{}]*[^\s"'{},]))|(-|[a-z]+)`;
const ITEMS = new RegExp(String.raw`\s*(?:${ITEM})(?=\s|$)`, "guy");
/** Braces that set none of these are prose, such as `{x=1}`. Event handlers and addresses cannot be set. */
const KNOWN =
  /^(?:id|class|style|title|lang|dir|role|width|height|align|loading|target|rel|download|hreflang|start|(?:data|aria)-[\w-]+)$/;
/** A recording is written as a picture, so a picture takes a player's switches. */
const SWITCH = /^(?:autoplay|loop|muted|controls|playsinline)$/;
const FIGURE_KEY = /^fig-(?:align|alt)$/;

/**
 * Reads the inside of `{#id .class key=value}`. Undefined unless all of it has that form. Pictures and headings take
 * some more items.
 */
export function readAttributeList(written: string, on?: "picture" | "heading"): Attributes | undefined {
  // kramdown and Python-Markdown open the list with a colon.
  const text = written.replace(/^:/, "").trim();
  const attributes: Attributes = {};
  let length = 0;
  for (const [whole, className, id, key, double, single, bare, word] of text.matchAll(ITEMS)) {
    length += whole.length;
    if (word && on === "picture" && SWITCH.test(word)) {
      attributes[word] = "";
      continue;
    }
    // pandoc's `-` is short for `.unnumbered`.
    if (word && !(on === "heading" && word === "-")) return undefined;
    const name = key?.toLowerCase() ?? (id ? "id" : "class");
    const value = className ?? id ?? double ?? single ?? bare ?? "unnumbered";
    if (KNOWN.test(name) || (on === "picture" && FIGURE_KEY.test(name)))
      attributes[name] = name === "class" && attributes.class ? `${attributes.class} ${value}` : value;
  }
  return length === text.length && Object.keys(attributes).length > 0 ? attributes : undefined;
}

const MARGINS = new Map([
  ["left", "0 auto"],
  ["center", "auto"],
  ["right", "auto 0"],
]);

/** Translates Quarto's keys for a picture. */
function withFigureKeys({ "fig-align": side = "", "fig-alt": alt, ...others }: Attributes): Attributes {
  const styles = MARGINS.has(side) && ["display:block", `margin-inline:${MARGINS.get(side)}`];
  return { ...others, ...(alt && { alt }), ...(styles && { style: styles.concat(others.style ?? []).join(";") }) };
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
  for (const [name, value] of Object.entries(withSize(withFigureKeys(attributes), token.type === "image"))) {
    if (name === "class") token.attrJoin(name, value);
    else token.attrSet(name, value);
  }
}
