import type { AnyNode, ForInStatement, ForOfStatement, ForStatement, SwitchStatement, WhileStatement } from "acorn";
import { canJump, discardedCall, skip } from "./effects.js";
import { bind, bindItems, evaluate } from "./expressions.js";
import { costOf, LimitError, requireSmall } from "./limits.js";
import { innerScope, type Scope } from "./scope.js";
import { isFunction, nameOf, namesIn } from "./syntax.js";
import { type Callable, type Fields, isFields, isUnknown, itemsOf, MORE, setField, UNKNOWN } from "./values.js";

const MAX_DEPTH = 60;

/** How a statement ends, if not by going on to the next. `unknown` means that it cannot be told. */
export type Jump = { is: "return"; value: unknown } | { is: "break" | "continue" | "throw" | "unknown" } | undefined;

function passOver(node: AnyNode, scope: Scope): Jump {
  skip(node, scope);
  return canJump(node) ? { is: "unknown" } : undefined;
}

export function runAll(statements: AnyNode[], scope: Scope): Jump {
  for (const node of statements) {
    if (node.type === "FunctionDeclaration" && node.id) bind(node.id, closureOf(node, scope), scope);
    if (node.type === "VariableDeclaration")
      for (const name of node.declarations.flatMap(({ id }) => namesIn(id))) scope.variables.set(name, UNKNOWN);
  }
  for (const [at, node] of statements.entries()) {
    const jump = run(node, scope);
    if (jump?.is === "unknown") for (const later of statements.slice(at + 1)) skip(later, scope);
    if (jump) return jump;
  }
  return undefined;
}

function run(node: AnyNode, scope: Scope): Jump {
  scope.machine.spend(1);
  switch (node.type) {
    case "ExpressionStatement":
      evaluate(discardedCall(node) ?? node.expression, scope, discardedCall(node) !== undefined);
      return undefined;
    case "VariableDeclaration":
      for (const { id, init } of node.declarations) bind(id, init ? evaluate(init, scope) : undefined, scope);
      return undefined;
    case "ReturnStatement":
      return { is: "return", value: node.argument ? evaluate(node.argument, scope) : undefined };
    case "BlockStatement":
      return runAll(node.body, innerScope(scope));
    case "IfStatement": {
      const test = evaluate(node.test, scope);
      const branch = test ? node.consequent : node.alternate;
      return isUnknown(test) ? passOver(node, scope) : branch ? run(branch, scope) : undefined;
    }
    case "ForOfStatement":
    case "ForInStatement":
    case "ForStatement":
    case "WhileStatement":
      return loop(node, innerScope(scope));
    case "SwitchStatement":
      return choose(node, innerScope(scope));
    case "TryStatement": {
      const jump = run(node.block, scope);
      return jump?.is === "throw" || node.finalizer ? passOver(node, scope) : jump;
    }
    case "BreakStatement":
    case "ContinueStatement":
      return { is: node.label ? "unknown" : node.type === "BreakStatement" ? "break" : "continue" };
    case "ThrowStatement":
      return { is: "throw" };
    case "FunctionDeclaration":
      return undefined;
    default:
      if (String(node.type) === "TSEnumDeclaration") declareEnum(node, scope);
      return node.type.startsWith("TS") ? undefined : passOver(node, scope);
  }
}

function declareEnum(node: AnyNode, scope: Scope): void {
  const members: { id: AnyNode; initializer?: AnyNode }[] = Reflect.get(node, "members") ?? [];
  const fields: Fields = {};
  let next: unknown = 0;
  for (const { id, initializer } of members) {
    const value = initializer ? evaluate(initializer, scope) : next;
    setField(fields, nameOf(id), value);
    next = typeof value === "number" ? value + 1 : UNKNOWN;
  }
  bind(Reflect.get(node, "id"), fields, scope);
}

type Loop = ForOfStatement | ForInStatement | ForStatement | WhileStatement;

/** Gives the scope of each round of a loop, or UNKNOWN if it cannot be told whether there is another. */
function* roundsOf(node: Loop, scope: Scope): Generator<Scope | typeof UNKNOWN> {
  if ("right" in node) {
    const value = evaluate(node.right, scope);
    const keys = isFields(value) && !value[MORE] ? Object.keys(value) : [MORE];
    const declared = node.left.type === "VariableDeclaration" ? node.left.declarations[0]?.id : undefined;
    for (const item of node.type === "ForOfStatement" ? itemsOf(value) : keys) {
      const inner = innerScope(scope);
      bind(declared ?? node.left, item, inner, declared !== undefined);
      yield item === MORE ? UNKNOWN : inner;
    }
    return;
  }
  const { init, update } = node.type === "ForStatement" ? node : {};
  if (init) (init.type === "VariableDeclaration" ? run : evaluate)(init, scope);
  for (;;) {
    const test = node.test ? evaluate(node.test, scope) : true;
    if (!test) return;
    yield isUnknown(test) ? UNKNOWN : scope;
    if (isUnknown(test)) return;
    if (update) evaluate(update, scope);
  }
}

function loop(node: Loop, scope: Scope): Jump {
  for (const round of roundsOf(node, scope)) {
    const jump = round === UNKNOWN ? passOver(node, scope) : run(node.body, round);
    if (jump?.is === "unknown") skip(node, scope);
    if (jump && jump.is !== "continue") return jump.is === "break" ? undefined : jump;
  }
  return undefined;
}

function choose(node: SwitchStatement, scope: Scope): Jump {
  const value = evaluate(node.discriminant, scope);
  const tests = node.cases.map(({ test }) => (test ? evaluate(test, scope) : node));
  if ([value, ...tests].some(isUnknown)) return passOver(node, scope);
  const first = tests.indexOf(tests.includes(value) ? value : node);
  const jump = runAll(first === -1 ? [] : node.cases.slice(first).flatMap(({ consequent }) => consequent), scope);
  return jump?.is === "break" ? undefined : jump;
}

export function closureOf(node: AnyNode, scope: Scope): Callable {
  const { machine } = scope;
  function closure(this: unknown, ...args: unknown[]): unknown {
    if (!isFunction(node) || node.generator) return skip(node, scope);
    if (machine.depth >= MAX_DEPTH) throw new LimitError();
    machine.depth += 1;
    try {
      const inner = innerScope(scope);
      if (node.type !== "ArrowFunctionExpression") inner.variables.set("this", this ?? UNKNOWN);
      bindItems(node.params, args, inner);
      const jump: Jump =
        node.body.type === "BlockStatement"
          ? runAll(node.body.body, inner)
          : { is: "return", value: evaluate(node.body, inner) };
      const result = jump && (jump.is === "return" ? jump.value : UNKNOWN);
      // A built-in may be the caller, and copy the result or make text of it.
      requireSmall(result);
      machine.spend(costOf(result));
      return result;
    } finally {
      machine.depth -= 1;
    }
  }
  machine.closures.set(closure, { node, scope });
  return closure;
}
