import { join } from "node:path";
import { Parser } from "htmlparser2";
import { expect } from "vitest";
import { must } from "./processes.js";
import { runningSite } from "./site.js";

export const EDITOR_ON = "[editor]\nenabled = true\n";

/** What a browser would send for the page's last form that is posted, before a button adds its own value. */
export function postedForm(html) {
  let form = null;
  let open = "";
  new Parser({
    onopentag(tag, { action, method, name, type, value = "", checked, selected }) {
      if (tag === "form" && method === "post") form = { action, fields: {} };
      if (tag === "textarea" || tag === "select") open = name;
      if (tag === "option" && selected !== undefined) form.fields[open] = value;
      const isSent = type === "checkbox" ? checked !== undefined : type !== "file";
      if (form && name && tag !== "button" && isSent) form.fields[name] = value;
    },
    ontext(text) {
      if (open === "body") form.fields.body += text;
    },
    onclosetag(tag) {
      if (tag === "textarea") form.fields.body = form.fields.body.replace(/^\n/, "");
      if (tag !== "option") open = "";
    },
  }).end(html);
  return form;
}

export function textOf(html) {
  let text = "";
  new Parser({ ontext: (part) => (text += part) }).end(html.replace(/<style>.*?<\/style>/s, ""));
  return text.replace(/\s+/g, " ");
}

/** A running site with the editor on, and a client that uses its forms as a browser without JavaScript does. */
export async function siteWithEditor(files = {}, ...flags) {
  const running = await runningSite({ "inkhook.toml": EDITOR_ON, ...files }, "--rate-limit", "off", ...flags);
  const { site, server } = running;
  const key = await site.key("phone", "write");
  const headers = { authorization: `Bearer ${key}` };
  const git = (...args) =>
    must("git", ["-c", "core.quotePath=false", "--git-dir", join(site.root, "repo.git"), ...args]);
  const pageOf = (response) => ({ ...response, form: postedForm(response.text), said: textOf(response.text) });
  const open = async (page) =>
    pageOf(await server.get(page.startsWith("/") ? page : `/-/admin/write/${page}`, { headers }));

  /** Sends a form, and follows a redirect. `pictures` are files by name. */
  async function send({ form }, { pictures = {}, ...typed }) {
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...form.fields, ...typed })) body.append(name, value);
    for (const [name, bytes] of Object.entries(pictures)) body.append("pictures", new Blob([bytes]), name);
    const response = await server.get(form.action, { method: "POST", headers, body });
    if (response.status !== 303) return pageOf(response);
    const cookie = response.headers.getSetCookie()[0].split(";")[0];
    return pageOf(await server.get(response.headers.get("location"), { headers: { ...headers, cookie } }));
  }

  async function save(page, typed) {
    const next = await send(typeof page === "string" ? await open(page) : page, typed);
    expect(next.status, next.said).toBe(200);
    return next;
  }

  return {
    ...running,
    key,
    git,
    open,
    send,
    save,
    edit: (path, more = "") => open(`edit?${new URLSearchParams({ path })}${more}`),
    file: (path) => git("show", `HEAD:${path}`),
    paths: async () => (await git("ls-tree", "-r", "--name-only", "HEAD")).split("\n"),
    commits: async () => Number(await git("rev-list", "--count", "HEAD")),
    /** Pushes from the laptop, on top of what the editor has saved. */
    async fromLaptop(changed) {
      await running.blog.git("pull", "-q", "--no-rebase", "origin", "main");
      await running.blog.publish(changed);
    },
  };
}
