import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { codeOf } from "../../content/front-matter/javascript.js";
import { fingerprint } from "../../support/hash.js";
import type { BlogFiles } from "../blog-files.js";
import { at } from "../data.js";
import { createBounded } from "../script/limits.js";
import { member, strict } from "../script/members.js";
import { createRealm } from "../script/realm.js";
import { readSources, type Sources } from "../script/sources.js";
import { descendants, nameOf } from "../script/syntax.js";
import { assign, type Fields, isCallable, isFields, partly, toData, UNKNOWN } from "../script/values.js";
import { filtersOf } from "./templates.js";

const ENVIRONMENT = { NODE_ENV: "production", ELEVENTY_ENV: "production", ELEVENTY_RUN_MODE: "build" };

/** A call that the settings make to Eleventy or to markdown-it. */
export interface Call {
  method: string;
  args: unknown[];
  /** Its file, and the place where it ends. */
  site: string;
}

export const siteOf = (file: string, node: { end: number }): string => `${file}:${node.end}`;

/** An evaluated value, with the written one wherever it is unknown. So a function keeps its source code. */
export function refine(written: Value | undefined, evaluated: Value): Value {
  if (codeOf(evaluated) !== undefined) return written ?? evaluated;
  if (!isTable(evaluated)) return evaluated;
  return Object.fromEntries(Object.entries(evaluated).map(([key, inner]) => [key, refine(at(written, key), inner)]));
}

/** Evaluates the settings with stand-ins for Eleventy and markdown-it, which record the calls to `methods`. */
function runSettings(sources: Sources, file: string | undefined, methods: string[], now: number) {
  const calls: Call[] = [];
  function record(method: string, args: unknown[]): void {
    const site = realm.site();
    calls.push({ method, args, site: site ? siteOf(site.file, site.node) : "" });
  }
  function recorder(names: string[], prefix: string, result: () => unknown): Fields {
    const recording =
      (name: string) =>
      (...args: unknown[]) => {
        record(prefix + name, args);
        return result();
      };
    return partly(Object.fromEntries(names.map((name) => [name, recording(name)])));
  }
  const argumentsOf = (method: RegExp) => calls.filter((call) => method.test(call.method)).map(({ args }) => args);
  const { slug, slugify } = filtersOf("");
  const builtIn = { slug: strict(slug ?? String), slugify: strict(slugify ?? String) };
  const ownFilters = () =>
    Object.fromEntries(
      argumentsOf(/^add\w*Filter$/).flatMap(([name, work]) => (typeof name === "string" ? [[name, work]] : [])),
    );
  /** What `this` is in a filter or in computed data. */
  const helpers = () => partly({ ...builtIn, ...ownFilters() });

  // The stand-ins are frozen, so that code which cannot be evaluated does not make them unknown.
  const markdown: Fields = Object.freeze(recorder(["use", "set", "enable", "disable"], "markdown.", () => markdown));
  const eleventy: Fields = Object.freeze({
    ...recorder(methods, "", () => UNKNOWN),
    ignores: Object.freeze(recorder(["add", "delete"], "ignores.", () => UNKNOWN)),
    getFilter: (name: unknown) => member(helpers(), name),
    amendLibrary: (_: unknown, amend: unknown) => realm.call(amend, [markdown]),
    addPlugin(...args: unknown[]) {
      record("addPlugin", args);
      const [plugin, options] = args;
      realm.call(isFields(plugin) ? plugin.configFunction : plugin, [eleventy, options]);
    },
  });
  const realm = createRealm(sources, {
    now: () => now,
    globalsOf: () => ({ process: partly({ env: partly(ENVIRONMENT) }) }),
    packageOf: (name) =>
      name === "markdown-it"
        ? () => markdown
        : name === "markdown-it-anchor"
          ? Object.freeze(partly({ name }))
          : undefined,
  });
  const returned = file ? realm.call(realm.exportOf(file, "default"), [eleventy]) : undefined;
  const options = [file && realm.exportOf(file, "config"), returned].filter(isFields).reduce(assign, {});

  return {
    calls,
    options,
    argumentsOf,
    ownFilters,
    call: (work: unknown, ...args: unknown[]) => realm.call(work, args, helpers()),
    /** The places of the calls that may also have been made in ways that could not be evaluated. */
    passedOver: () => realm.passedOver().map((call) => siteOf(call.file, call.node)),
    /** What a data file gives. */
    dataIn(path: string): unknown {
      const exported = realm.exportOf(path, "default") ?? realm.exportOf(path, "*");
      return isCallable(exported) ? realm.call(exported, [UNKNOWN]) : exported;
    },
  };
}

export type Evaluation = ReturnType<typeof runSettings>;

/** A blog's settings file and its data files in JavaScript. */
export async function openScripts(blogFiles: BlogFiles, file: string | undefined) {
  const sources = await readSources(blogFiles, file ? [file] : []);
  const names = [...sources.values()]
    .flatMap(({ program }) => descendants(program))
    .flatMap((node) => (node.type === "MemberExpression" ? nameOf(node.property) : []));
  const methods = [...new Set(names)].filter((name) => /^(?:add|set)[A-Z]|^on$/.test(name));
  const bounded = createBounded();

  /** Each use starts from the beginning, so that its result depends on no other. */
  const evaluate = <T>(work: (evaluation: Evaluation) => T, now = Date.now(), within = bounded) =>
    within(() => work(runSettings(sources, file, methods, now)));

  return {
    evaluate,
    /** Changes with the code of the settings. */
    cacheKey: fingerprint([...(await blogFiles.read([...sources.keys()])).values()].join()),
    /** The data of each of these files. It is marked as code where it cannot be evaluated. */
    async readData(paths: string[]): Promise<Table> {
      for (const [path, source] of await readSources(blogFiles, paths))
        if (!sources.has(path)) sources.set(path, source);
      return Object.fromEntries(paths.map((path) => [path, toData(evaluate(({ dataIn }) => complete(dataIn(path))))]));
    },
  };
}

/** A table that may have more keys could have any `permalink`. */
const complete = (value: unknown) =>
  isFields(value) && member(value, "permalink") === UNKNOWN && !("permalink" in value) ? UNKNOWN : value;

export type Scripts = Awaited<ReturnType<typeof openScripts>>;
