import { decodePath } from "../../support/urls.js";
import { withoutExtension } from "../paths.js";
import { bounded } from "../script/limits.js";
import { member } from "../script/members.js";
import type { Sources } from "../script/sources.js";
import { descendants, nameOf } from "../script/syntax.js";
import { MORE, UNKNOWN } from "../script/values.js";
import type { Project } from "./project.js";
import { createRuntime, type World } from "./runtime.js";

const PARAMETER = /\[(?:\.\.\.)?([^\]]+)\]/g;

/** A file in src/pages/ that is code. */
export interface Route {
  file: string;
  /** Its address with no slash at the end, such as `/blog/[...slug]`. */
  pattern: string;
  parameters: string[];
  isIndex: boolean;
  isFeed: boolean;
  /** It, or a component that it imports, can show an entry's text. */
  rendersContent: boolean;
  /** An entry's page may redirect to an address that its code computes. */
  mayRedirect: boolean;
  /** What it asks for when the blog is empty. */
  collections: Set<string>;
  globs: string[][];
  /** The entries that it renders by name, as `collection/id`. */
  named: Set<string>;
  /** The addresses that it has even when the blog is empty. */
  fixedPaths: Set<string | undefined>;
  /** The options of its feed. */
  feed?: unknown;
}

/** The pattern of a file's addresses, from its path below src/pages/. */
export const patternOf = (inner: string): string => `/${withoutExtension(inner)}`.replace(/\/index$/, "");

/** Undefined if a parameter is unknown. */
export function fill(pattern: string, params: unknown): string | undefined {
  const values = [...pattern.matchAll(PARAMETER)].map(([, name]) => member(params, name) ?? "");
  if (!values.every((value) => typeof value === "string" || typeof value === "number")) return undefined;
  const path = pattern.replace(PARAMETER, () => decodePath(String(values.shift())));
  return path.replace(/\/{2,}/g, "/").replace(/\/$/, "");
}

const SHOWS_TEXT = /^(?:render|Content|\w*\.(?:render|Content|rendered|body|compiledContent))$/;
const CONTENT_OF_PROP = /<\w+\.Content\b/;
/** A script that is not a component often renders entries only to measure them. */
const TAKES_HTML = /\.compiledContent$/;

function rendersContent(file: string, sources: Sources): boolean {
  const files = new Set([file]);
  for (const one of files) for (const path of sources.get(one)?.imports.values() ?? []) if (path) files.add(path);
  return [...files].some((one) => {
    const { program, text = "" } = sources.get(one) ?? {};
    if (one.endsWith(".astro") && CONTENT_OF_PROP.test(text)) return true;
    const name = one.endsWith(".astro") ? SHOWS_TEXT : TAKES_HTML;
    return program && descendants(program).some((node) => name.test(nameOf(node)));
  });
}

/** Evaluates a route for an empty blog, to learn which content it could show. */
export function openRoute(file: string, inner: string, project: Project, sources: Sources): Route {
  const pattern = patternOf(inner);
  const parameters = [...pattern.matchAll(PARAMETER)].map(([, name = ""]) => name);
  const isFeed = !file.endsWith(".astro");
  const empty = () => ({
    collections: new Set<string>(),
    globs: [] as string[][],
    named: new Set<string>(),
    fixedPaths: new Set<string | undefined>(),
  });

  function survey() {
    const found = empty();
    const world: World = {
      collection: (name) => (found.collections.add(name) && parameters.length > 0 ? [MORE] : []),
      glob: (patterns) => (found.globs.push(patterns) ? [] : undefined),
      entry(name, id) {
        if (typeof id !== "string") found.collections.add(name);
        return typeof id === "string" ? { id, data: { name: `${name}/${id}`, [MORE]: true }, [MORE]: true } : UNKNOWN;
      },
      now: Date.now(),
    };
    const runtime = createRuntime(project, sources, world);
    const paths = parameters.length > 0 ? runtime.pathsOf(file) : undefined;
    for (const path of paths ?? []) found.fixedPaths.add(fill(pattern, member(path, "params")));
    if (isFeed) return { ...found, feed: runtime.feedOf(file, UNKNOWN, UNKNOWN) };
    if (!paths) runtime.load(file, UNKNOWN, UNKNOWN);
    for (const data of runtime.rendered)
      if (typeof member(data, "name") === "string") found.named.add(String(member(data, "name")));
    return found;
  }

  const surveyed = bounded(survey);
  const common = { file, pattern, parameters, isFeed, isIndex: /(?:^|\/)index\.\w+$/.test(inner) };
  const renders = !isFeed && rendersContent(file, sources);
  return {
    ...common,
    rendersContent: renders,
    mayRedirect: renders && /\bredirect\((?!["']\/)/.test(sources.get(file)?.text ?? ""),
    ...(surveyed === UNKNOWN ? empty() : surveyed),
  };
}
