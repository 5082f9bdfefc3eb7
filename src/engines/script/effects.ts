import type { AnyNode } from "acorn";
import { ownerOf, type Scope, valueIn } from "./scope.js";
import { descendants, isFunction, nameOf, namesIn, unwrap } from "./syntax.js";
import { forget, isCallable, MORE, UNKNOWN } from "./values.js";

const CHANGING_METHOD = /\.(?:push|unshift|pop|shift|splice|fill|copyWithin|add|delete|clear|set[A-Z]?\w*)$/;
const CALLBACK_METHOD = /\.(?:forEach|map|sort|reverse)$|^console\./;

/** A call whose result is discarded is made for its effect, which may be on its arguments. */
export function discardedCall(node: AnyNode) {
  const written = node.type === "ExpressionStatement" ? unwrap(node.expression) : undefined;
  const call = written?.type === "AwaitExpression" ? unwrap(written.argument) : written;
  return call?.type === "CallExpression" && !CALLBACK_METHOD.test(nameOf(call.callee)) ? call : undefined;
}

/** Passes over code that may or may not run. Whatever it could change becomes unknown. */
export function skip(code: AnyNode, scope: Scope, seen = new Set<AnyNode>()): typeof UNKNOWN {
  if (seen.has(code)) return UNKNOWN;
  seen.add(code);
  const nodes = descendants(code);
  scope.machine.spend(nodes.length);
  const locals = new Set(nodes.flatMap((node) => (isFunction(node) ? node.params.flatMap(namesIn) : [])));
  const outer = (node: AnyNode) =>
    namesIn(node).flatMap((name) => {
      const owner = locals.has(name) ? undefined : ownerOf(name, scope);
      return owner ? { name, owner, value: valueIn(owner, name) } : [];
    });
  const forgetContents = (node: AnyNode) => {
    for (const { value } of outer(node)) forget(value);
  };
  function change(target: AnyNode): void {
    if (unwrap(target).type === "MemberExpression") forgetContents(target);
    else for (const { name, owner } of outer(target)) owner.variables.set(name, UNKNOWN);
  }

  for (const node of nodes) {
    if (node.type === "AssignmentExpression") change(node.left);
    if (node.type === "UpdateExpression" || (node.type === "UnaryExpression" && node.operator === "delete"))
      change(node.argument);
    for (const argument of discardedCall(node)?.arguments ?? [])
      if (!CHANGING_METHOD.test(nameOf(discardedCall(node)?.callee ?? node))) forgetContents(argument);
    if (node.type !== "CallExpression") continue;
    scope.machine.passedOver.set(node, scope.file);
    const name = nameOf(unwrap(node.callee));
    for (const { value } of outer(node.callee)) {
      if (/^\w+\.push$/.test(name) && Array.isArray(value)) value.push(MORE);
      else if (CHANGING_METHOD.test(name)) forget(value);
      skipCalls(value, scope, seen);
    }
  }
  return UNKNOWN;
}

/** Passes over the calls that unknown code may make to a function. */
export function skipCalls(value: unknown, { machine }: Pick<Scope, "machine">, seen?: Set<AnyNode>): void {
  const closure = isCallable(value) && machine.closures.get(value);
  if (closure) skip(closure.node, closure.scope, seen);
}

/** Whether a statement can leave its function or its loop, other than by failing the build. */
export const canJump = (code: AnyNode): boolean =>
  descendants(code, (node) => !isFunction(node)).some(({ type }) => /^(?:Return|Break|Continue)Statement$/.test(type));
