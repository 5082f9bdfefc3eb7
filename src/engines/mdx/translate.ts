import type * as Js from "estree-jsx";
import type { Nodes } from "mdast";
import { fragment, isFragments, restoreFragments } from "../../content/render/fragments.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import type { Scope } from "../script/scope.js";
import { isFields, isUnknown } from "../script/values.js";
import type { TagRun } from "../tags/run.js";
import { createBlockWriter, type JsxNode } from "./blocks.js";
import { type Element, isHtml, writeElement } from "./elements.js";
import { picture } from "./html.js";
import { type JsxExpression, openModule } from "./module.js";
import { parseMdx } from "./parse.js";
import { Included, isImportedFile, Markup, markdownOf, type Props, textOf } from "./values.js";

export interface MdxFile {
  source: string;
  /** The names that it can use without defining them. */
  given: Props;
  /** The exports of an imported file, or undefined if that is code. */
  imported(specifier: string): unknown;
  aliased(url: string): string | undefined;
  include(partial: Included, element: Element): string;
}

/** One of a body's outermost blocks, with its first and last line in the source. */
export interface Block {
  markdown: string;
  first: number;
  last: number;
}

/** A prop as written, with a text, an expression or neither. A spread has no key. */
interface Attribute {
  key?: string;
  text?: string | null;
  node?: Js.Node;
}

/** Leaving these props out loses nothing that a reader would miss. */
const DECORATIVE = /^(?:width|height|class(?:Name)?|style|icon|sizes|widths|key|on[A-Z].*|.*:.*)$/;

/** MDX would put a paragraph inside these if their text is on a line of its own. */
const HOLDS_TEXT = /^(?:p|h[1-6]|pre|code|summary)$/;

const expressionIn = (program: Js.Program | null | undefined) =>
  program?.body.flatMap((statement) => (statement.type === "ExpressionStatement" ? statement.expression : []))[0];

/** A theme spaces paragraphs, but not bare pictures. */
function withPictureInParagraph(markdown: string): string {
  const isPicture = isFragments(markdown) && /^<img [^>]*>$/.test(restoreFragments(markdown));
  return isPicture ? fragment(`<p>${markdown}</p>`) : markdown;
}

function nameOf(name: Js.JSXOpeningElement["name"]): string {
  if (name.type === "JSXIdentifier") return name.name;
  return name.type === "JSXNamespacedName"
    ? `${name.namespace.name}:${name.name.name}`
    : `${nameOf(name.object)}.${name.property.name}`;
}

