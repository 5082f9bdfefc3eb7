import type { Edition } from "../edition.js";
import { stampedPath } from "../files/assets.js";
import { spoilReads } from "../recording.js";
import { underBase } from "../rewrite-html.js";
import { directionHelpers } from "./direction.js";
import { createRenderer, type Render, TemplateError } from "./templates.js";
import { vocabularyOf } from "./words.js";

export interface RendererOptions {
  templates: Record<string, string>;
  language: string;
  site: object;
  /** False for output that is neither HTML nor XML. */
  autoescape?: boolean;
}

/** A renderer with the helpers that every template has. */
export function rendererOf(
  edition: Edition,
  { templates, language, site, autoescape = true }: RendererOptions,
): Render {
  const globals = {
    site,
    ...vocabularyOf(edition, language),
    ...directionHelpers(language),
    preview: edition.isPreview,
    asset: (name: string) => edition.href(stampedPath(edition, String(name))),
  };
  const absolute = (url: unknown) =>
    (url && URL.parse(underBase(edition, String(url)), edition.absolute("/"))?.href) || "";
  return createRenderer(templates, language, globals, { filters: { absolute }, autoescape });
}

/** Reports a failure of the author's template, and returns undefined in its place. */
export function unlessFailing(edition: Edition, render: () => string): string | undefined {
  try {
    return render();
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    edition.onTemplateError(error);
    spoilReads();
    return undefined;
  }
}
