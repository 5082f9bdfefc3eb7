import type { Value } from "../../../content/front-matter/field.js";
import { OPERATORS, TESTS } from "./operators.js";
import type { Scanner } from "./scanner.js";
import { callDefinition, charged, type Expression, type Scope, variable, withFrame } from "./scope.js";
import {
  type Arguments,
  asList,
  asNumber,
  asTable,
  type Data,
  fail,
  isTrue,
  itemsOf,
  member,
  named,
} from "./values.js";

// Each function reads one construct, and returns a function that evaluates it.

/** The lookaheads leave the end of a tag alone. */
const OPERATOR = /(?:or|and|not\s+in|in|is)\b|[=!<>]=|\*\*|\/\/|[<>+*~|]|-(?![%}]\})|%(?!\})|\/(?!>)/y;
const KEYWORD = /[A-Za-z_]\w*\s*=(?!=)/y;
const CONSTANTS: Record<string, Value> = { true: true, True: true, false: false, False: false, none: null, None: null };
const LOGIC: Record<string, number> = { or: 1, and: 2, is: 4 };
const NOT = 3;
/** In Tera 1, a filter applies to all the arithmetic before it. */
const PIPE = { 1: 6, 2: 10 };
const MINUS = 11;

type Pairs = (scope: Scope) => [string, Data][];

const safe = (expression: Expression): Expression => Object.assign(expression, { isSafe: true as const });
const collect = (parts: Pairs[]) => (scope: Scope) => Object.fromEntries(parts.flatMap((part) => part(scope)));

function pair(key: string, value: Expression): Pairs {
  return (scope) => [[key, value(scope)]];
}

function spread(s: Scanner): Pairs {
  const table = parseExpression(s);
  return (scope) => Object.entries(charged(scope, asTable(table(scope))));
}

/** Reads what follows the opening parenthesis of a call. */
function parseArguments(s: Scanner): (scope: Scope) => Arguments {
  return collect(s.list(")", () => pair(s.expect(KEYWORD).slice(0, -1).trim(), parseExpression(s))));
}

/** Reads a component's attributes, which end at `>` or `/>`. */
export function parseAttributes(s: Scanner): (scope: Scope) => Arguments {
  const parts: Pairs[] = [];
  while (!s.sees(/\/?>/y)) {
    if (s.take(/\{\s*\.\.\./y)) {
      parts.push(spread(s));
      s.expect("}");
      continue;
    }
    const name = s.name();
    if (!s.take("=")) parts.push(pair(name, (scope) => variable(scope, name)));
    else if (!s.take("{")) parts.push(pair(name, parseAtom(s)));
    else {
      parts.push(pair(name, parseExpression(s)));
      s.expect("}");
    }
  }
  return collect(parts);
}

export const parseComponentName = (s: Scanner): string => s.expect(/[A-Za-z_][\w.]*/y);

function parseComponent(s: Scanner): Expression {
  const offset = s.at - 1;
  const name = parseComponentName(s);
  const args = parseAttributes(s);
  s.expect("/>");
  const opening = `{{ ${s.source.slice(offset, s.at)} }}`;
  const call = { name, opening, closing: "", offset: s.source.lastIndexOf("{{", offset), inner: undefined };
  return safe((scope) => scope.host.component({ ...call, args: () => args(scope), body: undefined }, scope));
}

function parseMacroCall(s: Scanner, namespace: string): Expression {
  const name = s.name();
  s.expect("(");
  const args = parseArguments(s);
  return safe((scope) => {
    const { template, host } = scope;
    const file = namespace === "self" ? template : host.template(template.imports.get(namespace) ?? "");
    const macro = file?.macros.get(name) ?? fail(`the macro ${namespace}::${name} is not defined`);
    return callDefinition(macro, args(scope), scope);
  });
}

/** Reads `key, value in items`. It gives the variables of each round. */
export function parseLoop(s: Scanner): (scope: Scope) => [string, Data][][] {
  const first = s.name();
  const second = s.take(",") && s.name();
  s.expect("in");
  const items = parseOperation(s, 0);
  return (scope) => {
    const value = charged(scope, items(scope));
    if (!second) return charged(scope, itemsOf(value)).map((item) => [[first, item]]);
    return Object.entries(asTable(value)).map(([key, item]) => [
      [first, key],
      [second, item],
    ]);
  };
}

function parseArray(s: Scanner): Expression {
  const parts = s.list("]", (): ((scope: Scope) => Data[]) => {
    const isSpread = s.take("...");
    const item = parseExpression(s);
    if (!s.take("for")) return (scope) => (isSpread ? charged(scope, asList(item(scope))) : [item(scope)]);
    const rounds = parseLoop(s);
    const condition = s.take("if") ? parseOperation(s, 0) : () => true;
    return (scope) =>
      rounds(scope)
        .map((variables) => withFrame(scope, variables))
        .filter((inner) => isTrue(condition(inner)))
        .map(item);
  });
  return (scope) =>
    charged(
      scope,
      parts.flatMap((part) => part(scope)).map((item) => item ?? null),
    );
}

function parseMap(s: Scanner): Expression {
  const entries = collect(
    s.list("}", () => {
      if (s.take("...")) return spread(s);
      const key = s.string() ?? s.expect(/\w+/y);
      s.expect(":");
      return pair(key, parseExpression(s));
    }),
  );
  return (scope) => charged(scope, entries(scope) as Data);
}

function parseAtom(s: Scanner): Expression {
  const text = s.string();
  if (text !== undefined) return () => text;
  const number = s.take(/\d+(?:\.\d+)?/y);
  if (number) return () => Number(number);
  if (s.take("[")) return parseArray(s);
  if (s.take("{")) return parseMap(s);
  if (s.take("<")) return parseComponent(s);
  if (s.take("(")) {
    const inner = parseExpression(s);
    s.expect(")");
    return inner;
  }
  const name = s.name();
  if (Object.hasOwn(CONSTANTS, name)) return () => CONSTANTS[name];
  if (s.take("::")) return parseMacroCall(s, name);
  if (!s.take("(")) return (scope) => variable(scope, name);
  const args = parseArguments(s);
  return (scope) => charged(scope, named(scope.host.functions, "function", name)(args(scope)));
}

/** Reads what follows the opening bracket of an index or a slice. */
function parseIndex(s: Scanner, whole: Expression): Expression {
  const bounds: (Expression | undefined)[] = [];
  do bounds.push(s.sees(/[:\]]/y) ? undefined : parseExpression(s));
  while (s.take(":"));
  s.expect("]");
  return (scope) => {
    const value = whole(scope);
    if (bounds.length === 1) return member(value, bounds[0]?.(scope));
    const [start, end, step = 1] = bounds.map((bound) => bound && asNumber(bound(scope)));
    const all = step < 0 ? itemsOf(value).toReversed() : itemsOf(value);
    const [from, to] = [start, end].map((at) => (at !== undefined && step < 0 ? -1 - at : at));
    const items = charged(scope, all)
      .slice(from, to)
      .filter((_, at) => at % step === 0);
    return typeof value === "string" ? items.join("") : items;
  };
}

