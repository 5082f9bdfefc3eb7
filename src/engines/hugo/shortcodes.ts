import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import { fragment } from "../../content/render/fragments.js";
import { escapeHtml } from "../../support/text.js";
import { at, tableOf, textsAt, withLowerKeys } from "../data.js";
import type { RunTags } from "../generator.js";
import { inspectShortcode, type Vocabulary, wordsIn } from "../shortcode-template.js";
import { argumentsOf, figure, sourceLink } from "../tags/arguments.js";
import { type Call, HUGO } from "../tags/calls.js";
import { around, code, commonEmbed, link } from "../tags/markup.js";
import { inlineMarkdown, simplifyHtml } from "../tags/plain-html.js";
import type { TagRun } from "../tags/run.js";
import type { TemplateNode } from "../template-tree.js";
import { withEscapedFormulas } from "./escaped-formulas.js";
import { outputOf } from "./go-output.js";
import { parseGoTemplate } from "./go-template.js";
import { type PicturesOf, withPictures } from "./shortcode-pictures.js";

const VOCABULARY: Vocabulary = {
  content: /\.Inner(?:Deindent)?$/,
  context: /\b(?:Site|site|Page|page|hugo|now|partial|partialCached|partials|Scratch|Store|[fF]ileExists)\b/,
  build: /IsServer|IsProduction|IsDevelopment|BuildDrafts|\.Environment|getenv/i,
};

/** A figure's caption and its attribution are Markdown. */
function captionOf(named: Map<string, string>): string {
  const [caption, attribution] = ["caption", "attr"].map((key) => inlineMarkdown(named.get(key) ?? ""));
  const url = named.get("attrlink");
  const credit = attribution && url ? `<a href="${escapeHtml(url)}">${attribution}</a>` : attribution;
  return [escapeHtml(named.get("title") ?? ""), caption, credit].filter(Boolean).join(" ");
}

/** Whether a theme's `figure` takes a body, a link of its own or pictures from a folder, which Hugo's does not. */
function isRedefined({ name, named, positional, inner }: Call, output = ""): boolean {
  if (name !== "figure") return false;
  const source = named.get("src") ?? positional[0] ?? "";
  const built = simplifyHtml(output).addresses.find(({ kind }) => kind === "picture")?.url ?? source;
  const hasMore = Boolean(inner?.trim()) || named.has("href") || positional.length > 1;
  return hasMore || (built !== source && built.endsWith(source));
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
      const summary = inlineMarkdown(named.get("summary") ?? named.get("title") ?? first ?? "Details");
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

/** A body of HTML is kept from Markdown. One that holds only pictures becomes a paragraph, which makes a gallery. */
function bodyOf({ name, opening, inner = "", body }: Call, run: TagRun): string {
  const start = run.approximates() ? inner.replace(/^\s*<!--.*?-->/s, "") : inner;
  if (!opening.startsWith("{{<") || !/^\s*<(?!https?:)/.test(start)) return body();
  const isGallery = run.approximates() && /gallery/i.test(name) && inner.replace(/<img\b[^<>]*>/g, "").trim() === "";
  return fragment(isGallery ? `<p>${body().trim()}</p>` : body());
}

/** `templates` are the Go templates of the site and its themes. */
export function createShortcodes(config: Table, templates: Map<string, string>, picturesOf?: PicturesOf): RunTags {
  const folders = ["layouts", ...textsAt(config, "theme").map((theme) => `themes/${theme}/layouts`)];
  const parsed = new Map<string, TemplateNode[]>();
  function find(kind: string, name: string): TemplateNode[] | undefined {
    const path = folders
      .flatMap((folder) => [`${folder}/${kind}/${name}`, `${folder}/_${kind}/${name}`])
      .flatMap((start) => [`${start}.html`, `${start}.md`, start])
      .find((one) => templates.has(one));
    if (path && !parsed.has(path)) parsed.set(path, parseGoTemplate(templates.get(path) ?? ""));
    return parsed.get(path ?? "");
  }
  const partial = (name: string) => find("partials", name);

  return (body, page, { inherited = [] }, run) => {
    const own = withLowerKeys(tableOf([...inherited, ...page.fields]));
    const params = [own, at(own, "params"), at(config, "params")] as Table[];
    const surroundings = { pageParams: { ...own, ...params[1] }, siteParams: params[2] ?? {}, partial };
    const pictures = picturesOf?.(page.path);
    const source = run.approximates() && run.format === "markdown" ? withEscapedFormulas(body) : body;
    return run.replaceCalls(source, HUGO, (written) => {
      const given = { ...written, ...argumentsOf(written.words, "`") };
      const defined = run.own(given);
      if (defined !== undefined) return defined;
      const template = find("shortcodes", given.name);
      const call = pictures ? withPictures(given, pictures, template && wordsIn(template)) : given;
      const output = template && run.approximates() ? outputOf(template, call, surroundings) : undefined;
      const made =
        run.approximates() && isRedefined(call, output)
          ? undefined
          : builtIn(call, run, params, posix.dirname(page.place.inner));
      if (made !== undefined) return made;
      if (call.name.endsWith(".inline")) {
        const isRun = run.approximates() && at(config, "enableinlineshortcodes") === true;
        const bare = { ...call, inner: undefined, body: () => "" };
        const printed = isRun ? outputOf(parseGoTemplate(call.inner ?? ""), bare, surroundings) : UNKNOWN;
        // Its body is its template.
        return printed.includes(UNKNOWN)
          ? run.unknown(call, HUGO, true)
          : run.unknown({ ...bare, output: printed }, HUGO);
      }
      const inner = () => bodyOf(call, run);
      if (!template) return run.unknown(call, HUGO, undefined, inner);
      const inspected = inspectShortcode(template, VOCABULARY, { inner: call.inner, partial });
      const { words, isBlank, dependsOnBuild, showsContent, showsOnlyContent } = inspected;
      // The usual way to let some raw HTML through.
      if (showsOnlyContent && words.every((word) => word === ".Inner" || word === "safeHTML")) return inner();
      // Such a shortcode only tells the theme to load a script.
      if (isBlank && call.inner === undefined && run.approximates()) return "";
      const mayHide = isBlank || dependsOnBuild || (call.inner !== undefined && !showsContent);
      // What a partial does with the content is not known in full, so the shortcode's name decides.
      const isUndecided = !mayHide && words.some((word) => word.startsWith("partial"));
      const certainOutput = output?.includes(UNKNOWN) ? outputOf(template, call, surroundings, true) : undefined;
      return run.unknown({ ...call, output, certainOutput }, HUGO, isUndecided ? undefined : mayHide, inner);
    });
  };
}
