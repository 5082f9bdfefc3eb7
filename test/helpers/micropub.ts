import { expect } from "vitest";
import { runningSite } from "./site.js";

export const EDITOR = "[editor]\nenabled = true\n";

/** A multipart form. A Buffer becomes a file. */
export function multipart(...fields) {
  const form = new FormData();
  for (const [name, value] of fields)
    if (Buffer.isBuffer(value)) form.append(name, new Blob([value]), "picture");
    else form.append(name, value);
  return form;
}

/** A Micropub client. Its requests go to `server`, whatever the site's address is. */
export function micropubClient(server, token) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  async function request(path, options) {
    const response = await server.get(path, options);
    const json = response.headers.get("content-type") === "application/json" ? JSON.parse(response.text) : undefined;
    return { ...response, json, location: response.headers.get("location"), outcome: [response.status, json?.error] };
  }

  /** A string is sent as a form, and a plain object as JSON. */
  function send(body, path = "/-/micropub") {
    if (typeof body === "string") return send(new URLSearchParams(body), path);
    if (body instanceof FormData || body instanceof URLSearchParams)
      return request(path, { method: "POST", headers, body });
    const asJson = { ...headers, "content-type": "application/json" };
    return request(path, { method: "POST", headers: asJson, body: JSON.stringify(body) });
  }
  const query = (text) => request(`/-/micropub?${text}`, { headers });

  /** Takes a form, or the properties of an h-entry. Returns the new post's URL. */
  async function create(post) {
    const isForm = typeof post === "string" || post instanceof FormData;
    const { status, text, location } = await send(isForm ? post : { type: ["h-entry"], properties: post });
    expect(status, text).toBe(201);
    return location;
  }

  /** Returns the post's URL afterwards. */
  async function update(url, changes) {
    const { status, text, location } = await send({ action: "update", url, ...changes });
    expect(status, text).toBe(location ? 201 : 200);
    return location ?? url;
  }

  const source = async (url) => (await query(`q=source&url=${encodeURIComponent(url)}`)).json.properties;
  const upload = (bytes) => send(multipart(["file", bytes]), "/-/micropub/media");
  return { request, send, query, create, update, source, upload };
}

/** A running site with a `write` key and its client. */
export async function micropubSite(files) {
  const running = await runningSite(files, "--rate-limit", "off");
  const key = await running.site.key("phone", "write");
  const visit = (url) => running.server.get(new URL(url, running.server.url).pathname);
  /** Pulls, and returns the files of the newest commit by path. */
  async function lastCommit() {
    const { git } = running.blog;
    await git("pull", "-q", "--ff-only");
    const paths = (await git("show", "--name-only", "--diff-filter=d", "--format=")).split("\n");
    return Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await git("show", `HEAD:${path}`)])));
  }
  return { ...running, key, visit, lastCommit, client: micropubClient(running.server, key) };
}
