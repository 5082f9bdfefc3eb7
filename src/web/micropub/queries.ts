import { readFieldName } from "../../editor/micropub/field-name.js";
import { invalid, type Properties } from "../../editor/micropub/properties.js";
import type { Key } from "../../keys/keyring.js";
import { allows } from "../../keys/tokens.js";
import type { Edition } from "../../pages/edition.js";
import { editorOf } from "../editor.js";
import type { FeatureParts } from "../feature-parts.js";
import { requireScope } from "../indieauth/bearer.js";
import type { createPosts } from "./posts.js";

/** Each post of a list is read from git. */
const POSTS = { usual: 20, most: 100 };

function numberIn(query: URLSearchParams, name: string, usual: number): number {
  const text = query.get(name);
  if (text && !/^\d{1,9}$/.test(text)) throw invalid(`The parameter ${name} must be a whole number.`);
  return text ? Number(text) : usual;
}

function tagsOf({ catalog }: Edition): string[] {
  const homes = ["/", ...catalog.homes().map(({ home }) => home)];
  return [...new Set(homes.flatMap((home) => catalog.terms("tags", home).map(({ name }) => name)))];
}

/** The answer to each value of `q`. */
export function createQueries(parts: FeatureParts, posts: ReturnType<typeof createPosts>, mediaPath: string) {
  const { cache } = parts;
  const editor = editorOf(parts);

  async function source(key: Key, query: URLSearchParams): Promise<object> {
    const wanted = [...query].filter(([field]) => readFieldName(field).name === "properties").map(([, name]) => name);
    // A post in a list cannot be edited without its URL.
    const chosen = (properties: Properties) =>
      Object.fromEntries(
        [...properties].filter(([name]) => wanted.length === 0 || name === "url" || wanted.includes(name)),
      );
    const url = query.get("url");
    if (!url) {
      const limit = Math.min(numberIn(query, "limit", POSTS.usual), POSTS.most);
      const found = await posts.list({ limit, offset: numberIn(query, "offset", 0) }, allows(key, "update"));
      return { items: found.map((properties) => ({ type: ["h-entry"], properties: chosen(properties) })) };
    }
    const { properties, isPublic } = await posts.read(url);
    if (!isPublic) requireScope(key, "update");
    return { ...(wanted.length === 0 && { type: ["h-entry"] }), properties: chosen(properties) };
  }

  async function category(_: Key, query: URLSearchParams): Promise<object> {
    const filter = (query.get("filter") ?? "").toLowerCase();
    const all = cache.withLive((live) => live.remember("names of tags", () => tagsOf(live)));
    const found = all.filter((name) => name.toLowerCase().includes(filter));
    return { categories: found.slice(numberIn(query, "offset", 0)).slice(0, numberIn(query, "limit", found.length)) };
  }

  const channels = async () => (await editor.sections()).map(({ name, title }) => ({ uid: name, name: title }));
  const queries = new Map<string, (key: Key, query: URLSearchParams) => Promise<object>>([
    ["source", source],
    ["category", category],
    ["syndicate-to", async () => ({ "syndicate-to": [] })],
    ["channel", async () => ({ channels: await channels() })],
  ]);
  return queries.set("config", async () => ({
    "media-endpoint": cache.withLive((live) => live.absolute(mediaPath)),
    "syndicate-to": [],
    channels: await channels(),
    q: [...queries.keys()],
  }));
}