/** Translates MDX into Markdown. */
export function translateMdx(file: MdxFile, run: TagRun): Block[] {
  const { source } = file;
  const tree = parseMdx(source);
  const written = ({ range }: Js.Node) => source.slice(...(range ?? [0, 0]));
  const statements = tree.children.flatMap((node) => (node.type === "mdxjsEsm" && node.data?.estree?.body) || []);
  const module = openModule(statements, { given: file.given, imported: file.imported, readJsx });
  const names = module.run();

  /** The value of an expression, with a warning if some of it is unknown. */
  function valueIn(node: Js.Node | undefined, scope: Scope, isQuiet = false): unknown {
    if (!node) return undefined;
    const { value, isWhole } = module.evaluate(node, scope);
    if (isWhole || isQuiet) return value;
    const shown = shorten(collapseSpaces(written(node)), 60);
    const outcome = value === undefined ? "is left out" : "is incomplete";
    const message = `{${shown}} ${outcome}, because Inkhook cannot work it out; write its result instead`;
    run.warn({ opening: written(node) }, message);
    return value;
  }

  function propsOf(attributes: Attribute[], scope: Scope): Props {
    // What is spread beside a `src` is usually its size.
    const hasSource = attributes.some(({ key }) => key === "src");
    const entries = attributes.flatMap(({ key, text, node }) => {
      if (key !== undefined) return [[key, node ? valueIn(node, scope, DECORATIVE.test(key)) : (text ?? true)]];
      const spread = valueIn(node, scope, hasSource);
      return isFields(spread) ? Object.entries(spread) : [];
    });
    return Object.fromEntries(entries.filter(([, value]) => !isUnknown(value)));
  }

  function write(element: Element, scope: Scope): string {
    const { name, props, holdsBlocks } = element;
    const component = isHtml(name) ? undefined : module.named(name, scope);
    if (component instanceof Included) return file.include(component, element);
    // Astro imports an SVG file as a component.
    if (isImportedFile(component)) return picture({ ...props, src: component, alt: props.title });
    const children = () => new Markup(holdsBlocks ? `\n\n${element.body()}\n\n` : element.body());
    const made = module.render(component, () => ({ ...props, children: children() }));
    return isUnknown(made) ? writeElement(element, run) : markdownOf(made);
  }

  /** JSX inside an expression, whose text is not Markdown. */
  function readJsx(node: JsxExpression, scope: Scope): Markup {
    const tag = node.type === "JSXElement" ? node.openingElement : undefined;
    const attributes = (tag?.attributes ?? []).map((attribute): Attribute => {
      if (attribute.type === "JSXSpreadAttribute") return { node: attribute.argument };
      const { name, value } = attribute;
      return {
        key: nameOf(name),
        node: value?.type === "JSXExpressionContainer" ? value.expression : (value ?? undefined),
      };
    });
    const children = () =>
      node.children.map((child) => {
        if (child.type === "JSXText") return child.value.replace(/^\s*\n\s*|\s*\n\s*$/g, "").replace(/\s*\n\s*/g, " ");
        return valueIn("expression" in child ? child.expression : child, scope);
      });
    const element: Element = {
      name: tag ? nameOf(tag.name) : "",
      props: propsOf(attributes, scope),
      opening: written(tag ?? node),
      isBlock: true,
      holdsBlocks: false,
      isEmpty: node.children.length === 0,
      body: () => markdownOf(children()),
      text: () => children().map(textOf).join(""),
    };
    return new Markup(write(element, scope));
  }

  function plainText(node: Nodes): string {
    if (node.type === "mdxFlowExpression" || node.type === "mdxTextExpression")
      return textOf(valueIn(expressionIn(node.data?.estree), names));
    return "children" in node ? node.children.map(plainText).join("") : "value" in node ? node.value : "";
  }

  function element(node: JsxNode, isBlock: boolean, body: () => string): string {
    const attributes = node.attributes.map((attribute): Attribute => {
      if (attribute.type !== "mdxJsxAttribute") return { node: expressionIn(attribute.data?.estree) };
      const { name: key, value } = attribute;
      return value && typeof value === "object"
        ? { key, node: expressionIn(value.data?.estree) }
        : { key, text: value };
    });
    const end = node.children[0]?.position?.start.offset ?? node.position?.end.offset;
    const isEmpty = node.children.length === 0;
    return write(
      {
        name: node.name ?? "",
        props: propsOf(attributes, names),
        opening: source.slice(node.position?.start.offset, end).trim(),
        isBlock,
        holdsBlocks:
          node.type === "mdxJsxFlowElement" && node.children.length > Number(HOLDS_TEXT.test(node.name ?? "")),
        isEmpty,
        body,
        text: () => plainText(node),
      },
      names,
    );
  }

  const block = createBlockWriter(source, {
    element,
    aliased: file.aliased,
    expression: ({ value, data }) =>
      /^\s*\/\*\s*(?:more|truncate)\s*\*\/\s*$/.test(value)
        ? fragment("<!--more-->")
        : markdownOf(valueIn(expressionIn(data?.estree), names)),
  });
  return tree.children
    .map((node) => ({
      markdown: withPictureInParagraph(block(node)),
      first: node.position?.start.line ?? 1,
      last: node.position?.end.line ?? 1,
    }))
    .filter(({ markdown }) => markdown.trim());
}
