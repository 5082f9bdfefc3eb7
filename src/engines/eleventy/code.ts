import type { AnyNode } from "acorn";
import { readScript } from "../../content/front-matter/javascript.js";
import { ContentError } from "../../content/problems.js";
import { lazyPackage } from "../../support/lazy.js";
import { isFunction, nameOf } from "../script/syntax.js";

export const walk = lazyPackage<typeof import("acorn-walk")>("acorn-walk");

export function nodesIn(root: AnyNode): AnyNode[] {
  const nodes: AnyNode[] = [];
  walk().full(root, (node) => nodes.push(node));
  return nodes;
}

/** The nodes of an expression or of a method's definition, the outermost last. There are none if it does not parse. */
function parseCode(code: string): AnyNode[] {
  for (const source of [`(${code})`, `(async function ${code})`]) {
    try {
      return nodesIn(readScript(source).program).slice(0, -2);
    } catch (error) {
      if (!(error instanceof ContentError)) throw error;
    }
  }
  return [];
}

/** Whether a paired shortcode ignores its content, or depends on the kind of build. */
export function mayHideContent(code: string): boolean {
  const nodes = parseCode(code);
  const root = nodes.at(-1);
  if (!root || !isFunction(root)) return false;
  const [first] = root.params;
  const parameter = first && nameOf(first.type === "AssignmentPattern" ? first.left : first);
  const names = nodesIn(root.body).map(nameOf);
  return !parameter || names.includes("process.env") || !(names.includes(parameter) || names.includes("arguments"));
}

function resultsOf(node: AnyNode): (AnyNode | null | undefined)[] {
  if (node.type === "ReturnStatement") return [node.argument];
  if (node.type === "ConditionalExpression") return [node.consequent, node.alternate];
  if (node.type === "LogicalExpression") return [node.right];
  return node.type === "Property" ? [node.value] : node.type === "ArrowFunctionExpression" ? [node.body] : [];
}

/** Whether some code reads only a page's draft flag, permalink and title, and computes no address. */
export function hidesOnlyDrafts(code: string): boolean {
  const nodes = parseCode(code);
  const names = nodes.map(nameOf);
  const keys = names.flatMap((name) => /(?:^|\.)data\.(\w+)$/.exec(name)?.[1] ?? []);
  const isText = (node: AnyNode | null | undefined) =>
    node?.type === "TemplateLiteral" || (node?.type === "Literal" && typeof node.value === "string");
  return (
    names.some((name) => /\bdraft\b/.test(name)) &&
    keys.every((key) => key === "draft" || key === "permalink" || key === "title") &&
    !names.includes("Date") &&
    !nodes.flatMap(resultsOf).some(isText)
  );
}

/** A preprocessor drops a page by returning false. */
export const mayDropPages = (code: string): boolean =>
  parseCode(code).some((node) => node.type === "Literal" && node.value === false) && !hidesOnlyDrafts(code);
