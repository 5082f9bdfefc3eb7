import type { AnyNode, AssignmentExpression, CallExpression, LogicalExpression, NewExpression } from "acorn";
import { skip, skipCalls } from "./effects.js";
import { costOf, requireSmall, stepsToCall } from "./limits.js";
import { member, setMember } from "./members.js";
import { binary, stopsAt, unary } from "./operators.js";
import { ownerOf, type Scope, valueIn } from "./scope.js";
import { nameOf, unwrap } from "./syntax.js";
import {
  assign,
  type Callable,
  type Fields,
  forget,
  isCallable,
  isFields,
  isUnknown,
  itemsOf,
  MORE,
  UNKNOWN,
} from "./values.js";

/** The result of an optional chain that has stopped, until the end of that chain. */
const STOPPED = {};
const MAKES_VALUE = /^(?:Literal|TemplateLiteral|(?:Object|Binary|Assignment)Expression)$/;

/** `isForEffect` marks a call whose result is discarded. If its function is unknown, it may change its arguments. */
export function evaluate(node: AnyNode, scope: Scope, isForEffect = false): unknown {
  const value = link(node, scope, isForEffect);
  return value === STOPPED ? undefined : value;
}

function link(node: AnyNode, scope: Scope, isForEffect = false): unknown {
  scope.machine.spend(1);
  let value: unknown;
  try {
    value = isForEffect && node.type === "CallExpression" ? call(node, scope, true) : compute(unwrap(node), scope);
  } catch (error) {
    // A built-in function has refused its arguments, as it does if it must convert an unknown value.
    if (![TypeError, RangeError, SyntaxError, URIError].some((type) => error instanceof type)) throw error;
    return skip(node, scope);
  }
  if (MAKES_VALUE.test(unwrap(node).type)) scope.machine.spend(costOf(value));
  return value;
}

function lookUp(name: string, scope: Scope): unknown {
  const owner = ownerOf(name, scope);
  return owner ? valueIn(owner, name) : UNKNOWN;
}

const keyOf = (key: AnyNode, isComputed: boolean, scope: Scope) => (isComputed ? evaluate(key, scope) : nameOf(key));

function listOf(nodes: (AnyNode | null)[], scope: Scope): unknown[] {
  return nodes.flatMap((node) =>
    node?.type === "SpreadElement"
      ? made(itemsOf(evaluate(node.argument, scope)), scope)
      : [node ? evaluate(node, scope) : undefined],
  );
}

/** Pays for a new value. */
function made<T>(value: T, { machine }: Pick<Scope, "machine">): T {
  machine.spend(costOf(value));
  return value;
}

function compute(node: AnyNode, scope: Scope): unknown {
  switch (node.type) {
    case "Literal":
      return node.regex ? new RegExp(node.regex.pattern, node.regex.flags) : node.bigint ? UNKNOWN : node.value;
    case "Identifier":
      return lookUp(node.name, scope);
    case "ThisExpression":
      return lookUp("this", scope);
    case "MetaProperty":
      return lookUp("import.meta", scope);
    case "TemplateLiteral": {
      const parts = listOf(node.expressions, scope);
      if (parts.some(isUnknown)) return UNKNOWN;
      requireSmall(parts);
      return node.quasis.map(({ value, tail }, at) => `${value.cooked}${tail ? "" : parts[at]}`).join("");
    }
    case "ArrayExpression":
      return listOf(node.elements, scope);
    case "ObjectExpression": {
      const fields: Fields = {};
      for (const one of node.properties) {
        if (one.type === "SpreadElement") {
          const spread = evaluate(one.argument, scope);
          if (!isUnknown(spread) || !scope.machine.ignoresUnknownSpreads) assign(fields, spread);
        } else
          setMember(
            fields,
            keyOf(one.key, one.computed, scope),
            one.kind === "init" ? evaluate(one.value, scope) : UNKNOWN,
          );
      }
      return fields;
    }
    case "MemberExpression":
      return access(node, scope).value;
    case "CallExpression":
    case "NewExpression":
      return call(node, scope);
    case "ImportExpression":
      return invoke(lookUp("import", scope), undefined, [evaluate(node.source, scope)], scope);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "FunctionDeclaration":
      return scope.machine.closureOf(node, scope);
    // Nothing that can be evaluated has to wait, so a promise is represented by its value.
    case "AwaitExpression":
      return evaluate(node.argument, scope);
    case "ConditionalExpression": {
      const test = evaluate(node.test, scope);
      return isUnknown(test) ? skip(node, scope) : evaluate(test ? node.consequent : node.alternate, scope);
    }
    case "LogicalExpression":
      return logical(node, scope);
    case "BinaryExpression": {
      const left = evaluate(node.left, scope);
      if (node.operator === "instanceof" && nameOf(node.right) === "Date" && !isUnknown(left))
        return left instanceof Date;
      return binary(node.operator, left, evaluate(node.right, scope));
    }
    case "UnaryExpression":
      return node.operator === "delete" ? remove(node, scope) : unary(node.operator, evaluate(node.argument, scope));
    case "UpdateExpression": {
      const before = evaluate(node.argument, scope);
      const after = binary("-", before, node.operator === "++" ? -1 : 1);
      bind(node.argument, after, scope, false);
      return node.prefix ? after : before;
    }
    case "SequenceExpression":
      return listOf(node.expressions, scope).at(-1);
    case "AssignmentExpression":
      return assignment(node, scope);
    default:
      return skip(node, scope);
  }
}

