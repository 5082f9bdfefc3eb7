import type { SyntaxNode } from "@lezer/common";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { lazyPackage } from "../../support/lazy.js";
import { countLines } from "../../support/text.js";

const python = lazyPackage<typeof import("@lezer/python")>("@lezer/python");

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", "\n": "", "\\": "\\", "'": "'", '"': '"' };

/** A Python file of settings, read and never run. */
export interface PythonSettings {
  values: Table;
  /** The names whose values cannot be computed, each with its line. */
  unknown: Map<string, number>;
}

class Unknown extends Error {}

function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (!/^(?:[,:()[\]{}]|Comment)$/.test(child.name)) children.push(child);
  return children;
}

function stringOf(literal: string): string {
  const [, prefix = "", , text = ""] = /^(\w*)('''|"""|'|")(.*)\2$/s.exec(literal) ?? [];
  if (/r/i.test(prefix)) return text;
  return text.replace(
    /\\(?:u([0-9a-f]{4})|x([0-9a-f]{2})|(.))/gis,
    (whole, wide?: string, narrow?: string, letter = "") =>
      (wide ?? narrow) ? String.fromCharCode(Number.parseInt(wide ?? narrow ?? "", 16)) : (ESCAPES[letter] ?? whole),
  );
}

function add(left: Value, right: Value): Value {
  if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
  if (typeof left === "string" && typeof right === "string") return left + right;
  throw new Unknown();
}

/** `earlier` is what the file imports: the settings that came before it. */
export function readPython(source: string, earlier: PythonSettings): PythonSettings {
  const values = { ...earlier.values };
  const unknown = new Map(earlier.unknown);
  const textOf = (node: SyntaxNode | null | undefined) => source.slice(node?.from ?? 0, node?.to ?? 0);
  function named(name: string): Value {
    if (unknown.has(name) || !Object.hasOwn(values, name)) throw new Unknown();
    return values[name] ?? null;
  }

  function call(callee: string, given: SyntaxNode[]): Value {
    // Assume a build with no environment variables set.
    if (/^(?:os\.)?(?:getenv|environ\.get)$/.test(callee)) return given[1] ? evaluate(given[1]) : null;
    if (callee === "os.path.join") return given.map(evaluate).join("/");
    throw new Unknown();
  }

  function evaluate(node: SyntaxNode | undefined): Value {
    const children = node ? childrenOf(node) : [];
    const [first, second, third] = children;
    switch (node?.name) {
      case "String":
        return stringOf(textOf(node));
      case "FormatString":
        return stringOf(textOf(node)).replace(/\{\{|\}\}|\{([^{}]*)\}/g, (brace, name?: string) =>
          name === undefined ? brace.slice(1) : String(named(name)),
        );
      case "ContinuedString":
        return children.map(evaluate).join("");
      case "Number":
        return Number(textOf(node));
      case "Boolean":
        return textOf(node) === "True";
      case "None":
        return null;
      case "VariableName":
        return named(textOf(node));
      case "Subscript":
      case "ParenthesizedExpression":
        return evaluate(first);
      case "ArrayExpression":
      case "TupleExpression":
      case "SetExpression":
        return children.map(evaluate);
      case "DictionaryExpression":
        return Object.fromEntries(
          children.flatMap((key, at) => (at % 2 === 0 ? [[String(evaluate(key)), evaluate(children[at + 1])]] : [])),
        );
      case "BinaryExpression": {
        if (textOf(second) === "+") return add(evaluate(first), evaluate(third));
        if (textOf(second) === "or") return evaluate(first) || evaluate(third);
        if (textOf(second) !== "%") throw new Unknown();
        const parts = [evaluate(third)].flat();
        return String(evaluate(first)).replace(/%[sd]/g, () => String(parts.shift()));
      }
      case "CallExpression":
        return call(textOf(first), second ? childrenOf(second) : []);
      case "MemberExpression":
        if (textOf(node) === "os.curdir") return ".";
        throw new Unknown();
      default:
        throw new Unknown();
    }
  }

  function assign(statement: SyntaxNode): void {
    const parts = childrenOf(statement);
    const last = parts.findLastIndex(({ name }) => name === "AssignOp" || name === "UpdateOp");
    const [first, ...more] = parts.slice(last + 1).map(evaluate);
    const value = more.length > 0 ? [first ?? null, ...more] : (first ?? null);
    for (const target of parts.slice(0, last).filter(({ name }) => name !== "AssignOp")) {
      const [table, key] = childrenOf(target);
      const old = target.name === "MemberExpression" ? named(textOf(table)) : undefined;
      if (isTable(old)) values[textOf(table)] = { ...old, [String(evaluate(key))]: value };
      else if (target.name !== "VariableName") throw new Unknown();
      else {
        values[textOf(target)] = statement.name === "UpdateStatement" ? add(named(textOf(target)), value) : value;
        unknown.delete(textOf(target));
      }
    }
  }

  for (const statement of childrenOf(python().parser.parse(source).topNode)) {
    const text = textOf(statement);
    try {
      const [, name = "", method, added] = /^(\w+)\.(append|extend)\((.*)\)$/s.exec(text) ?? [];
      if (method)
        values[name] = add(
          named(name),
          readPython(`_ = ${method === "append" ? `[${added}]` : added}`, { values, unknown }).values._ ?? null,
        );
      else if (statement.name === "AssignStatement" || statement.name === "UpdateStatement") assign(statement);
      else throw new Unknown();
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      const changed = text.matchAll(
        /(?:^|[:;=])\s*([A-Z][A-Z_]*)\s*(?=(?:\[.*?\]\s*)?[+|]?=(?!=)|\.(?:append|extend|update|remove|insert)\()/gm,
      );
      for (const [, name = ""] of changed) unknown.set(name, countLines(source, statement.from) + 1);
    }
  }
  return { values, unknown };
}
