import { escapeHtml } from "../../support/text.js";
import { TOC_PLACE } from "./collector.js";

/** `@/NAME` is a link to a source file, found by its path or its name. Zola writes them so, and the rest become so. */
export const sourceLink = (name: string) => `@/${name.replace(/^\.?\//, "").replaceAll(" ", "%20")}`;

/** The words of a tag: `figure src="a b.png"` gives one positional and one named. */
export function argumentsOf(text: string): { positional: string[]; named: Map<string, string> } {
  const positional: string[] = [];
  const named = new Map<string, string>();
  for (const [, key, double, single, bare] of text.matchAll(/(?:([\w-]+)=)?(?:"((?:\\.|[^"\\])*)"|'([^']*)'|(\S+))/g)) {
    const value = double?.replaceAll('\\"', '"') ?? single ?? bare ?? "";
    if (key) named.set(key, value);
    else positional.push(value);
  }
  return { positional, named };
}

/** What `{{ … }}` stands for in Jekyll, or null. The site's own prefix is added when a page is served. */
export function translateOutput(expression: string): string | null {
  if (/^site\.(?:baseurl|url)$/.test(expression)) return "";
  const filtered = /^(["'])(.*?)\1(?:\s*\|\s*(?:relative_url|absolute_url|prepend:\s*site\.(?:baseurl|url)))+$/.exec(
    expression,
  );
  return filtered ? `/${filtered[2]?.replace(/^\//, "").replaceAll(" ", "%20")}` : null;
}

/** What a Jekyll, Hexo or Hugo tag with no body stands for, or null. */
export function translateTag(text: string): string | null {
  const { positional, named } = argumentsOf(text.replace(/\/$/, ""));
  const [name, first, ...rest] = positional;
  const target = first ?? named.get("path");
  if (name === "figure") return figure(named, first);
  if (name === "toc") return TOC_PLACE;
  if (!target) return null;
  if (name === "post_url" || name === "post_path" || name === "ref" || name === "relref") {
    return target.startsWith("#") ? target : sourceLink(target);
  }
  if (name === "link" && rest.length === 0) return sourceLink(target);
  if (name === "post_link")
    return `<a href="${escapeHtml(sourceLink(target))}">${escapeHtml(rest.join(" ") || target)}</a>`;
  if (name === "asset_img") return `<img src="${escapeHtml(target)}" alt="${escapeHtml(rest.join(" "))}">`;
  return null;
}

export function figure(named: Map<string, string>, first: string | undefined): string | null {
  const source = named.get("src") ?? first;
  if (!source) return null;
  const caption = ["title", "caption", "attr"].flatMap((key) => named.get(key) || []).join(" ");
  const attribute = (name: string, value: string | undefined) =>
    value === undefined ? "" : ` ${name}="${escapeHtml(value)}"`;
  const size = attribute("width", named.get("width")) + attribute("height", named.get("height"));
  const image = `<img${attribute("src", source)}${attribute("alt", named.get("alt") ?? "")}${size}>`;
  const linked = named.has("link") ? `<a${attribute("href", named.get("link"))}>${image}</a>` : image;
  return `<figure>${linked}${caption && `<figcaption>${escapeHtml(caption)}</figcaption>`}</figure>`;
}
