import { type Arguments, type Data, fail, sizeOf } from "./values.js";

export type Expression = ((scope: Scope) => Data) & {
  /** Its value is printed without escaping. */
  isSafe?: true;
};
export type Render = (scope: Scope) => string;
export type Filter = (value: Data, args: Arguments) => Data;

/** A macro or a component. */
export interface Definition {
  parameters: [name: string, fallback: Expression | undefined][];
  /** The parameter that collects the other arguments. */
  rest: string | undefined;
  render: Render;
  source: string;
  template: Template;
}

export interface Template {
  render: Render;
  /** Template names by namespace. */
  imports: Map<string, string>;
  macros: Map<string, Definition>;
  components: Map<string, Definition>;
  strings: string[];
}

/** A use of a component. `opening` and `closing` are its tags as written. */
export interface ComponentCall {
  name: string;
  opening: string;
  closing: string;
  offset: number;
  inner: string | undefined;
  args(): Arguments;
  body: (() => string) | undefined;
}

/** Everything outside a template that it can use. */
export interface Host {
  filters: Record<string, Filter>;
  functions: Record<string, (args: Arguments) => Data>;
  template(name: string): Template | undefined;
  component(call: ComponentCall, scope: Scope): string;
  /** Gives the output of a `{{ }}` that has failed. Without it, the template fails. */
  recover?(tag: string, cause: string): string;
  /** What is left of the work that it may do, in characters. */
  budget: { left: number };
}

export interface Scope {
  host: Host;
  template: Template;
  escapes: boolean;
  /** What the template was given. */
  context: Arguments;
  /** The variables that it has set, with one map for each open loop after the first. */
  frames: Map<string, Data>[];
  depth: number;
  /** Set by `break` and `continue`. */
  jump?: string;
}

const MAX_DEPTH = 40;
const STEP_COST = 10;

/** The deadline limits time. This also limits memory, which a template could exhaust sooner. */
export const newBudget = (): Host["budget"] => ({ left: 50_000_000 });

export function charged<T extends Data>({ host: { budget } }: Scope, value: T): T {
  budget.left -= STEP_COST + sizeOf(value) * (typeof value === "string" ? 1 : STEP_COST);
  return budget.left < 0 ? fail("it does too much work") : value;
}

export function variable({ frames, context }: Scope, name: string): Data {
  const frame = frames.findLast((variables) => variables.has(name));
  return frame ? frame.get(name) : Object.hasOwn(context, name) ? context[name] : undefined;
}

export const withFrame = (scope: Scope, variables: [string, Data][]): Scope => ({
  ...scope,
  frames: [...scope.frames, new Map(variables)],
});

/** The scope of an included template, a macro or a component. */
export const deeper = (scope: Scope, template: Template): Scope =>
  scope.depth < MAX_DEPTH ? { ...scope, template, depth: scope.depth + 1 } : fail("it calls itself too deeply");

export function callDefinition(definition: Definition, args: Arguments, scope: Scope): string {
  const { parameters, rest, render, template } = definition;
  const variables = new Map(Object.entries(args));
  for (const [name, fallback] of parameters)
    if (fallback && variables.get(name) === undefined) variables.set(name, fallback(scope));
  const others = Object.entries(args).filter(([key]) => key !== "body" && !parameters.some(([name]) => name === key));
  if (rest) variables.set(rest, Object.fromEntries(others.map(([key, value]) => [key, value ?? null])));
  return render({ ...deeper(scope, template), frames: [variables] });
}

export const renderTemplate = (template: Template, host: Host, context: Arguments, escapes: boolean): string =>
  template.render({ host, template, escapes, context, frames: [new Map()], depth: 0 });
