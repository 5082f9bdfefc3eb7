import type { AnyNode } from "acorn";
import { bindItems, evaluate } from "../script/expressions.js";
import { bounded } from "../script/limits.js";
import { member } from "../script/members.js";
import { stopsAt } from "../script/operators.js";
import { innerScope, type Scope } from "../script/scope.js";
import type { Source, Sources } from "../script/sources.js";
import { descendants, isFunction, nameOf, namesIn, parse, unwrap } from "../script/syntax.js";
import { isCallable, isUnknown, itemsOf, UNKNOWN } from "../script/values.js";
import { ELEMENT, translateMarkup } from "./markup.js";
import { markupOf } from "./project.js";
import { type Runtime, SHOWS } from "./runtime.js";

/** What some markup does with an entry's text. Of several parts, the highest counts. */
const ABSENT = 0;
const WITHHELD = 1;
const SHOWN = 2;

const MAX_DEPTH = 4;
const CONDITION = /^(?:If|Switch)Statement$|^(?:Conditional|Logical)Expression$/;
const CONTENT = /(?:^|\.)(?:Content|render)$/;
const TEXT_AS_HTML = /\.(?:body|rendered|compiledContent)$|^(?:html|content|body)$/;

const highest = (outcomes: number[]) => outcomes.reduce((a, b) => Math.max(a, b), ABSENT);
const withheld = (outcome: number) => Math.min(outcome, WITHHELD);
const isElement = (node: AnyNode) => node.type === "CallExpression" && nameOf(node.callee) === ELEMENT;
const mentions = (code: AnyNode, name: RegExp) => descendants(code).some((node) => name.test(nameOf(node)));
const hasCondition = (code: AnyNode) =>
  descendants(code, (node) => !isElement(node)).some(({ type }) => CONDITION.test(type));

const trees = new WeakMap<Source, AnyNode | undefined>();

function treeOf(source: Source): AnyNode | undefined {
  if (!trees.has(source)) {
    const program = bounded(() => parse(translateMarkup(markupOf(source.text ?? "")), true));
    const [first] = program === UNKNOWN ? [] : program.body;
    trees.set(source, first?.type === "ExpressionStatement" ? first.expression : undefined);
  }
  return trees.get(source);
}

/** The module that a name is imported from. */
function importOf({ program }: Source, name: string): string | undefined {
  const found = program.body.find(
    (node) => node.type === "ImportDeclaration" && node.specifiers.some(({ local }) => local.name === name),
  );
  return found?.type === "ImportDeclaration" ? nameOf(found.source) : undefined;
}

/** Whether the script chooses a component, as in `const Body = isReady ? Content : Notice`. */
const isChosen = ({ program }: Source, name: string) =>
  program.body
    .flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []))
    .some(({ id, init }) => init && namesIn(id).includes(name) && hasCondition(init) && mentions(init, CONTENT));

interface Place {
  source: Source;
  scope: Scope;
  /** The outcome of the children that its `<slot>` stands for. */
  slot: number;
  depth: number;
}

