import { fragment } from "../../content/render/fragments.js";
import type { Call } from "../tags/calls.js";

/** Minimal Mistakes lists the items of a gallery or a feature row in the front matter. This gives a call for each. */
export function itemsOf(call: Call, page: object): Call[] | undefined {
  if (call.name !== "gallery" && call.name !== "feature_row") return undefined;
  const items: unknown = Reflect.get(page, call.named.get("id") ?? call.name);
  if (!Array.isArray(items)) return undefined;
  return items.map((item) => {
    const { url, ...fields } = Object(item) as Record<string, unknown>;
    const named = Object.entries({ ...fields, link: url }).filter(([, value]) => typeof value === "string");
    return { ...call, lineStart: "", positional: [], named: new Map(named as [string, string][]) };
  });
}

/** The theme's includes take a path from the site's root, with or without the first slash. */
export function fromSiteRoot(call: Call): Call {
  const rooted = ([key, value]: [string, string]): [string, string] => [
    key,
    /^(?:path|image_path|poster|link)$/.test(key) && /^[\w-]+\//.test(value) ? `/${value}` : value,
  ];
  return { ...call, named: new Map([...call.named].map(rooted)) };
}

export const withCaption = (items: string[], caption: string): string =>
  fragment(
    caption ? `<figure>${items.join("")}<figcaption>${caption}</figcaption></figure>` : `<div>${items.join("")}</div>`,
  );
