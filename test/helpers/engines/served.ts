import { post } from "../files.js";

export const HUGO_CONFIG = { "config.toml": 'baseURL = "https://example.org/"\ntitle = "Shed"' };
export const JEKYLL_CONFIG = { "_config.yml": "title: Shed\nurl: https://example.org\npermalink: /:title/" };

export const dated = (title, more = "", body = undefined) => post(`title: ${title}\ndate: 2021-03-04\n${more}`, body);

export const idsIn = (feed) =>
  [...feed.matchAll(/<(?:item|entry)>.*?<(?:guid|id)\b[^>]*>([^<]*)/gs)].map(([, id]) => id);
export const idsAt = async (site, path) => idsIn(await site.text(path));

export async function statusesAt(site, paths) {
  return Object.fromEntries(
    await Promise.all(paths.map(async (path) => [path, (await site.bytes(encodeURI(path))).status])),
  );
}
