import { posix } from "node:path";
import type { AnyNode } from "acorn";
import { isTable, type Table } from "../../content/front-matter/field.js";
import { readScript, type Script } from "../../content/front-matter/javascript.js";
import type { BlogFiles } from "../blog-files.js";
import { inSettingsFile, merge } from "../data.js";
import { importedName, isFunction, nameOf } from "../script/syntax.js";
import { nodesIn, walk } from "./code.js";

const MAX_MODULES = 50;
const OPTIONS = ["dir", "templateFormats", "markdownTemplateEngine", "htmlTemplateEngine", "pathPrefix"];

/** A settings file, or a file that it imports. */
export interface Module extends Script {
  file: string;
  text: string;
  nodes: AnyNode[];
  /** What it imports, by the name as written. A package has no path. */
  imports: Map<string, string | undefined>;
}

/** Parses a settings file and the local files that it imports. The settings file comes first. */
export async function readModules(blogFiles: BlogFiles, first: string | undefined): Promise<Module[]> {
  const modules: Module[] = [];
  const queue = new Set(first ? [first] : []);
  for (const file of queue) {
    const text = (await blogFiles.read([file])).get(file) ?? "";
    const script = inSettingsFile(file, () => readScript(text));
    const nodes = nodesIn(script.program);
    const imports: Module["imports"] = new Map();
    for (const name of nodes.flatMap((node) => importedName(node) ?? [])) {
      const endings = name.startsWith(".") ? ["", ".js", ".cjs", "/index.js"] : [];
      const path = endings.map((ending) => posix.join(file, "..", name + ending)).find(blogFiles.has);
      imports.set(name, path);
      if (path?.endsWith("js") && queue.size < MAX_MODULES) queue.add(path);
    }
    modules.push({ ...script, file, text, nodes, imports });
  }
  return modules;
}

function exportsOf({ nodes }: Module, isWanted: (name: string) => boolean): AnyNode[] {
  return nodes.flatMap((node): AnyNode[] => {
    if (node.type === "ExportDefaultDeclaration") return [node.declaration];
    if (node.type === "AssignmentExpression") {
      const match = /^(?:module\.)?exports(?:\.(\w+))?$/.exec(nameOf(node.left));
      return match && isWanted(match[1] ?? "default") ? [node.right] : [];
    }
    if (node.type !== "ExportNamedDeclaration") return [];
    if (node.source) return [node];
    if (node.declaration?.type === "VariableDeclaration")
      return node.declaration.declarations.flatMap(({ id }) => (isWanted(nameOf(id)) ? id : []));
    return node.specifiers.flatMap(({ local, exported }) => (isWanted(nameOf(exported)) ? local : []));
  });
}

/** The expressions that the value of a node comes from. */
function originsOf(node: AnyNode, { nodes }: Module): (AnyNode | null | undefined)[] {
  if (isFunction(node)) {
    const returned: (AnyNode | null | undefined)[] = [node.body];
    walk().ancestor(node, {
      ReturnStatement({ argument }, _, ancestors) {
        if ((ancestors as AnyNode[]).findLast(isFunction) === node) returned.push(argument);
      },
    });
    return returned;
  }
  switch (node.type) {
    case "Identifier":
      return nodes.flatMap((other): (AnyNode | null | undefined)[] => {
        const declares = (id: AnyNode | null) => id !== null && nameOf(id) === node.name;
        if (other.type === "ImportDeclaration")
          return other.specifiers.some(({ local }) => declares(local)) ? [other] : [];
        if (other.type === "FunctionDeclaration") return declares(other.id) ? [other] : [];
        if (other.type !== "VariableDeclarator") return [];
        const ids =
          other.id.type === "ObjectPattern"
            ? other.id.properties.map((one) => ("value" in one ? one.value : one))
            : [other.id];
        return ids.some(declares) ? [other.init] : [];
      });
    case "ObjectExpression":
      return node.properties.flatMap((one) =>
        one.type === "SpreadElement" ? one.argument : nameOf(one.key) === "config" ? one.value : [],
      );
    case "CallExpression":
      // The arguments of a method, such as `addPlugin`, are not its result.
      return /^(?:Object\.)?\w+$/.test(nameOf(node.callee)) ? [node.callee, ...node.arguments] : [node.callee];
    case "MemberExpression":
      return [node.object];
    case "ConditionalExpression":
      return [node.consequent, node.alternate];
    default:
      return node.type === "AwaitExpression" ? [node.argument] : [];
  }
}

/** The options that the settings file exports as `config`, or that its function returns. */
export function exportedOptions(modules: Module[]): Table {
  const seen = new Set<AnyNode>();
  function optionsOf(node: AnyNode | null | undefined, module: Module): Table {
    if (!node || seen.has(node)) return {};
    seen.add(node);
    const imported = modules.find(({ file }) => file === module.imports.get(importedName(node) ?? ""));
    const origins = imported ? exportsOf(imported, () => true) : originsOf(node, module);
    const own = node.type === "ObjectExpression" ? Object.entries(module.evaluate(node) as Table) : [];
    return [
      ...origins.map((origin) => optionsOf(origin, imported ?? module)),
      Object.fromEntries(own.filter(([key, value]) => OPTIONS.includes(key) && (key !== "dir" || isTable(value)))),
    ].reduce(merge);
  }
  const [main] = modules;
  if (!main) return {};
  const exported = exportsOf(main, (name) => name === "default" || name === "config");
  return exported.map((node) => optionsOf(node, main)).reduce(merge, {});
}
