import { escapeHtml } from "../../support/text.js";

/** `@/NAME` links to a source file by path or name. This is Zola's syntax, and other engines' links are converted to it. */
export const sourceLink = (name: string) => `@/${name.replace(/^\.?\//, "").replaceAll(" ", "%20")}`;

/** By the quote of a string that has no escapes. Hugo's is the backtick. */
const ARGUMENT = {
  "'": /(?:([\w-]+)=)?(?:"((?:\\.|[^"\\])*)"|'([^']*)'|(\S+))/g,
  "`": /(?:([\w-]+)=)?(?:"((?:\\.|[^"\\])*)"|`([^`]*)`|'([^']*)'|(\S+))/g,
};

/** The words of a tag: `figure src="a b.png"` gives one positional and one named. */
export function argumentsOf(
  text: string,
  rawQuote: "'" | "`" = "'",
): { positional: string[]; named: Map<string, string> } {
  const positional: string[] = [];
  const named = new Map<string, string>();
  for (const [, key, double, ...others] of text.matchAll(ARGUMENT[rawQuote])) {
    const value = double?.replaceAll('\\"', '"') ?? others.find((other) => other !== undefined) ?? "";
    if (key) named.set(key, value);
    else positional.push(value);
  }
  return { positional, named };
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
