import type { AnyNode } from "acorn";
import type { Callable } from "./values.js";

/** The state that all the scopes of one evaluation share. */
export interface Machine {
  /** Counts work, and throws a LimitError when there has been too much. */
  spend(steps: number): void;
  depth: number;
  ignoresUnknownSpreads?: boolean;
  /** The call that is being made. */
  site?: { file: string; node: AnyNode };
  /** The calls in code that may or may not have run, with their files. */
  passedOver: Map<AnyNode, string>;
  closures: WeakMap<Callable, { node: AnyNode; scope: Scope }>;
  /** Lets expressions make functions, whose bodies are statements. */
  closureOf(node: AnyNode, scope: Scope): Callable;
}

export interface Scope {
  machine: Machine;
  file: string;
  variables: Map<string, unknown>;
  parent?: Scope;
}

/** An import, whose module is evaluated only if it is used. */
export class Deferred {
  constructor(readonly get: () => unknown) {}
}

export const innerScope = (parent: Scope): Scope => ({ ...parent, variables: new Map(), parent });

export function ownerOf(name: string, scope: Scope | undefined): Scope | undefined {
  return !scope || scope.variables.has(name) ? scope : ownerOf(name, scope.parent);
}

export function valueIn(scope: Scope, name: string): unknown {
  const value = scope.variables.get(name);
  return value instanceof Deferred ? value.get() : value;
}
