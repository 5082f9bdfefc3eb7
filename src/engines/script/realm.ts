import type { AnyNode } from "acorn";
import { globalsAt } from "./built-ins.js";
import { bind, invoke } from "./expressions.js";
import { LimitError, MAX_STEPS } from "./limits.js";
import { member } from "./members.js";
import { commonPackage } from "./packages.js";
import { Deferred, innerScope, type Machine, type Scope, valueIn } from "./scope.js";
import type { Source, Sources } from "./sources.js";
import { closureOf, type Jump, runAll } from "./statements.js";
import { nameOf, namesIn } from "./syntax.js";
import { type Fields, isFields, partly, UNKNOWN } from "./values.js";

/** What a generator gives to a blog's scripts. */
export interface Host {
  /** Returns a package's exports, or undefined if it is not the generator's. */
  packageOf?(name: string): unknown;
  /** The variables that a file has without declaring them. `import.meta` is one. */
  globalsOf?(file: string): Fields;
  now?(): number;
  /** Assumes that an unknown spread replaces no key that is written before it. */
  ignoresUnknownSpreads?: boolean;
}

export interface Module {
  scope: Scope;
  exportOf(name: string): unknown;
  /** An empty name stands for an `export *`. */
  names(): string[];
  /** How its top level ended. */
  jump?: Jump;
}

/**
 * Evaluates a pure subset of JavaScript and TypeScript on its syntax tree. A script can reach only its own values, the
 * built-ins and what the host gives it. Anything else is UNKNOWN. Use it inside `bounded`.
 */
export function createRealm(sources: Sources, host: Host = {}) {
  const modules = new Map<string, Module>();
  const packages = new Map<string, unknown>();
  const { now = Date.now } = host;
  const globals = globalsAt(now);
  let steps = 0;
  const machine: Machine = {
    depth: 0,
    ignoresUnknownSpreads: host.ignoresUnknownSpreads,
    passedOver: new Map(),
    closures: new WeakMap(),
    closureOf,
    spend(count) {
      steps += count;
      if (steps > MAX_STEPS) throw new LimitError();
    },
  };

  /** `name` is an export, `*` for all of them, or `require` for what that function returns. */
  function imported({ imports }: Source, from: string, name: string): unknown {
    const file = imports.get(from);
    if (file !== undefined) return exportOf(file, name);
    if (!packages.has(from)) packages.set(from, host.packageOf?.(from) ?? commonPackage(from, now));
    return pick(packages.get(from), name);
  }

  function pick(all: unknown, name: string): unknown {
    const isWhole = name === "default" ? !(isFields(all) && "default" in all) : name === "*" || name === "require";
    return isWhole ? all : member(all, name);
  }

  function exportOf(file: string, name: string): unknown {
    const module = modules.get(file) ?? load(file);
    if (!module || module.jump) return UNKNOWN;
    if (module.names().length === 0)
      return pick(member(valueIn(module.scope.parent ?? module.scope, "module"), "exports"), name);
    if (name !== "*" && name !== "require") return module.exportOf(name);
    const all = Object.fromEntries(module.names().flatMap((one) => (one ? [[one, module.exportOf(one)]] : [])));
    return module.names().includes("") ? partly(all) : all;
  }

  function load(file: string, given: Fields = {}, keeps: (node: AnyNode) => boolean = () => true): Module | undefined {
    const source = sources.get(file);
    if (!source || source.error) return undefined;
    machine.spend(source.program.body.length + 20);
    const exports = {};
    const common = {
      module: { exports },
      exports,
      require: (from: unknown) => (typeof from === "string" ? imported(source, from, "require") : UNKNOWN),
      import: (from: unknown) => (typeof from === "string" ? imported(source, from, "*") : UNKNOWN),
    };
    const variables = new Map(Object.entries({ ...globals, ...common, ...host.globalsOf?.(file), ...given }));
    const scope = innerScope({ machine, file, variables });
    const getters = new Map<string, () => unknown>();
    const stars: string[] = [];
    const exportLocal = (name: string, local = name) =>
      getters.set(name, () => (scope.variables.has(local) ? valueIn(scope, local) : UNKNOWN));

    const statements = source.program.body.filter(keeps).flatMap((node): AnyNode[] => {
      const from = "source" in node && node.source ? nameOf(node.source) : "";
      if (node.type === "ImportDeclaration")
        for (const one of node.specifiers) {
          const name =
            "imported" in one ? nameOf(one.imported) : one.type === "ImportDefaultSpecifier" ? "default" : "*";
          bind(one.local, new Deferred(() => imported(source, from, name)), scope);
        }
      else if (node.type === "ExportAllDeclaration") {
        if (node.exported) getters.set(nameOf(node.exported), () => imported(source, from, "*"));
        else stars.push(from);
      } else if (node.type === "ExportDefaultDeclaration") {
        const { declaration } = node;
        const isNamed = declaration.type === "FunctionDeclaration" && declaration.id;
        exportLocal("default", isNamed ? nameOf(isNamed) : "default");
        const id = { ...declaration, type: "Identifier", name: "default" };
        return [
          isNamed
            ? declaration
            : ({ type: "VariableDeclaration", declarations: [{ id, init: declaration }] } as unknown as AnyNode),
        ];
      } else if (node.type === "ExportNamedDeclaration") {
        const { declaration, specifiers } = node;
        for (const { local, exported } of specifiers)
          if (from) getters.set(nameOf(exported), () => imported(source, from, nameOf(local)));
          else exportLocal(nameOf(exported), nameOf(local));
        if (!declaration) return [];
        const ids =
          declaration.type === "VariableDeclaration" ? declaration.declarations.map(({ id }) => id) : [declaration.id];
        if (!/^TS(?!Enum)/.test(declaration.type)) for (const name of ids.flatMap(namesIn)) exportLocal(name);
        return [declaration];
      } else return [node];
      return [];
    });

    const module: Module = {
      scope,
      names: () => [...getters.keys(), ...stars.map(() => "")],
      exportOf(name) {
        machine.spend(1);
        const getter = getters.get(name);
        return getter
          ? getter()
          : stars.map((from) => imported(source, from, name)).find((value) => value !== undefined);
      },
    };
    modules.set(file, module);
    module.jump = runAll(statements, scope);
    return module;
  }

  return {
    /** An export of a file, or `*` for all of them. Undefined if the file has no such export. */
    exportOf,
    /** Evaluates a file anew, with more variables, or only the statements that `keeps` accepts. */
    load,
    call: (callee: unknown, args: unknown[] = [], owner?: unknown) => invoke(callee, owner, args, { machine }),
    /** A realm that is used for many files must be replaced before its steps run out. */
    isWorn: () => steps > MAX_STEPS / 2,
    /** The call in a script that has led to the host's current function. */
    site: () => machine.site,
    passedOver: () => [...machine.passedOver].map(([node, file]) => ({ file, node })),
  };
}

export type Realm = ReturnType<typeof createRealm>;
