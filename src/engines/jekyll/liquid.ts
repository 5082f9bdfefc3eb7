import type { Liquid } from "liquidjs";
import createMarkdownIt from "markdown-it";
import type { Table } from "../../content/front-matter/field.js";
import { SOURCE_LINK } from "../../content/marker-characters.js";
import { once } from "../../support/lazy.js";
import { isExternal } from "../../support/urls.js";
import { sourceLink } from "../tags/arguments.js";
import { type Call, TEMPLATE } from "../tags/calls.js";
import { AS_DATA, callIn, createLateCalls } from "../tags/late-calls.js";
import { createLiquid, withoutFaultyOutputs } from "../tags/liquid.js";
import { code, commonEmbed } from "../tags/markup.js";
import { inlineMarkdown } from "../tags/plain-html.js";
import type { TagRun } from "../tags/run.js";
import { escapeUrl } from "./addresses.js";
import { createScholar } from "./scholar.js";
import { fromSiteRoot, itemsOf, withCaption } from "./theme-includes.js";

const RELATIVE = "relative:";
const OWN_TAGS = /^(?:link|post_url|include_\w+)$/;
const INCLUDE = /\{%-?\s*(raw|comment)\s*-?%\}.*?\{%-?\s*end\1\s*-?%\}|(\{%-?\s*include\s.*?%\})/gs;
const LOOP_OVER_POSTS =
  /\{%[^%]*\b(?:in|=)\s+(?:site\.(?:posts|tags|categories|documents)|paginator\.posts)\b(?!\.size)/;

const markdown = once(() => createMarkdownIt({ html: true }));

export interface SiteAddress {
  url: string;
  baseurl: string;
}

export function jekyllLiquid({ url, baseurl }: SiteAddress, zone: string, include: (name: string) => string): Liquid {
  const prefixed = (prefix: string) => (path: unknown) => {
    const text = String(path ?? "");
    if (path === undefined || path === null || isExternal(text) || text.includes(SOURCE_LINK)) return text;
    return prefix + escapeUrl(`/${text.replace(/^\//, "")}`);
  };
  const filters = {
    relative_url: prefixed(baseurl),
    absolute_url: prefixed(url + baseurl),
    strip_index: (path: unknown) => String(path ?? "").replace(/\/index\.html?$/, "/"),
    markdownify: (text: unknown) => markdown().render(String(text ?? "")),
    whole_division: (left: unknown, right: unknown) =>
      Number.isInteger(Number(left)) ? Math.floor(Number(left) / Number(right)) : Number(left) / Number(right),
    smartify: (text: unknown) => text,
  };
  return createLiquid(
    { jekyllInclude: true, jekyllWhere: true, dynamicPartials: false, timezoneOffset: zone },
    filters,
    include,
  );
}

function builtIn(call: Call, run: TagRun): string | undefined {
  switch (call.name) {
    case "highlight": {
      if (call.inner === undefined) return undefined;
      const text = call.body().replace(/(\{%-?\s*raw\s*-?%\})[ \t]*\n|\n[ \t]*(\{%-?\s*endraw\s*-?%\})/g, "$1$2");
      return code(call, text, call.positional[0] ?? "", run.format);
    }
    case "post_url":
    case "link":
      return SOURCE_LINK + (call.words.includes("{{") ? `@/${call.words}` : sourceLink(call.words));
    case "include_relative":
      return `{% include ${RELATIVE}${call.words} %}`;
    case "include_cached":
      return `{% include ${call.words} %}`;
    case "seo":
    case "feed_meta":
      return "";
    default:
      return commonEmbed(call);
  }
}

/** Ruby's Liquid uses integer division, and reads a condition only up to a `&&` or a `||`. */
function asRubyReadsIt(source: string): string {
  return source.replace(/\{%-?\s*raw\b.*?endraw\s*-?%\}|(\{%.*?%\}|\{\{.*?\}\})/gs, (whole, tag?: string) =>
    tag
      ? tag
          .replace(/divided_by(?=:\s*\d+(?![\d.]))/g, "whole_division")
          .replace(/^(\{%-?\s*(?:if|elsif|unless)\s.*?)\s(?:&&|\|\|)\s.*?(-?%\})$/s, "$1 $2")
      : whole,
  );
}

export interface LiquidPage {
  address: SiteAddress;
  zone: string;
  collections: string[];
  context: { site: Table; page: object };
  include(name: string, isRelative: boolean): string | undefined;
  /** Gives a file of jekyll-scholar's folder. */
  bibliography?(name: string): string | undefined;
}

export function runLiquid(
  body: string,
  { address, zone, collections, context, include, bibliography }: LiquidPage,
  run: TagRun,
): string {
  const scholar = bibliography && run.approximates() ? createScholar(context.site, bibliography, run) : undefined;
  function approximate(call: Call): string {
    const one = (item: Call) => run.unknown(fromSiteRoot(item), AS_DATA);
    const items = itemsOf(call, context.page);
    return (
      run.own(call) ??
      (call.opening.includes("include") ? undefined : scholar?.(call)) ??
      (items ? withCaption(items.map(one), inlineMarkdown(call.named.get("caption") ?? "")) : one(call))
    );
  }
  const late = createLateCalls(approximate);

  function prepare(source: string): string {
    if (LOOP_OVER_POSTS.test(source.replace(/\{%-?\s*raw\b.*?endraw/gs, ""))) run.listsPosts();
    const withPlugins = run.replaceCalls(source, TEMPLATE, (call) => {
      const isLate =
        run.approximates() && call.inner === undefined && call.words.includes("{{") && !OWN_TAGS.test(call.name);
      return (
        run.own(call) ??
        (isLate ? late.liquidText(call) : (builtIn(call, run) ?? scholar?.(call) ?? run.unknown(call, TEMPLATE)))
      );
    });
    const replaced = withPlugins.replace(INCLUDE, (tag, _, isInclude: string | undefined, at: number) => {
      const name = /include\s+(\S+?)(?=\s|-?%\})/.exec(tag)?.[1] ?? "";
      if (!isInclude || !run.approximates() || include(name, false) !== undefined) return tag;
      const call = callIn(tag, withPlugins.slice(withPlugins.lastIndexOf("\n", at) + 1, at));
      return call ? late.liquid(call) : tag;
    });
    const loop = [...source.matchAll(/\{%-?\s*(?:for \w+ in|assign \w+ =) site\.(\w+)[^%]*%\}/g)].find(
      ([, name = ""]) => name === "pages" || collections.includes(name),
    );
    if (loop)
      run.warn(
        { opening: loop[0] },
        `site.${loop[1]} is empty in Inkhook, so this loop shows nothing; write the links by hand`,
      );
    return withoutFaultyOutputs(liquid, asRubyReadsIt(replaced));
  }
  const liquid: Liquid = jekyllLiquid(address, zone, (written) => {
    const name = written.replace(RELATIVE, "");
    const text = include(name, name !== written);
    if (text === undefined)
      run.warn(
        { opening: name },
        `the include ${name} is not in the repository, so it is left out; copy it from the theme into _includes/`,
      );
    return prepare(text ?? "");
  });
  for (const [name, filter] of Object.entries(late.filters)) liquid.registerFilter(name, filter);
  const output = run.attempt("Liquid", prepare(body), (source) =>
    liquid.parseAndRenderSync(source, {}, { globals: context }),
  );
  const parts = output.split(SOURCE_LINK);
  const bare = (text: string) =>
    ["/", address.baseurl, "/", address.url].reduce(
      (rest, end) => (end && rest.endsWith(end) ? rest.slice(0, -end.length) : rest),
      text,
    );
  return parts.map((part, at) => (at < parts.length - 1 ? bare(part) : part)).join("");
}
