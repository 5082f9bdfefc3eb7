import { posix } from "node:path";
import createMarkdownIt from "markdown-it";
import type { Table } from "../../content/front-matter/field.js";
import { fragment } from "../../content/render/fragments.js";
import { once } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { at, tableOf, textsAt, withLowerKeys } from "../data.js";
import type { RunTags } from "../generator.js";
import { inspectShortcode, type Vocabulary } from "../shortcode-template.js";
import { argumentsOf, figure, sourceLink } from "../tags/arguments.js";
import { type Call, HUGO, replaceCalls } from "../tags/calls.js";
import { around, code, commonEmbed, link } from "../tags/markup.js";
import type { TagRun } from "../tags/run.js";
import { parseGoTemplate } from "./go-template.js";

const VOCABULARY: Vocabulary = {
  content: /\.Inner(?:Deindent)?$/,
  context: /\b(?:Site|site|Page|page|hugo|now|partial|partialCached|partials|Scratch|Store|[fF]ileExists)\b/,
  build: /IsServer|IsProduction|IsDevelopment|BuildDrafts|\.Environment|getenv/i,
};

const markdown = once(() => createMarkdownIt());

/** A figure's caption and its attribution are Markdown. */
function captionOf(named: Map<string, string>): string {
  const [caption, attribution] = ["caption", "attr"].map((key) => markdown().renderInline(named.get(key) ?? ""));
  const url = named.get("attrlink");
  const credit = attribution && url ? `<a href="${escapeHtml(url)}">${attribution}</a>` : attribution;
  return [escapeHtml(named.get("title") ?? ""), caption, credit].filter(Boolean).join(" ");
}

function builtIn(call: Call, run: TagRun, params: Table[], folder: string): string | undefined {
  const { name, positional, named } = call;
  const [first] = positional;
  switch (name) {
    case "comment":
      return "";
    case "highlight":
      if (/\bhl_inline=true\b/i.test(positional[1] ?? "")) return fragment(`<code>${escapeHtml(call.body())}</code>`);
      return code(call, call.body(), first ?? "", run.format);
    case "gist":
      // The first word is always a user's name, even if it looks like an id.
      return commonEmbed({ ...call, positional: [positional.slice(0, 2).join("/")] });
    case "figure": {
      const html = figure(named, first);
      return html ? fragment(html.replace(/(?<=<figcaption>)[^<]*/, () => captionOf(named))) : undefined;
    }
    case "details": {
      const summary = escapeHtml(named.get("summary") ?? first ?? "Details");
      return around(
        call,
        `<details${named.get("open") === "true" ? " open" : ""}><summary>${summary}</summary>`,
        call.body(),
        "</details>",
      );
    }
    case "param": {
      const keys = (first ?? "").toLowerCase().split(".");
      return String(params.map((table) => at(table, ...keys)).find((value) => value !== undefined) ?? "");
    }
    case "qr": {
      const text = (named.get("text") ?? call.inner ?? "").trim();
      return /^[a-z]+:/.test(text) ? link(text, text) : text;
    }
    case "ref":
    case "relref": {
      const target = first ?? named.get("path") ?? "";
      return target.startsWith("#") ? target : sourceLink(target.startsWith(".") ? posix.join(folder, target) : target);
    }
    default:
      return commonEmbed(call);
  }
}

/** `templates` are the Go templates of the site and its themes. They are inspected, not run. */
export function createShortcodes(config: Table, templates: Map<string, string>): RunTags {
  const folders = ["layouts", ...textsAt(config, "theme").map((theme) => `themes/${theme}/layouts`)];
  const inspected = new Map<string, ReturnType<typeof inspectShortcode>>();
  function templateOf({ name }: Call) {
    const paths = folders.flatMap((folder) =>
      ["shortcodes", "_shortcodes"].flatMap((kind) =>
        [".html", ".md"].map((ending) => `${folder}/${kind}/${name}${ending}`),
      ),
    );
    const text = paths.map((path) => templates.get(path)).find((found) => found !== undefined);
    if (text !== undefined && !inspected.has(name))
      inspected.set(name, inspectShortcode(parseGoTemplate(text), VOCABULARY));
    return inspected.get(name);
  }

  return (body, page, { inherited = [] }, run) => {
    const own = withLowerKeys(tableOf([...inherited, ...page.fields]));
    const params = [own, at(own, "params"), at(config, "params")] as Table[];
    return replaceCalls(body, HUGO, (written) => {
      const call = { ...written, ...argumentsOf(written.words, "`") };
      const made = run.own(call) ?? builtIn(call, run, params, posix.dirname(page.place.inner));
      if (made !== undefined) return made;
      if (call.name.endsWith(".inline")) return run.unknown(call, HUGO, true);
      const template = templateOf(call);
      const isHtml = call.opening.startsWith("{{<") && /^\s*</.test(call.inner ?? "");
      const inner = () => (isHtml ? fragment(call.body()) : call.body());
      if (!template) return run.unknown(call, HUGO, undefined, inner);
      const { words, isBlank, dependsOnBuild, showsContent, showsOnlyContent } = template;
      // The usual way to let some raw HTML through.
      if (showsOnlyContent && words.every((word) => word === ".Inner" || word === "safeHTML")) return inner();
      const mayHide = isBlank || dependsOnBuild || (call.inner !== undefined && !showsContent);
      // What a partial does with the content is not known, so the shortcode's name decides.
      const isUndecided = !mayHide && words.some((word) => word.startsWith("partial"));
      return run.unknown(call, HUGO, isUndecided ? undefined : mayHide, inner);
    });
  };
}
