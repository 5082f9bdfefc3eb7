import { hasCalls, replaceDeferredCalls } from "../../content/render/deferred-calls.js";
import { shortcodeSite } from "../../content/settings/site-identity.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { lazyPackage, once } from "../../support/lazy.js";
import type { Edition } from "../edition.js";
import { rewriteHtml, underBase } from "../rewrite-html.js";
import { selectEntries } from "../theme/entry-query.js";
import { rendererOf, unlessFailing } from "../theme/renderer.js";
import { safe } from "../theme/templates.js";
import { type Placement, urlFor } from "./body.js";

const markdownIt = lazyPackage<typeof import("markdown-it").default>("markdown-it");
const markdown = once(() => markdownIt()());

/** A shortcode may show the body of the entry that calls it, so calls inside a call's output are left out. */
let isRunning = false;

/** Runs the shortcodes that ask for entries. `viewOf` is passed in, because an entry's view includes its body. */
export function runShortcodes(
  html: string,
  [edition, entry, placement]: [Edition, CatalogEntry, Placement],
  viewOf: (edition: Edition, entry: CatalogEntry) => object,
): string {
  if (!hasCalls(html)) return html;
  if (isRunning) return replaceDeferredCalls(html, (_, body) => body);
  const { language = edition.settings.language, meta } = entry;
  const render = edition.remember(`shortcodes ${language}`, () => {
    const entries = (query: unknown) => selectEntries(edition, language, query).map((one) => viewOf(edition, one));
    const site = { ...shortcodeSite(edition.settings, language), entries };
    return rendererOf(edition, { templates: edition.templates, language, site });
  });
  const mapUrl = (url: string) =>
    /^\/(?!\/)/.test(url)
      ? (placement === "feed" ? edition.origin : "") + underBase(edition, url)
      : urlFor(edition, entry, url, placement);
  isRunning = true;
  try {
    return replaceDeferredCalls(html, ({ template, values }, body) => {
      const context = { meta, ...values, body: body.trim() && safe(body.trim()) };
      const output = unlessFailing(edition, () => render(template, context))?.trim() ?? body;
      // As for any shortcode, output with no HTML is Markdown.
      const isBlock = output.includes("\n") || /^(?:[-*+]|\d+\.) /.test(output);
      const converted = output.includes("<") ? output : markdown()[isBlock ? "render" : "renderInline"](output);
      return rewriteHtml(converted, { mapUrl });
    });
  } finally {
    isRunning = false;
  }
}
