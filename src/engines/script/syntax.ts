import type { AnyNode, Function as FunctionNode, Program } from "acorn";
import { LRUCache } from "lru-cache";
import { withSyntaxErrors } from "../../content/front-matter/javascript.js";
import { lazyPackage, once } from "../../support/lazy.js";

const acorn = lazyPackage<typeof import("acorn")>("acorn");
const typeScript = lazyPackage<typeof import("@sveltejs/acorn-typescript")>("@sveltejs/acorn-typescript");
const typeScriptParser = once(() => acorn().Parser.extend(typeScript().tsPlugin()));

/** An engine is opened for every push, and its scripts seldom change. A tree is about 100 times the size of its text. */
const programs = new LRUCache<string, Program>({ maxSize: 200_000, sizeCalculation: (_, key) => key.length });

export function parse(source: string, isTypeScript: boolean): Program {
  const key = `${Number(isTypeScript)}${source}`;
  const program =
    programs.get(key) ??
    withSyntaxErrors(source, 1, () =>
      (isTypeScript ? typeScriptParser() : acorn().Parser).parse(source, {
        ecmaVersion: "latest",
        sourceType: isTypeScript ? "module" : "script",
        locations: isTypeScript,
        allowImportExportEverywhere: true,
        allowAwaitOutsideFunction: true,
        allowReturnOutsideFunction: true,
      }),
    );
  programs.set(key, program);
  return program;
}

export const isFunction = (node: AnyNode): node is AnyNode & FunctionNode =>
  /^(?:Arrow)?Function(?:Expression|Declaration)$/.test(node.type);

const isNode = (value: unknown): value is AnyNode =>
  typeof value === "object" && value !== null && "type" in value && "start" in value;

/** A node and those inside it. Unlike acorn-walk, this accepts TypeScript's nodes. */
export function descendants(root: AnyNode, enters: (node: AnyNode) => boolean = () => true): AnyNode[] {
  const nodes = [root];
  for (const node of nodes)
    if (node === root || enters(node))
      for (const child of Object.values(node).flat()) if (isNode(child)) nodes.push(child);
  return nodes;
}

/** The dotted name of an expression, such as `process.env.CI`. A part that is not a name is empty. */
export function nameOf(node: AnyNode): string {
  if (node.type === "MemberExpression") return `${nameOf(node.object)}.${nameOf(node.property)}`;
  return node.type === "Identifier" ? node.name : node.type === "Literal" ? String(node.value) : "";
}

const WRAPPER = /^(?:TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|ChainExpression)$/;

/** Removes type assertions, and the node that encloses an optional chain. */
export const unwrap = (node: AnyNode): AnyNode =>
  WRAPPER.test(node.type) ? unwrap(Reflect.get(node, "expression")) : node;

/** The module that a node imports or requires. */
export function importedName(node: AnyNode): string | undefined {
  if ([Reflect.get(node, "importKind"), Reflect.get(node, "exportKind")].includes("type")) return undefined;
  const isRequire = node.type === "CallExpression" && nameOf(node.callee) === "require";
  const source = isRequire ? node.arguments[0] : "source" in node ? node.source : undefined;
  return source ? nameOf(source) : undefined;
}

/** The variables that a pattern binds, or the one whose member it is. */
export function namesIn(written: AnyNode | null): string[] {
  const node = written && unwrap(written);
  switch (node?.type) {
    case "Identifier":
      return [node.name];
    case "MemberExpression":
      return namesIn(node.object);
    case "CallExpression":
      return namesIn(node.callee);
    case "ObjectPattern":
      return node.properties.flatMap((one) => namesIn(one.type === "Property" ? one.value : one));
    case "ArrayPattern":
      return node.elements.flatMap(namesIn);
    case "AssignmentPattern":
      return namesIn(node.left);
    case "RestElement":
      return namesIn(node.argument);
    default:
      return [];
  }
}