function parseOperand(s: Scanner): Expression {
  if (s.take("not")) {
    const negated = parseOperation(s, NOT);
    return (scope) => !isTrue(negated(scope));
  }
  if (s.take("-")) {
    const negated = parseOperation(s, MINUS);
    return (scope) => -asNumber(negated(scope));
  }
  return parseMembers(s, parseAtom(s));
}

/** Reads the keys, indexes and slices that follow a value. */
function parseMembers(s: Scanner, value: Expression): Expression {
  let operand = value;
  for (;;) {
    const whole = operand;
    const key = s.take(/\??\.\w+/y)?.replace(/^\??\./, "");
    if (key) operand = (scope) => member(whole(scope), key);
    else if (s.take(/\??\[/y)) operand = parseIndex(s, whole);
    else return operand;
  }
}

/** Reads a filter's name and arguments. */
export function parseFilter(s: Scanner, input: Expression): Expression {
  const name = s.name();
  const args = s.take("(") ? parseArguments(s) : () => ({});
  const filtered: Expression = (scope) =>
    charged(scope, named(scope.host.filters, "filter", name)(input(scope), args(scope)));
  return name === "safe" ? safe(filtered) : filtered;
}

function parseTest(s: Scanner, input: Expression): Expression {
  const isNegated = Boolean(s.take("not"));
  const name = s.name();
  const parseArgument = () => {
    s.take(KEYWORD);
    return parseExpression(s);
  };
  const [argument] = s.take("(") ? s.list(")", parseArgument) : [];
  return (scope) => named(TESTS, "test", name)(input(scope), argument?.(scope)) !== isNegated;
}

function parseBinary(s: Scanner, left: Expression, operator: string, precedence: number): Expression {
  const right = parseOperation(s, precedence);
  const operate = OPERATORS[operator]?.[1];
  if (operate) return (scope) => charged(scope, operate(left(scope), right(scope)));
  const { version } = s;
  return (scope) => {
    const first = left(scope);
    const result = isTrue(first) === (operator === "or") ? first : right(scope);
    return version === 1 ? isTrue(result) : result;
  };
}

/** Reads operators for as long as their precedence is over `floor`. */
function parseOperation(s: Scanner, floor: number): Expression {
  let left = parseOperand(s);
  for (;;) {
    const { at } = s;
    const operator = s.take(OPERATOR)?.replace(/\s+/, " ") ?? "";
    const precedence = operator === "|" ? PIPE[s.version] : (LOGIC[operator] ?? OPERATORS[operator]?.[0] ?? 0);
    if (precedence <= floor) {
      s.at = at;
      return left;
    }
    if (operator === "|") left = parseMembers(s, parseFilter(s, left));
    else left = operator === "is" ? parseTest(s, left) : parseBinary(s, left, operator, precedence);
  }
}

export function parseExpression(s: Scanner): Expression {
  const value = parseOperation(s, 0);
  if (!s.take("if")) return value;
  const condition = parseOperation(s, 0);
  s.expect("else");
  const otherwise = parseExpression(s);
  return (scope) => (isTrue(condition(scope)) ? value : otherwise)(scope);
}
