import { escapeHtml } from "../../support/text.js";
import type { Use } from "./collector.js";

export type Attributes = Record<string, string>;

const URL_ATTRIBUTES = new Set(["href", "src", "poster", "srcset", "cite", "action"]);

const holdsUrl = (tag: string, name: string) => URL_ATTRIBUTES.has(name) || (tag === "object" && name === "data");

export function hasUrls(tag: string, attributes: Attributes): boolean {
  return Object.keys(attributes).some((name) => holdsUrl(tag, name));
}

/** Serialises a tag's attributes. `mapUrl` returns escaped HTML for each URL among them. */
export function writeAttributes(
  tag: string,
  attributes: Attributes,
  mapUrl: (url: string, use: Use) => string,
): string {
  const written = Object.entries(attributes).map(([name, value]) => {
    if (!holdsUrl(tag, name)) return ` ${name}="${escapeHtml(value)}"`;
    if (name === "srcset") return ` srcset="${mapSrcset(value, (url) => mapUrl(url, "embed"))}"`;
    const use =
      (tag === "img" && name === "src") || name === "poster"
        ? "picture"
        : name === "href" || name === "cite" || name === "action"
          ? "link"
          : "embed";
    return ` ${name}="${mapUrl(value, use)}"`;
  });
  return written.join("");
}

/** A candidate is a URL, which may hold commas but not end in one, and then its descriptors. */
function mapSrcset(srcset: string, mapUrl: (url: string) => string): string {
  const candidates = [...srcset.matchAll(/([^\s,](?:\S*[^\s,])?)(\s[^,]*)?/g)];
  return candidates.map(([, url = "", descriptor = ""]) => mapUrl(url) + escapeHtml(descriptor.trimEnd())).join(", ");
}