function access(written: AnyNode, scope: Scope): { owner?: unknown; value: unknown } {
  const node = unwrap(written);
  if (node.type !== "MemberExpression") return { value: link(node, scope) };
  const owner = link(node.object, scope);
  if (owner === STOPPED || (node.optional && (owner === undefined || owner === null))) return { value: STOPPED };
  const key = keyOf(node.property, node.computed, scope);
  const then = (next: unknown) => invoke(next, undefined, [owner], scope);
  return { owner, value: key === "then" ? then : member(owner, key) };
}

export function invoke(callee: unknown, owner: unknown, args: unknown[], scope: Pick<Scope, "machine">): unknown {
  const isPartial = Array.isArray(owner) && owner.includes(MORE);
  if (!isCallable(callee) || isPartial) for (const argument of args) skipCalls(argument, scope);
  if (!isCallable(callee)) return UNKNOWN;
  if (scope.machine.closures.has(callee)) return callee.apply(owner, args);
  requireSmall(args);
  scope.machine.spend(stepsToCall(callee));
  // A built-in that calls another, as in `list.map(String)`, makes values that no expression pays for.
  const paid = (work: Callable): Callable =>
    scope.machine.closures.has(work) ? work : (...inner) => invoke(work, undefined, inner, scope);
  return made(
    callee.apply(
      owner,
      args.map((one) => (isCallable(one) ? paid(one) : one)),
    ),
    scope,
  );
}

function call(node: CallExpression | NewExpression, scope: Scope, isForEffect = false): unknown {
  const { owner, value: callee } = access(node.callee, scope);
  if (callee === STOPPED || ("optional" in node && node.optional && (callee === undefined || callee === null)))
    return STOPPED;
  const args = listOf(node.arguments, scope);
  if (!isCallable(callee) && isForEffect) for (const value of [owner, ...args]) forget(value);
  if (node.type === "NewExpression" && isCallable(callee) && scope.machine.closures.has(callee))
    return skip(node, scope);
  scope.machine.site = { file: scope.file, node };
  return invoke(callee, owner, args, scope);
}

function logical({ operator, left, right }: LogicalExpression, scope: Scope): unknown {
  const first = evaluate(left, scope);
  if (!isUnknown(first)) return stopsAt(operator, first) ? first : evaluate(right, scope);
  // A variable of the environment that has a default is assumed to be unset.
  if (operator !== "&&" && /^(?:process)?\.env\.\w+$/.test(nameOf(left))) return evaluate(right, scope);
  skip(right, scope);
  // The right operand may settle a condition alone, as in `isProduction && data.draft`.
  const second =
    /^(?:Member|Unary|Binary)Expression$/.test(unwrap(right).type) && operator !== "??"
      ? evaluate(right, scope)
      : UNKNOWN;
  return (operator === "&&" ? !second : second === true) ? second : UNKNOWN;
}

function remove(node: AnyNode & { argument: AnyNode }, scope: Scope): unknown {
  const target = unwrap(node.argument);
  if (target.type !== "MemberExpression" || target.computed) return skip(node, scope);
  const owner = evaluate(target.object, scope);
  return isFields(owner) ? Reflect.deleteProperty(owner, nameOf(target.property)) : skip(node, scope);
}

function assignment({ operator, left, right }: AssignmentExpression, scope: Scope): unknown {
  const plain = operator.slice(0, -1);
  const before = plain ? evaluate(left, scope) : undefined;
  const isLogical = /^(?:&&|\|\||\?\?)$/.test(plain) && !isUnknown(before);
  if (isLogical && stopsAt(plain, before)) return before;
  const value = plain && !isLogical ? binary(plain, before, evaluate(right, scope)) : evaluate(right, scope);
  bind(left, value, scope, false);
  return value;
}

/** Gives a value to a variable, a property or a destructuring pattern. */
export function bind(pattern: AnyNode, value: unknown, scope: Scope, isDeclaration = true): void {
  const node = unwrap(pattern);
  if (node.type === "Identifier")
    (isDeclaration ? scope : ownerOf(node.name, scope))?.variables.set(node.name, value === MORE ? UNKNOWN : value);
  else if (node.type === "MemberExpression")
    setMember(evaluate(node.object, scope), keyOf(node.property, node.computed, scope), value);
  else if (node.type === "AssignmentPattern")
    bind(node.left, value === undefined ? evaluate(node.right, scope) : value, scope, isDeclaration);
  else if (node.type === "ArrayPattern") bindItems(node.elements, made(itemsOf(value), scope), scope, isDeclaration);
  else if (node.type === "ObjectPattern") {
    const rest = node.properties.at(-1)?.type === "RestElement" ? made(assign({}, value), scope) : {};
    for (const one of node.properties) {
      const key = one.type === "Property" && keyOf(one.key, one.computed, scope);
      if (one.type === "Property") bind(one.value, member(value, key), scope, isDeclaration);
      else bind(one.argument, rest, scope, isDeclaration);
      if (typeof key === "string") delete rest[key];
    }
  }
}

export function bindItems(patterns: (AnyNode | null)[], items: unknown[], scope: Scope, isDeclaration = true): void {
  const isPartial = items.includes(MORE);
  for (const [at, one] of patterns.entries()) {
    if (one?.type === "RestElement") bind(one.argument, isPartial ? [MORE] : items.slice(at), scope, isDeclaration);
    else if (one) bind(one, isPartial ? UNKNOWN : items[at], scope, isDeclaration);
  }
}
