import { fragment, restoreFragments } from "../../content/render/fragments.js";
import { withoutParagraph } from "../../content/render/unwrapped.js";
import { type Call, HUGO } from "../tags/calls.js";
import type { TagRun } from "../tags/run.js";
import { innerHtml, PHRASING, picture, startTag, VOID_ELEMENT } from "./html.js";
import { codeBlock, splitProps } from "./items.js";
import { Markup, type Props, textOf } from "./values.js";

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
  if (holdsBlocks || parts[1]?.includes("\n\n")) return parts.join("\n\n");
  return isBlock && !PHRASING.test(name) ? withoutParagraph(parts.join("")) : parts.join("");
}

/** The components that Astro itself provides. */
function builtIn({ name, props, isEmpty }: Element): string | undefined {
  if (/^(?:Image|Picture)$/.test(name) && props.src && isEmpty && !props.caption) return picture(props);
  if (!/^(?:Code|Prism)$/.test(name) || typeof props.code !== "string") return undefined;
  return codeBlock(props.code, props.lang, props.title);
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

  const { plain, blocks } = splitProps(props);
  // The fallback reads its texts as Markdown, so JSX in a caption keeps its links.
  const texts = Object.entries(plain).map(([key, value]) => [
    key,
    value instanceof Markup ? restoreFragments(value.markdown) : value,
  ]);
  const shown = { ...element, props: Object.fromEntries(texts), isEmpty: element.isEmpty && blocks.length === 0 };
  return run.unknown(
    callOf(shown, blocks.length > 0 ? () => `\n${blocks.join("\n\n")}\n\n${element.body()}\n` : body),
    HUGO,
  );
}
