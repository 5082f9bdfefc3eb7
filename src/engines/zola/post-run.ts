import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import type { Page, Reading } from "../../content/reading.js";
import { codeFinder } from "../../content/render/find-code.js";
import { fragment } from "../../content/render/fragments.js";
import { once } from "../../support/lazy.js";
import { tableAt, tableOf, textAt } from "../data.js";
import type { Call, Syntax } from "../tags/calls.js";
import { commonEmbed } from "../tags/markup.js";
import { isPassword } from "../tags/names.js";
import type { TagRun } from "../tags/run.js";
import { type Content, ROOT } from "./content.js";
import { pageVariable } from "./context.js";
import { createFunctions } from "./functions.js";
import { mayHide } from "./may-hide.js";
import { asDrawing, createMarkdownFilter, tidy } from "./output.js";
import { restyle } from "./restyle.js";
import type { SiteFiles } from "./site-files.js";
import { orIfTeraFails, type Templates } from "./templates.js";
import { FILTERS } from "./tera/filters.js";
import type { Version } from "./tera/scanner.js";
import { type Host, newBudget } from "./tera/scope.js";

export interface TemplateSite {
  config: Table;
  theme: string;
  content: Content;
  baseUrl: string;
  files: SiteFiles;
  templates: Templates;
  data: Map<string, string>;
}

/** The template behind a call. */
export interface Runnable {
  source: string;
  /** Its output is part of the post's Markdown. Otherwise it is finished HTML. */
  isMarkdown: boolean;
  render(body: string | undefined): string;
}

/** What shortcodes and components share while the tags of one body are run. */
export function startPostRun(site: TemplateSite, source: string, page: Page, reading: Reading, run: TagRun) {
  const { config, theme, content, baseUrl, files, templates, data } = site;
  const { inner } = page.place;
  const language = reading.language ?? "";
  const lang = language || (textAt(config, "default_language") ?? "en");
  const variable = pageVariable(tableOf(page.fields), { inner, url: reading.url, baseUrl, lang, date: reading.date });
  const folder = ROOT + (reading.bundle?.folder ?? "\0");
  variable.assets = [...files.listed]
    .filter((path) => path.startsWith(folder) && files.isPublished(path))
    .map((path) => path.slice(ROOT.length - 1))
    .sort();
  const context = {
    config: { ...config, ...tableAt(config, "languages", lang), base_url: baseUrl },
    lang,
    [posix.basename(inner).startsWith("_index.") ? "section" : "page"]: variable,
  };
  const markdown = createMarkdownFilter();
  const isCode = once(() => codeFinder(source, "markdown"));
  const budget = newBudget();
  const functionsFor = (textOf: (path: string) => string | undefined) =>
    createFunctions({
      config,
      theme,
      content,
      language,
      seed: inner,
      exists: (path) => files.listed.has(path),
      textOf,
    });

  const hostFor = (version: Version): Host => ({
    filters: { ...FILTERS, markdown: markdown.filter },
    functions: functionsFor((path) => data.get(path)),
    template: (name) => templates.get(name, version),
    component: templates.callComponent,
    budget,
  });

  /** How many templates are waiting for their bodies. */
  let depth = 0;
  function bodyOf(call: Call): string | undefined {
    depth += 1;
    try {
      return call.inner === undefined ? undefined : call.body();
    } finally {
      depth -= 1;
    }
  }

  function runTemplate(call: Call, { isMarkdown, render }: Runnable): string {
    const body = bodyOf(call);
    const output = render(body);
    if (isCode()(call.offset)) return output;
    const written = restyle(output, call, body);
    const drawing = asDrawing(written, body, call.lineStart);
    if (drawing !== undefined) return drawing;
    const isOutermost = depth === 0;
    const restored = isOutermost && call.lineStart === "" ? markdown.restore(written, clean) : undefined;
    if (restored !== undefined) return restored;
    // A comment in Markdown may be part of a code sample.
    if (isMarkdown) return body === undefined || !body.includes("<") ? clean(written) : written;
    const html = clean(written).trim();
    return isOutermost && html.includes("<") ? fragment(html) : html;
  }
  const clean = (html: string) => tidy(html, baseUrl);

  return {
    context,
    hostFor,
    /** A post's own tags can load only the files that are published anyway. */
    postFunctions: () => functionsFor((path) => (files.isPublished(path) ? data.get(path) : undefined)),

    /** Replaces a call by the first that works of views/shortcodes/, an embed, Zola's template and the fallback. */
    expand(call: Call, syntax: Syntax, runnable: Runnable | undefined): string {
      const known = run.own(call) ?? (call.inner === undefined && !hasCaption(call) ? commonEmbed(call) : undefined);
      if (known !== undefined) return known;
      if (isLocked(call)) return run.unknown(call, syntax, true);
      if (!runnable) {
        if (config.theme && !templates.hasTheme)
          run.warn(
            call,
            `${theme} has no templates, so its shortcodes cannot be run; if it is a submodule, commit its files instead`,
          );
        return commonEmbed(call) ?? run.unknown(call, syntax);
      }
      return orIfTeraFails(
        () => runTemplate(call, runnable),
        (cause) => {
          run.warn(call, `the template of ${call.name} cannot be run (${cause.slice(0, 200)}); fix or simplify it`);
          return commonEmbed(call) ?? run.unknown(call, syntax, mayHide(runnable.source, call));
        },
      );
    },
  };
}

/** A later step of the build may encrypt what the template prints. */
const isLocked = ({ name, named, inner }: Call) =>
  inner !== undefined && (/encrypt|protected/i.test(name) || [name, ...named.keys()].some(isPassword));

/** An embed would lose these words. */
const hasCaption = ({ named }: Call) => ["caption", "text", "description"].some((key) => named.has(key));

export type PostRun = ReturnType<typeof startPostRun>;
