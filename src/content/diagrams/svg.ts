import { Parser } from "htmlparser2";
import { collapseSpaces, escapeHtml } from "../../support/text.js";
import { MAX_DRAWING_LENGTH } from "../limits.js";
import { ContentError } from "../problems.js";
import type { Attributes } from "../render/attributes.js";
import { type Drawing, ID_PREFIX } from "./diagram.js";
import { PALETTE, type Role } from "./palette.js";

export interface SvgSource {
  /** CSS pixels for each unit, so that labels are about as large as a caption. */
  scale: number;
  /** Undefined for a colour that the author chose. */
  roleOf(colour: string): Role | undefined;
  /** Returns an element's attributes, or null to leave it out. */
  adapt(tag: string, attributes: Attributes): Attributes | null;
  restoreText?(text: string): string;
}

const ELEMENTS =
  /^(?:g|defs|marker|clipPath|(?:linear|radial)Gradient|stop|path|rect|circle|ellipse|line|poly(?:line|gon)|text|tspan)$/;
const ATTRIBUTES =
  /^(?:[cdfr]?[xy]|[xy][12]|r|d|width|height|points|transform|offset|orient|ref[XY]|marker(?:Width|Height|Units|-start|-end)|gradientUnits|clip-path|(?:fill-|stroke-|stop-)?opacity|fill|stop-color|stroke(?:-(?:width|dasharray|linecap|linejoin))?|font-(?:family|size|weight|style)|text-(?:anchor|decoration)|baseline-shift)$/;
/** A value cannot hold an address, other than that of an element in the same drawing. */
const PLAIN_VALUE = /^(?!.*url)[\w\s#%.,()+-]*$/is;
const REFERENCE = /^url\(#([^()]+)\)$/;
const HAS_ID = /^(?:marker|clipPath|\w+Gradient)$/;
/** XML forbids control characters, and stored HTML gives a meaning to the noncharacters. */
const UNSAFE = /[\p{Cc}\p{Noncharacter_Code_Point}]/gu;

const rounded = (value: string) => value.replace(/\d*\.\d{3,}/g, (number) => String(Number(Number(number).toFixed(2))));

/** Rewrites a library's SVG with only shapes and text, so that it runs nothing, loads nothing and styles nothing else. */
export function cleanSvg(svg: string, { scale, roleOf, adapt, restoreText = String }: SvgSource): Drawing {
  const ids: string[] = [];
  const labels: string[] = [];
  /** The end tag of each open element. It is null inside an element that is left out. */
  const open: (string | null)[] = [];
  let content = "";
  let viewBox = "";
  let hasOwnColours = false;

  const idFor = (id: string) => ID_PREFIX + (ids.includes(id) ? ids.indexOf(id) : ids.push(id) - 1);

  function write(tag: string, attributes: Attributes): string {
    const classes: string[] = [];
    const written = Object.entries(attributes).map(([name, value]) => {
      if (name === "id" && HAS_ID.test(tag)) return ` id="${idFor(value)}"`;
      if (!ATTRIBUTES.test(name)) return "";
      const target = REFERENCE.exec(value)?.[1];
      const isPaint = (name === "fill" || name === "stroke") && value !== "none" && value !== "transparent";
      const role = isPaint ? roleOf(value) : undefined;
      if (role) classes.push(`${name}-${role}`);
      else hasOwnColours ||= isPaint;
      if (role) return ` ${name}="${PALETTE[role]}"`;
      if (target) return ` ${name}="url(#${idFor(target)})"`;
      return PLAIN_VALUE.test(value) ? ` ${name}="${name === "transform" ? value : rounded(value)}"` : "";
    });
    return `<${tag}${written.join("")}${classes.length > 0 ? ` class="${classes.join(" ")}"` : ""}>`;
  }

  new Parser(
    {
      onopentag(tag, given) {
        if (tag === "svg") viewBox ||= rounded(given.viewBox ?? "");
        const isWrapper = tag === "svg" || tag === "a";
        const isKept = open.at(-1) !== null && (isWrapper || ELEMENTS.test(tag));
        const attributes = isKept ? adapt(tag, { ...given, ...declarationsOf(given.style) }) : null;
        if (!attributes || isWrapper) return void open.push(attributes && "");
        if (tag === "text") labels.push("");
        else if (tag === "tspan" && "x" in attributes) labels.push(`${labels.pop()} `);
        content += write(tag, attributes);
        open.push(`</${tag}>`);
      },
      ontext(written) {
        if (open.at(-1) !== "</text>" && open.at(-1) !== "</tspan>") return;
        const text = restoreText(written).replace(UNSAFE, " ");
        labels.push(labels.pop() + text);
        content += escapeHtml(text);
      },
      onclosetag() {
        content += open.pop() ?? "";
      },
    },
    { xmlMode: true },
  ).end(svg);

  const box = viewBox.split(" ").map(Number);
  const [width = 0, height = 0] = box.slice(2).map((length) => Math.ceil(length * scale));
  if (!(width > 0 && height > 0) || !/<(?!\/|g\b)/.test(content.replace(/<defs>.*?<\/defs>/g, "")))
    throw new ContentError("it has nothing to draw");
  if (content.length > MAX_DRAWING_LENGTH) throw new ContentError("its drawing is larger than 1 MB; split it");
  const texts = labels.map(collapseSpaces).filter(Boolean);
  return { content, viewBox: box.join(" "), width, height, hasOwnColours, labels: texts };
}

/** Graphviz writes a gradient's colours as a style. */
const declarationsOf = (style = ""): Attributes =>
  Object.fromEntries(
    [...style.matchAll(/([\w-]+):([^;]*)/g)].map(([, name, value]) => [name, value?.replace(/\.$/, "")]),
  );
