import { fragment } from "../../content/render/fragments.js";
import { escapeHtml } from "../../support/text.js";
import { isRecord, type Props, textOf } from "./values.js";

export const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
/** Elements that can be part of a sentence. */
export const PHRASING =
  /^(?:a|abbr|b|br|button|cite|code|del|em|i|img|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|time|u|var)$/;

const RENAMED: Props = { className: "class", htmlFor: "for", xlinkHref: "xlink:href" };
/** Props that are for the framework, such as `client:load`. */
const NOT_HTML = /^(?:children|key|ref|slot|dangerouslySetInnerHTML|(?:client|server|set|is|transition):.*)$/;
/** SVG writes these with hyphens, and its other attributes in camel case. */
const HYPHENATED = /^(?:stroke|fill|clip(?!PathUnits)|font|stop|text(?=Anchor)|dominant|marker(?=End|Start|Mid))[A-Z]/;
const UNITLESS = /^--|^(?:flex(?:Grow|Shrink)?|fontWeight|lineHeight|opacity|order|zIndex|zoom|aspectRatio|scale)$/;

const hyphenate = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function styleOf(style: Props): string {
  const unit = (name: string, value: unknown) => (typeof value === "number" && !UNITLESS.test(name) ? "px" : "");
  return Object.entries(style)
    .map(([name, value]) => `${hyphenate(name)}:${textOf(value)}${unit(name, value)}`)
    .join(";");
}

/** The start tag for a JSX element. */
export function startTag(name: string, props: Props): string {
  const attributes = Object.entries(props).map(([key, value]) => {
    const isOff = value === false || value === null || value === undefined;
    if (isOff || NOT_HTML.test(key) || !/^[\w:.-]+$/.test(key) || typeof value === "function") return "";
    const written = Object.hasOwn(RENAMED, key) ? RENAMED[key] : HYPHENATED.test(key) ? hyphenate(key) : key;
    if (value === true) return ` ${written}`;
    return ` ${written}="${escapeHtml(key === "style" && isRecord(value) ? styleOf(value) : textOf(value))}"`;
  });
  return `<${name}${attributes.join("")}>`;
}

export function picture({ src, alt = "", title, width, height }: Props): string {
  return fragment(startTag("img", { src, alt, title, width, height }));
}

/** The HTML that a prop puts inside an element. */
export function innerHtml(props: Props): string {
  const { dangerouslySetInnerHTML: given } = props;
  return textOf(props["set:html"] ?? (isRecord(given) ? given.__html : "")) + escapeHtml(textOf(props["set:text"]));
}
