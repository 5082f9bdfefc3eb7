import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import nunjucks from "nunjucks";
import { messageOf } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { packaged } from "../../support/paths.js";
import { formatDate } from "./dates.js";

export class TemplateError extends Error {
  constructor(
    readonly template: string,
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export type Render = (template: string, context: object) => string;

const builtIn = once(() => {
  const names = readdirSync(packaged("views"), { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".njk"),
  );
  return new Map(names.map((name) => [name, readFileSync(packaged("views", name), "utf8")]));
});

const isRelative = (name: string) => /^\.\.?\//.test(name);
const resolve = (from: string, name: string) => posix.join(posix.dirname(from), name);

interface RendererOptions {
  filters?: Record<string, (value: unknown) => unknown>;
  autoescape?: boolean;
}

/** A shortcode is rendered during its page's render, and Nunjucks would blame the page's template for its failure. */
let innerFailure: TemplateError | undefined;

/** The author's templates override ours, which remain available as `inkhook/NAME`. */
export function createRenderer(
  own: Record<string, string>,
  language: string,
  globals: object,
  { filters = {}, autoescape = true }: RendererOptions = {},
): Render {
  const getSource = (name: string) => {
    const src = Object.hasOwn(own, name) ? own[name] : builtIn().get(name.replace(/^inkhook\//, ""));
    return (src === undefined ? null : { src, path: name, noCache: false }) as nunjucks.LoaderSource;
  };
  const loader = { getSource, isRelative, resolve };
  const environment = new nunjucks.Environment(loader, { autoescape, trimBlocks: true, lstripBlocks: true });
  environment.addFilter("date", (iso: unknown, style?: string) => formatDate(language, iso, style));
  const lists = once(() => new Intl.ListFormat([language, "en"], { style: "narrow" }));
  environment.addFilter("names", (names: unknown[]) => lists().format(names.map(String)));
  // Safe inside <script>, where the text "</script>" would end the element.
  environment.addFilter("json", (value: unknown) => safe(JSON.stringify(value ?? null).replaceAll("<", "\\u003c")));
  for (const [name, filter] of Object.entries(filters)) environment.addFilter(name, filter);
  for (const [name, value] of Object.entries(globals)) environment.addGlobal(name, value);

  return (template, context) => {
    innerFailure = undefined;
    try {
      return environment.render(template, context);
    } catch (error) {
      innerFailure = blame(error, template, own);
      throw innerFailure;
    }
  };
}

const blame = (error: unknown, template: string, own: Record<string, string>): TemplateError =>
  innerFailure && messageOf(error).includes(innerFailure.message) ? innerFailure : locate(error, template, own);

export function compileTemplate(name: string, source: string): void {
  try {
    new nunjucks.Template(source, new nunjucks.Environment(null), name, true);
  } catch (error) {
    throw locate(error, name, { [name]: source });
  }
}

export function safe(html: string): object {
  return new nunjucks.runtime.SafeString(html);
}

/** Nunjucks puts "(name) [Line n, Column m]" before a message, once for each template that the error passed through. */
function locate(error: unknown, rendered: string, own: Record<string, string>): TemplateError {
  const lines = messageOf(error).trim().split("\n");
  const places = lines.flatMap((text) => {
    const [, name, line] = /^\s*(?:Template render error: )?\((.+?)\)(?: \[Line (\d+)[^\]]*\])?\s*$/.exec(text) ?? [];
    return name ? [{ name, line }] : [];
  });
  const cause = (lines.at(-1) ?? "").trim().replace(/^\w*Error: /, "");
  const isOwn = (name: string) => Object.hasOwn(own, name);
  // Nunjucks blames the child template for an error in a block or a parent, so search for the name in the message.
  const culprit = /`([\w.]+)|not found: (\S+)/.exec(cause)?.slice(1).find(Boolean);
  const blamed = places.findLast(({ name }) => isOwn(name));
  for (const name of culprit ? [blamed?.name ?? "", ...Object.keys(own)].filter(isOwn) : []) {
    const source = withWholeNames(name, own[name] ?? "").split("\n");
    const at = source.findIndex((text) => /\{[{%]/.test(text) && text.includes(culprit ?? ""));
    if (at !== -1) return new TemplateError(name, at + 1, cause);
  }
  // An error with no line means that the parser reached the end of the file.
  const lastLine = /end of file/.test(cause) ? (own[blamed?.name ?? ""] ?? "").trimEnd().split("\n").length : 1;
  // The lines of a syntax error count from 1, and those of an error that a function throws from 0.
  const line = blamed?.line ? Number(blamed.line) + Number(/^\s*\w*Error: /.test(lines.at(-1) ?? "")) : lastLine;
  return new TemplateError(blamed?.name ?? rendered, line, cause);
}

/** Nunjucks reports a relative name in its resolved form. */
function withWholeNames(template: string, source: string): string {
  return source.replace(/(?<=["'])\.\.?\/[^"'\n]+/g, (name) => resolve(template, name));
}
