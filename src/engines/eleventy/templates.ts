import { posix } from "node:path";
import { BODY_START, UNKNOWN } from "../../content/marker-characters.js";
import { eleventySlug } from "../../content/slug.js";
import { once } from "../../support/lazy.js";
import { isExternal } from "../../support/urls.js";
import { orIfFailing } from "../feed-template.js";
import { type Call, replaceCalls, type Syntax, TEMPLATE } from "../tags/calls.js";
import { AS_DATA, createLateCalls, withLiterals } from "../tags/late-calls.js";
import { createLiquid, markUnknownFilters, withoutFaultyOutputs } from "../tags/liquid.js";
import { code, commonEmbed } from "../tags/markup.js";
import { createNunjucks, type Filters, nunjucks } from "../tags/nunjucks.js";
import type { TagRun } from "../tags/run.js";

const LOOP_OVER_POSTS = /\{%[^%]*\b(?:in|=)\s+(?:collections|pagination)\b/;

/** The template languages that Markdown and HTML files are run through. */
type Engines = Record<"md" | "html", string>;

/** The template language that a file is written in, or nothing. */
export function languageOf(path: string, override: string | undefined, { engines }: { engines: Engines }): string {
  const extension = posix.extname(path).slice(1);
  const usual = extension === "md" || extension === "html" ? engines[extension] : extension;
  return (
    (override ?? usual)
      .split(",")
      .map((name) => name.trim())
      .find((name) => name === "njk" || name === "liquid") ?? ""
  );
}

export function filtersOf(pathPrefix: string): Filters {
  const url = (path: unknown) =>
    String(path).startsWith("/") && !isExternal(String(path)) ? pathPrefix + String(path) : path;
  const against = (path: unknown, base: unknown) => URL.parse(String(path), String(base))?.href ?? path;
  return {
    url,
    absoluteUrl: against,
    htmlBaseUrl: (path, base) => (base ? against(url(path), base) : url(path)),
    slugify: (text) => eleventySlug(String(text)),
    // The older of its two rules keeps some punctuation.
    slug: (text) =>
      String(text)
        .replaceAll("&", "and")
        .normalize("NFKD")
        .replace(/[^\w\s$*+~.()'"!:@-]/g, "")
        .replace(/[\s-]+/g, " ")
        .trim()
        .replaceAll(" ", "-")
        .toLowerCase(),
  };
}

/** Compiles a permalink or a feed. The output of an unknown filter is marked, so that it is never trusted. */
export function compileStrictly(template: string, language: string, filters: Filters): (context: object) => string {
  const source = replaceCalls(template, TEMPLATE, () => "");
  if (language === "njk") {
    const environment = createNunjucks({ filters, include: () => "", marksUnknown: true });
    const compiled = new (nunjucks().Template)(source, environment);
    return (context) => compiled.render(context);
  }
  const liquid = createLiquid({ timezoneOffset: 0 }, filters, () => "");
  markUnknownFilters(liquid, source);
  const parsed = once(() => liquid.parse(source));
  return (context) => liquid.renderSync(parsed(), context);
}

export interface Template {
  language: string;
  context: object;
  include(name: string): string | undefined;
  /** The shortcodes whose code may hide what they hold. */
  hiding: string[];
  /** Evaluates the blog's own code for a call. */
  outputOf(call: Call, language: string, values: unknown[]): { output?: string; mayHide?: boolean };
}

/** Output that needs the old site's scripts, or that a later step of its build may have encrypted. */
const NEEDS_OLD_SITE = /<(?:script|style|[a-z]+-)|encrypt|password|protected/i;

export function runTemplate(body: string, template: Template, run: TagRun): string {
  const { language, context, include, hiding, outputOf } = template;
  function show(call: Call, syntax: Syntax, values: unknown[] = []): string {
    const { output, mayHide } = run.approximates() ? outputOf(call, language, values) : {};
    if (output === undefined) return run.unknown(call, syntax, mayHide || hiding.includes(call.name) || undefined);
    if (output.trim() === "") return "";
    if (call.inner === undefined && !NEEDS_OLD_SITE.test(call.name + output.replace(/>[^<]*/g, ">")))
      return syntax.quote(output);
    if (call.inner === undefined || output.includes(BODY_START)) return run.unknown({ ...call, output }, syntax);
    // The code has dropped or changed the body. Tags that are left in it have not run, and may hide some of it.
    const isUsable = !/\{[{%#]/.test(output);
    return run.unknown(
      { ...call, body: () => syntax.quote(output), output: BODY_START },
      syntax,
      !isUsable || undefined,
    );
  }
  let lateValues: unknown[] = [];
  const late = createLateCalls((call) => run.own(call) ?? commonEmbed(call) ?? show(call, AS_DATA, lateValues));
  const filters: Filters = filtersOf("");
  // A call has its arguments only as text, and a script needs their values.
  for (const [name, filter] of Object.entries(late.filters))
    filters[name] = (number, ...values) => {
      lateValues = values;
      return filter(number, ...values);
    };
  const liquid = language === "liquid" ? createLiquid({ timezoneOffset: 0 }, filters, included) : undefined;
  function prepare(source: string): string {
    if (LOOP_OVER_POSTS.test(source.replace(/\{%-?\s*raw\b.*?endraw/gs, ""))) run.listsPosts();
    const replaced = run.replaceCalls(source, TEMPLATE, (call) => {
      if (call.name === "highlight" && call.inner !== undefined)
        return TEMPLATE.quote(code(call, call.inner, call.positional[0] ?? "", run.format));
      // The bundle plugin takes these out of the page.
      if (/^(?:css|js)$/.test(call.name)) return "";
      if (run.approximates() && call.inner === undefined && !hiding.includes(call.name))
        return liquid ? late.liquid(call) : late.nunjucks(call);
      const withValues = { ...call, positional: call.positional.map((word) => word.replace(/,$/, "")).filter(Boolean) };
      return run.own(withValues) ?? commonEmbed(withValues) ?? show(withLiterals(call), TEMPLATE);
    });
    return liquid ? withoutFaultyOutputs(liquid, replaced) : replaced;
  }
  function included(name: string): string {
    const text = include(name);
    if (text === undefined)
      run.warn(
        { opening: name },
        `the include ${name} is not in the includes folder, so it is left out; commit it there`,
      );
    return prepare(text ?? "");
  }
  const source = prepare(body);
  return liquid
    ? run.attempt("Liquid", source, (text) => liquid.parseAndRenderSync(text, context))
    : run.attempt("Nunjucks", source, (text) =>
        createNunjucks({ filters, include: included, autoescape: true }).renderString(text, context),
      );
}

export const tryTemplate = (render: () => string): string => orIfFailing(UNKNOWN, () => render().trim());
