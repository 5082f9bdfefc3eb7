import { Parser } from "htmlparser2";
import { expect } from "vitest";
import { post } from "./files.js";
import { runningSite } from "./site.js";

export const A = "/2020/01/02/a/";
export const B = "/2020/01/03/b/";
export const REPLIES_ON = 'author = "Owner"\n[replies]\ncomments = true\nwebmention = true\n';
export const TWO_POSTS = { "posts/2020-01-02-a.md": post("title: A"), "posts/2020-01-03-b.md": post("title: B") };

/** Each form of a page, with the fields that a browser would send. */
export function formsIn(html) {
  const forms = [];
  let area = "";
  new Parser({
    onopentag(tag, { action, name, value = "" }) {
      if (tag === "form") forms.push({ action, fields: {} });
      if (name && forms.length > 0 && /^(?:input|textarea)$/.test(tag)) forms.at(-1).fields[name] = value;
      area = tag === "textarea" && name;
    },
    ontext(text) {
      if (area) forms.at(-1).fields[area] += text;
    },
    onclosetag() {
      if (area) forms.at(-1).fields[area] = forms.at(-1).fields[area].replace(/^\n/, "");
      area = undefined;
    },
  }).end(html);
  return forms;
}

export const submit = (server, { action, fields }, more = {}, headers = {}) =>
  server.get(action, { method: "POST", headers, body: new URLSearchParams({ ...fields, ...more }) });

export async function siteWithReplies(files = {}, ...flags) {
  const running = await runningSite({ "inkhook.toml": REPLIES_ON, ...TWO_POSTS, ...files }, ...flags);
  const { site, server } = running;
  const formAt = async (path) => formsIn((await server.get(path)).text).find(({ action }) => /comment$/.test(action));
  async function cli(...args) {
    const result = await site.cli(...args);
    expect(result.status, result.output).toBe(0);
    return result.stdout;
  }
  return {
    ...running,
    cli,
    formAt,
    page: async (path = A) => (await server.get(path)).text,
    list: async () => JSON.parse(await cli("replies", "list", "--json")),
    comment: async (fields, path = A, headers = {}) =>
      submit(server, await formAt(path), { name: "Reader", ...fields }, headers),
  };
}
