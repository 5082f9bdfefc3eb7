import type * as Js from "estree-jsx";
import { MAX_POST_BYTES } from "../../content/limits.js";
import { ImportedFile, isRecord, type Props, textOf, Unknown } from "./values.js";

/** The names that an expression can use. It never holds an object or a function of the program's. */
export type Scope = ReadonlyMap<string, unknown>;

export type ReadJsx = (node: Js.JSXElement | Js.JSXFragment, scope: Scope) => unknown;

/** A function of the file's own, whose body is one expression. */
export class Template {
  constructor(readonly apply: (...values: unknown[]) => unknown) {}
}

function limited<T extends { length: number }>(value: T): T {
  if (value.length > MAX_POST_BYTES) throw new Unknown();
  return value;
}

function operate(operator: string, left: unknown, right: unknown): unknown {
  if (operator === "===" || operator === "==") return left === right;
  if (operator === "!==" || operator === "!=") return left !== right;
  if (typeof left === "number" && typeof right === "number") {
    const sums = { "+": left + right, "-": left - right, "*": left * right, "/": left / right };
    const result = { ...sums, "<": left < right, ">": left > right, "<=": left <= right, ">=": left >= right }[
      operator
    ];
    if (result !== undefined) return result;
  }
  if (operator === "+") return limited(textOf(left) + textOf(right));
  throw new Unknown();
}

function member(object: unknown, key: string): unknown {
  if (object instanceof ImportedFile && key === "src") return object;
  if (typeof object === "string" && key === "length") return object.length;
  const isData = Array.isArray(object) || (isRecord(object) && Object.getPrototypeOf(object) === Object.prototype);
  if (!isData) throw new Unknown();
  return Object.hasOwn(object, key) ? (object as Props)[key] : undefined;
}

/** Works out the value of literals, and of simple expressions over them, from their syntax tree. Nothing is run. */
export function createEvaluator(readJsx?: ReadJsx, imported?: (specifier: string) => unknown) {
  const keyOf = (key: Js.Node, isComputed: boolean, scope: Scope) =>
    key.type === "Identifier" && !isComputed ? key.name : textOf(evaluate(key, scope));

  function bind(pattern: Js.Node, value: unknown, scope: Map<string, unknown>): void {
    if (pattern.type === "Identifier") scope.set(pattern.name, value);
    else if (pattern.type === "AssignmentPattern") bind(pattern.left, value ?? evaluate(pattern.right, scope), scope);
    else if (pattern.type === "ArrayPattern")
      for (const [at, item] of pattern.elements.entries()) item && bind(item, member(value, String(at)), scope);
    else if (pattern.type === "ObjectPattern")
      for (const item of pattern.properties)
        if (item.type === "Property") bind(item.value, member(value, keyOf(item.key, item.computed, scope)), scope);
  }

  function template({ params, body }: Js.Function, scope: Scope): Template {
    const [first] = body.type === "BlockStatement" ? body.body : [];
    const result = first?.type === "ReturnStatement" ? first.argument : body;
    if (!result || result.type === "BlockStatement") throw new Unknown();
    return new Template((...values) => {
      const inner = new Map(scope);
      for (const [at, pattern] of params.entries()) bind(pattern, values[at], inner);
      return evaluate(result, inner);
    });
  }

  function call({ callee, arguments: given }: Js.CallExpression, scope: Scope): unknown {
    if (callee.type !== "MemberExpression") throw new Unknown();
    const object = evaluate(callee.object, scope);
    const method = keyOf(callee.property, callee.computed, scope);
    const first = given[0] && evaluate(given[0], scope);
    if (Array.isArray(object) && method === "map" && first instanceof Template)
      return object.map((item, at) => first.apply(item, at));
    if (Array.isArray(object) && method === "join") return limited(object.map(textOf).join(textOf(first ?? ",")));
    if (typeof object === "string" && (method === "trim" || method === "toUpperCase" || method === "toLowerCase"))
      return object[method]();
    throw new Unknown();
  }

  function evaluate(node: Js.Node, scope: Scope): unknown {
    const of = (inner: Js.Node) => evaluate(inner, scope);
    const filled = ({ quasis, expressions }: Js.TemplateLiteral, form: "raw" | "cooked") =>
      limited(quasis.map(({ value }, at) => value[form] + textOf(expressions[at] && of(expressions[at]))).join(""));
    switch (node.type) {
      case "Literal":
        return "regex" in node ? node.raw : node.value;
      case "JSXEmptyExpression":
        return null;
      case "TemplateLiteral":
        return filled(node, "cooked");
      case "TaggedTemplateExpression":
        if (node.tag.type === "MemberExpression" && keyOf(node.tag.property, false, scope) === "raw")
          return filled(node.quasi, "raw");
        break;
      case "Identifier":
        if (scope.has(node.name) || node.name === "undefined") return scope.get(node.name);
        break;
      case "ChainExpression":
      case "JSXExpressionContainer":
        return of(node.expression);
      case "MemberExpression": {
        const object = of(node.object);
        return node.optional && !object ? undefined : member(object, keyOf(node.property, node.computed, scope));
      }
      case "ArrayExpression":
        return node.elements.map((item) => item && of(item));
      case "ObjectExpression":
        return Object.fromEntries(
          node.properties.flatMap((item) =>
            item.type === "Property"
              ? [[keyOf(item.key, item.computed, scope), of(item.value)]]
              : Object.entries(of(item.argument) ?? {}),
          ),
        );
      case "UnaryExpression":
        if (node.operator === "!") return !of(node.argument);
        if (node.operator === "-") return operate("-", 0, of(node.argument));
        break;
      case "BinaryExpression":
        return operate(node.operator, of(node.left), of(node.right));
      case "LogicalExpression":
        if (node.operator === "&&") return of(node.left) && of(node.right);
        return node.operator === "||" ? of(node.left) || of(node.right) : (of(node.left) ?? of(node.right));
      case "ConditionalExpression":
        return of(of(node.test) ? node.consequent : node.alternate);
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return template(node, scope);
      case "ImportExpression": {
        const file = imported?.(textOf(of(node.source)));
        if (file instanceof ImportedFile) return file;
        break;
      }
      case "NewExpression":
        // A date is shown as it is written.
        if (node.callee.type === "Identifier" && node.callee.name === "Date" && node.arguments.length === 1)
          return node.arguments.map(of)[0];
        break;
      case "CallExpression":
        return call(node, scope);
      case "JSXElement":
      case "JSXFragment":
        if (readJsx) return readJsx(node, scope);
    }
    throw new Unknown();
  }

  return { evaluate, bind };
}

/** Returns what `otherwise` gives if the value cannot be worked out. */
export function ifKnown<T>(work: () => T, otherwise: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Unknown) return otherwise();
    throw thrown;
  }
}
