import { FORMATS } from "../../content/formats.js";
import { fragment } from "../../content/render/fragments.js";
import { withoutParagraph } from "../../content/render/unwrapped.js";
import { type Call, HUGO } from "../tags/calls.js";
import type { TagRun } from "../tags/run.js";
import { innerHtml, PHRASING, picture, startTag, VOID_ELEMENT } from "./html.js";
import { itemsIn } from "./items.js";
import { type Props, textOf } from "./values.js";

/** A JSX element whose props have been worked out. */
export interface Element {
  /** Empty for a fragment. */
  name: string;
  props: Props;
  /** Its start tag as written, by which its line is found. */
  opening: string;
  /** Whether it stands outside any paragraph. */
  isBlock: boolean;
  /** Whether its children are paragraphs and other blocks. */
  holdsBlocks: boolean;
  isEmpty: boolean;
  /** Its children as Markdown. */
  body(): string;
  /** Its children as plain text, for a script or a style. */
  text(): string;
}

export const isHtml = (name: string): boolean => /^[a-z][^.]*$/.test(name);

function html({ name, props, isBlock, holdsBlocks, body, text }: Element): string {
  const start = startTag(name, props) + innerHtml(props);
  if (VOID_ELEMENT.test(name)) return fragment(start);
  if (name === "script" || name === "style") return fragment(`${start}${text()}</${name}>`);
  const parts = [fragment(start), body(), fragment(`</${name}>`)];
  if (holdsBlocks) return parts.join("\n\n");
  return isBlock && !PHRASING.test(name) ? withoutParagraph(parts.join("")) : parts.join("");
}

/** The components that Astro itself provides. */
function builtIn({ name, props, isEmpty }: Element): string | undefined {
  if (/^(?:Image|Picture)$/.test(name) && props.src && isEmpty && !props.caption) return picture(props);
  if (!/^(?:Code|Prism)$/.test(name) || typeof props.code !== "string") return undefined;
  const title = props.title ? ` title="${textOf(props.title).replace(/["`\n]/g, "")}"` : "";
  const language = textOf(props.lang).replace(/[^\w+#-]/g, "") || "text";
  return FORMATS.mdx.codeBlock(props.code.replace(/^\n|\n\s*$/g, ""), language + title, "");
}

function callOf(element: Element, body: () => string): Call {
  const { name, props, opening, isBlock, isEmpty } = element;
  const named = Object.entries(props).flatMap(([key, value]): [string, string][] =>
    key.includes(":") || !textOf(value) ? [] : [[key, textOf(value)]],
  );
  return {
    name,
    words: named.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(" "),
    positional: [],
    named: new Map(named),
    opening,
    closing: isEmpty ? "" : `</${name}>`,
    offset: 0,
    lineStart: isBlock ? "" : opening,
    get inner() {
      return isEmpty ? undefined : body();
    },
    body,
  };
}

/** Writes an element as Markdown. A component is a shortcode, which views/shortcodes/ can define. */
export function writeElement(element: Element, run: TagRun): string {
  const { name, props, holdsBlocks } = element;
  if (name === "" || name === "Fragment") return (innerHtml(props) && fragment(innerHtml(props))) + element.body();
  if (isHtml(name)) return html(element);
  const body = () => (holdsBlocks ? `\n${element.body()}\n` : element.body());
  const defined = run.own(callOf(element, body)) ?? builtIn(element);
  if (defined !== undefined) return defined;

  const lists = Object.entries(props).filter(([key, value]) => key !== "style" && itemsIn(value).length > 0);
  if (lists.length === 0) return run.unknown(callOf(element, body), HUGO);
  const others = Object.fromEntries(Object.entries(props).filter(([key]) => !lists.some(([listed]) => listed === key)));
  const withItems = () => `\n${lists.flatMap(([, value]) => itemsIn(value)).join("\n\n")}\n\n${element.body()}\n`;
  return run.unknown(callOf({ ...element, props: others, isEmpty: false }, withItems), HUGO);
}
