import type { AnyNode, Program, Token } from "acorn";
import { messageOf } from "../../support/errors.js";
import { lazyPackage } from "../../support/lazy.js";
import { countLines } from "../../support/text.js";
import { ContentError } from "../problems.js";
import { type Field, isTable, type Value } from "./field.js";

const acorn = lazyPackage<typeof import("acorn")>("acorn");

/** A value that cannot be computed becomes a table with this one key, which holds the source code. */
const CODE = "\0code";

export const asCode = (source: string): Value => ({ [CODE]: source });

export const codeOf = (value: Value | undefined): string | undefined =>
  isTable(value) && typeof value[CODE] === "string" ? value[CODE] : undefined;

/** JavaScript that is parsed but never run. */
export interface Script {
  program: Program;
  /** The top-level constants. */
  constants: Map<string, Value>;
  /** The default export, or what the function that it exports returns. */
  exported: Value;
  evaluate(node: AnyNode | null | undefined): Value;
}

export function withSyntaxErrors<T>(source: string, firstLine: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const line = firstLine + countLines(source, Number(Reflect.get(error, "pos")));
    throw new ContentError(
      `unreadable JavaScript (${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}); fix the syntax`,
      line,
    );
  }
}

/** TypeScript has the same tokens as JavaScript, so this accepts both. */
export const tokensOf = (source: string): Token[] =>
  withSyntaxErrors(source, 1, () => [...acorn().tokenizer(source, { ecmaVersion: "latest" })]);

export function readScript(source: string, firstLine = 1): Script {
  const program = withSyntaxErrors(source, firstLine, () =>
    acorn().parse(source, {
      ecmaVersion: "latest",
      allowImportExportEverywhere: true,
      allowAwaitOutsideFunction: true,
    }),
  );
  const constants = new Map<string, Value>();

  function evaluate(node: AnyNode | null | undefined): Value {
    if (!node) return null;
    const unknown = asCode(source.slice(node.start, node.end));
    switch (node.type) {
      case "Literal":
        return typeof node.value === "bigint" || node.value instanceof RegExp ? unknown : (node.value ?? null);
      case "Identifier":
        return node.name === "undefined" ? null : (constants.get(node.name) ?? unknown);
      case "TemplateLiteral": {
        const parts = node.expressions.map(evaluate);
        if (parts.some((part) => typeof part === "object")) return unknown;
        return node.quasis.map(({ value }, at) => `${value.cooked}${parts[at] ?? ""}`).join("");
      }
      case "ArrayExpression":
        return node.elements.map(evaluate);
      case "ObjectExpression":
        return Object.fromEntries(
          node.properties.flatMap((property) => {
            if (property.type === "Property") {
              const { key, computed, value } = property;
              return [[String(key.type === "Identifier" && !computed ? key.name : evaluate(key)), evaluate(value)]];
            }
            const spread = evaluate(property.argument);
            return isTable(spread) ? Object.entries(spread) : [];
          }),
        );
      case "MemberExpression": {
        const table = evaluate(node.object);
        const name = node.property.type === "Identifier" && !node.computed ? node.property.name : "";
        return isTable(table) && Object.hasOwn(table, name) ? (table[name] ?? null) : unknown;
      }
      case "NewExpression": {
        const [written] = node.arguments.map(evaluate);
        return node.callee.type === "Identifier" && node.callee.name === "Date" && typeof written === "string"
          ? written
          : unknown;
      }
      case "LogicalExpression":
        // Assume a build with no environment variables set.
        return /^process\.env\.\w+$/.test(codeOf(evaluate(node.left)) ?? "") && node.operator !== "&&"
          ? evaluate(node.right)
          : unknown;
      default:
        return unknown;
    }
  }

  function exportOf(node: AnyNode): Value {
    if (
      node.type !== "FunctionDeclaration" &&
      node.type !== "FunctionExpression" &&
      node.type !== "ArrowFunctionExpression"
    )
      return evaluate(node);
    if (node.body.type !== "BlockStatement") return evaluate(node.body);
    const [only, ...others] = node.body.body;
    return only?.type === "ReturnStatement" && others.length === 0 ? evaluate(only.argument) : evaluate(node);
  }

  let exported: Value = null;
  for (const statement of program.body) {
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (declaration?.type === "VariableDeclaration") {
      for (const { id, init } of declaration.declarations)
        if (id.type === "Identifier") constants.set(id.name, evaluate(init));
    } else if (statement.type === "ExportDefaultDeclaration") exported = exportOf(statement.declaration);
    else if (statement.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression") {
      const { left, right } = statement.expression;
      if (source.slice(left.start, left.end) === "module.exports") exported = exportOf(right);
    }
  }
  return { program, constants, exported, evaluate };
}

/** Eleventy's `---js`: an object, or constants. What is computed is left out, but a computed `draft` counts as true. */
export function readJavaScript(source: string, firstLine: number): Field[] {
  const isObject = source.trimStart().startsWith("{");
  const { constants, exported } = readScript(isObject ? `export default ${source}` : source, firstLine);
  const values = isTable(exported) ? Object.entries(exported) : [...constants];
  return values.flatMap(([key, value]) => {
    const line = firstLine + countLines(source, Math.max(0, source.indexOf(key)));
    if (codeOf(value) === undefined) return { key, value, line };
    return /^(?:draft|published|permalink|eleventyComputed)$/.test(key) ? { key: "draft", value: true, line } : [];
  });
}