/** Whether a page has an entry's text only under conditions that are false or unknown. `isEntry` recognises the entry. */
export function withholdsText(
  sources: Sources,
  runtime: Runtime,
  page: Scope,
  params: unknown,
  isEntry: (value: unknown) => boolean,
): boolean {
  function ofFile(source: Source | undefined, scope: Scope, slot: number, depth: number): number {
    const tree = source && treeOf(source);
    if (tree) return ofCode(tree, { source, scope, slot, depth });
    // Markup that cannot be read may have any condition.
    return /<(?:\w+\.)?Content\b/.test(source?.text ?? "") ? WITHHELD : ABSENT;
  }

  function ofCode(written: AnyNode, place: Place): number {
    const node = unwrap(written);
    const { scope } = place;
    scope.machine.spend(1);
    if (node.type === "ArrayExpression")
      return highest(node.elements.map((one) => (one ? ofCode(one, place) : ABSENT)));
    if (node.type === "CallExpression" && isElement(node)) return ofElement(node.arguments, place);
    if (isFunction(node) && isElement(node.body)) return ofCode(node.body, place);
    if (node.type === "ConditionalExpression") {
      const [yes, no] = [ofCode(node.consequent, place), ofCode(node.alternate, place)];
      if (yes === no) return yes;
      const test = evaluate(node.test, scope);
      return Math.max(WITHHELD, isUnknown(test) ? ABSENT : test ? yes : no);
    }
    if (node.type === "LogicalExpression") {
      const right = ofCode(node.right, place);
      const left = right === SHOWN ? evaluate(node.left, scope) : UNKNOWN;
      const isReached = !isUnknown(left) && !stopsAt(node.operator, left);
      return Math.max(ofCode(node.left, place), isReached ? right : withheld(right));
    }
    const [each] = node.type === "CallExpression" ? node.arguments : [];
    const callee = node.type === "CallExpression" ? unwrap(node.callee) : node;
    if (callee.type === "MemberExpression" && each && isFunction(each) && each.expression) {
      const items = itemsOf(evaluate(callee.object, scope));
      const ofItem = (item: unknown, at: number) => {
        const inner = innerScope(scope);
        bindItems(each.params, [item, isUnknown(item) ? UNKNOWN : at, items], inner);
        return ofCode(each.body, { ...place, scope: inner });
      };
      if (items.length > 0) return highest(items.map(ofItem));
    }
    // Any other code is evaluated, and gives the elements that it has chosen.
    const inside = descendants(node, (one) => !isElement(one)).filter(isElement);
    const possible = highest(inside.map((one) => ofCode(one, place)));
    if (possible === ABSENT || !hasCondition(node)) return possible;
    const chosen = [evaluate(node, scope)]
      .flat(4)
      .flatMap((one) => (isCallable(one) && scope.machine.closures.get(one)) || []);
    return highest([WITHHELD, ...chosen.map((one) => ofCode(one.node, { ...place, scope: one.scope }))]);
  }

  function attribute(attributes: AnyNode | undefined, key: string): AnyNode | undefined {
    const all = attributes?.type === "ObjectExpression" ? attributes.properties : [];
    return all.flatMap((one) => (one.type === "Property" && nameOf(one.key) === key ? one.value : []))[0];
  }

  function ofElement([tag, attributes, children]: AnyNode[], place: Place): number {
    if (!tag || !attributes || !children) return ABSENT;
    const { source, scope, depth } = place;
    const name = nameOf(tag);
    const [first = "", ...below] = name.split(".");
    const html = attribute(attributes, "set:html");
    if (html && mentions(html, TEXT_AS_HTML) && typeof evaluate(html, scope) !== "string") return SHOWN;
    if (name === "slot") return attribute(attributes, "name") ? ABSENT : place.slot;

    const from = importOf(source, first);
    if (from === undefined && /^[A-Z]|\./.test(name)) {
      const owner = evaluate({ ...tag, type: "Identifier", name: first }, scope);
      const shown = member(owner, ...below, SHOWS);
      if (isEntry(shown)) return SHOWN;
      if (isChosen(source, first)) return WITHHELD;
      if (isUnknown(shown) && CONTENT.test(name)) return SHOWN;
    }
    const inner = ofCode(children, place);
    const component = sources.get(source.imports.get(from ?? "") ?? "");
    if (!component?.file.endsWith(".astro") || depth >= MAX_DEPTH) return inner;
    const props = evaluate(attributes, scope);
    if (inner === ABSENT && !isEntry(props)) return ABSENT;
    const loaded = runtime.load(component.file, params, props);
    if (!loaded) return inner;
    const outcome = ofFile(component, loaded.scope, inner, depth + 1) || inner;
    return loaded.jump ? withheld(outcome) : outcome;
  }

  return ofFile(sources.get(page.file), page, ABSENT, 0) === WITHHELD;
}
