import type { Version } from "./tera/scanner.js";
import { type ComponentCall, callDefinition, type Definition, type Scope, type Template } from "./tera/scope.js";
import { parseTemplate } from "./tera/template.js";
import { fail, TeraError } from "./tera/values.js";

/** Returns `fallback`'s result if a template is malformed or fails. */
export function orIfTeraFails<T>(run: () => T, fallback: (cause: string) => T): T {
  try {
    return run();
  } catch (thrown) {
    if (thrown instanceof TeraError) return fallback(thrown.message);
    throw thrown;
  }
}

/** Undefined if it is malformed, or nested too deeply to be parsed. */
export function tryToParse(source: string, version: Version): Template | undefined {
  try {
    return parseTemplate(source, version);
  } catch (thrown) {
    if (thrown instanceof TeraError || thrown instanceof RangeError) return undefined;
    throw thrown;
  }
}

const COMPONENT_START = /(?=\{%-?\s*component\s)/;

/** If the file is malformed, each component is parsed alone. One that is still malformed fails when it is called. */
function componentsIn(text: string): [string, Definition][] {
  const whole = tryToParse(text, 2);
  if (whole) return [...whole.components];
  return text.split(COMPONENT_START).flatMap((source): [string, Definition][] => {
    const name = /^\{%-?\s*component\s+([\w.]+)/.exec(source)?.[1];
    if (!name) return [];
    const failing = { parameters: [], rest: undefined, source, template: parseTemplate("", 2) };
    const render = () => {
      // This throws the error that names the cause.
      parseTemplate(source, 2);
      return fail("it is malformed");
    };
    return [[name, tryToParse(source, 2)?.components.get(name) ?? { ...failing, render }]];
  });
}

export const isTemplatePath = (path: string, theme: string): boolean =>
  path.startsWith("templates/") || path.startsWith(`${theme}templates/`);

/** `files` are the templates of the site and its theme, by path. The site's replace the theme's. */
export function openTemplates(files: Map<string, string>, theme: string) {
  const pathOf = (name: string) =>
    [`templates/${name}`, `${theme}templates/${name}`, `themes/${name}`].find((path) => files.has(path));
  const sourceOf = (name: string) => files.get(pathOf(name) ?? "");
  const parsed = new Map<string, Template>();
  const components = new Map<string, Definition>();
  const paths = [...files.keys()].sort(
    (a, b) => Number(a.startsWith("templates/")) - Number(b.startsWith("templates/")),
  );
  const withComponents = paths.map((path) => files.get(path) ?? "").filter((text) => text.includes("endcomponent"));
  for (const entry of withComponents.flatMap(componentsIn)) components.set(...entry);

  return {
    components,
    pathOf,
    sourceOf,
    callComponent({ name, args, body }: ComponentCall, scope: Scope): string {
      const definition = components.get(name) ?? fail(`the component ${name} is not defined`);
      return callDefinition(definition, { ...args(), ...(body && { body: body() }) }, scope);
    },
    hasTheme: paths.some((path) => path.startsWith(theme)),
    /** Whether any template has macros or is a shortcode, which only Tera 1 allows. */
    hasTera1: [...files].some(([path, text]) => path.includes("/shortcodes/") || text.includes("endmacro")),
    shortcodeNamed: (name: string) =>
      ["templates/", `${theme}templates/`]
        .flatMap((folder) => ["md", "html"].map((extension) => `${folder}shortcodes/${name}.${extension}`))
        .find((path) => files.has(path))
        ?.replace(/^.*templates\//, ""),
    get(name: string, version: Version): Template | undefined {
      const source = sourceOf(name);
      const key = `${version} ${name}`;
      if (source !== undefined && !parsed.has(key)) parsed.set(key, parseTemplate(source, version));
      return parsed.get(key);
    },
  };
}

export type Templates = ReturnType<typeof openTemplates>;
