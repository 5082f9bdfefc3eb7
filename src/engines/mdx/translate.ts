import type * as Js from "estree-jsx";
import type { Nodes } from "mdast";
import { fragment } from "../../content/render/fragments.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import type { TagRun } from "../tags/run.js";
import { createBlockWriter, type JsxNode } from "./blocks.js";
import { type Element, writeElement } from "./elements.js";
import { createEvaluator, ifKnown, type Scope, Template } from "./evaluate.js";
import { parseMdx } from "./parse.js";
import { Included, Markup, markdownOf, type Props, textOf } from "./values.js";

export interface MdxFile {
  source: string;
  /** The names that it can use without defining them. */
  given: Props;
  /** The value of an import, or undefined if that is code. */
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

/** Leaving these props out loses nothing that a reader would miss. */
const DECORATIVE = /^(?:width|height|class(?:Name)?|style|key|on[A-Z].*|.*:.*)$/;

const expressionIn = (program: Js.Program | null | undefined) =>
  program?.body.flatMap((statement) => (statement.type === "ExpressionStatement" ? statement.expression : []))[0];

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
  const names = new Map(Object.entries(file.given));
  const { evaluate, bind } = createEvaluator(readJsx, file.imported);
  const written = ({ range }: Js.Node) => source.slice(...(range ?? [0, 0]));

  /** The value of an expression, or undefined and a warning. */
  function valueIn(node: Js.Node | undefined, scope: Scope, isQuiet = false): unknown {
    const leaveOut = (opening: string) => {
      const shown = shorten(collapseSpaces(opening), 60);
      if (!isQuiet)
        run.warn({ opening }, `{${shown}} is left out, because Inkhook runs no JavaScript; write its result instead`);
    };
    return (
      node &&
      ifKnown(
        () => evaluate(node, scope),
        () => leaveOut(written(node)),
      )
    );
  }

  function write(element: Element, scope: Scope): string {
    const component = scope.get(element.name);
    if (component instanceof Included) return file.include(component, element);
    if (!(component instanceof Template)) return writeElement(element, run);
    const children = new Markup(element.holdsBlocks ? `\n\n${element.body()}\n\n` : element.body());
    return ifKnown(
      () => markdownOf(component.apply({ ...element.props, children })),
      () => writeElement(element, run),
    );
  }

  /** JSX inside an expression, whose text is not Markdown. */
  function readJsx(node: Js.JSXElement | Js.JSXFragment, scope: Scope): Markup {
    const tag = node.type === "JSXElement" ? node.openingElement : undefined;
    const props = (tag?.attributes ?? []).map((attribute) => {
      if (attribute.type === "JSXSpreadAttribute") return valueIn(attribute.argument, scope, true);
      const key = nameOf(attribute.name);
      const value = attribute.value?.type === "JSXExpressionContainer" ? attribute.value.expression : attribute.value;
      return { [key]: value ? valueIn(value, scope, DECORATIVE.test(key)) : true };
    });
    const children = () =>
      node.children.map((child) => {
        if (child.type === "JSXText") return child.value.replace(/^\s*\n\s*|\s*\n\s*$/g, "").replace(/\s*\n\s*/g, " ");
        return valueIn("expression" in child ? child.expression : child, scope);
      });
    const element: Element = {
      name: tag ? nameOf(tag.name) : "",
      props: Object.assign({}, ...props),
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
    const props = node.attributes.map((attribute) => {
      if (attribute.type !== "mdxJsxAttribute") return valueIn(expressionIn(attribute.data?.estree), names);
      const { name, value } = attribute;
      const given =
        value && typeof value === "object"
          ? valueIn(expressionIn(value.data?.estree), names, DECORATIVE.test(name))
          : value;
      return { [name]: value === null ? true : given };
    });
    const end = node.children[0]?.position?.start.offset ?? node.position?.end.offset;
    const isEmpty = node.children.length === 0;
    return write(
      {
        name: node.name ?? "",
        props: Object.assign({}, ...props),
        opening: source.slice(node.position?.start.offset, end).trim(),
        isBlock,
        holdsBlocks: node.type === "mdxJsxFlowElement" && !isEmpty,
        isEmpty,
        body,
        text: () => plainText(node),
      },
      names,
    );
  }

  function declare(statement: Js.Node): void {
    if (statement.type === "ImportDeclaration") {
      const value = file.imported(String(statement.source.value));
      for (const specifier of value ? statement.specifiers : [])
        if (specifier.type === "ImportDefaultSpecifier" || written(specifier).startsWith("Content"))
          names.set(specifier.local.name, value);
    }
    const declared = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
    const pairs = declared?.type === "VariableDeclaration" ? declared.declarations : [];
    const all = declared?.type === "FunctionDeclaration" ? [{ id: declared.id, init: declared }] : pairs;
    for (const { id, init } of all)
      ifKnown(
        () => init && bind(id, evaluate(init, names), names),
        () => undefined,
      );
  }

  // As in JavaScript, imports come first wherever they are written.
  const statements = tree.children.flatMap((node) => (node.type === "mdxjsEsm" && node.data?.estree?.body) || []);
  const isImport = ({ type }: Js.Node) => Number(type === "ImportDeclaration");
  for (const statement of statements.sort((a, b) => isImport(b) - isImport(a))) declare(statement);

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
      markdown: block(node),
      first: node.position?.start.line ?? 1,
      last: node.position?.end.line ?? 1,
    }))
    .filter(({ markdown }) => markdown.trim());
}
