import { expect, onTestFinished, test, vi } from "vitest";
import { browserAt } from "../helpers/admin.js";
import { serveFiles } from "../helpers/in-process.js";

async function pasteForm(files = {}) {
  const site = await serveFiles(files, { url: "https://example.org/blog", maxPaste: 1000 });
  const key = await site.key();
  const { open } = browserAt(site.url, { Accept: "text/html" });
  function send(fields, uploads = {}) {
    const body = new FormData();
    const { text = "", ...first } = { key, ...fields };
    for (const [name, value] of Object.entries(first)) body.append(name, value);
    for (const [name, content] of Object.entries(uploads)) body.append("upload", new Blob([content]), name);
    body.append("text", text);
    return open("/blog/paste", { method: "POST", body });
  }
  const list = async () => (await site.http.get("/paste").set("Authorization", key).accept("json")).body.pastes;
  return { ...site, key, open, send, list };
}

test("the form's result names its files, and reloading it stores nothing", async () => {
  const { open, send, list, http } = await pasteForm();
  const result = await send({ once: "true" }, { "<notes>.txt": "One", "b.txt": "Two" });
  const [second, first] = await list();
  expect(result.address).toMatch(/^\/blog\/paste\?made=/);
  expect(result.html).toMatch(new RegExp(`&lt;notes&gt;\\.txt.*${first.url}.*b\\.txt.*${second.url}`, "s"));
  expect((await open(result.address)).html).toBe(result.html);
  expect(await list()).toHaveLength(2);

  expect((await open(`/paste?made=${first.name}`)).html).not.toContain("notes");
  await http.post(`/paste/${first.name}`).expect(200);
  expect((await open(result.address)).html).toMatch(/^(?!.*notes).*b\.txt.*been read or deleted/s);
});

test("a double tap stores one paste, but other options or a script store another", async () => {
  const { send, list, http, key } = await pasteForm();
  const tap = (more) => send({ text: "Typed", ...more }, { "a.txt": "One" });
  const [first, second] = await Promise.all([tap(), tap()]);
  expect([second.address, (await list()).length]).toEqual([first.address, 2]);
  for (const more of [{ once: "true" }, { expires: "1d" }, { text: "Other" }]) await tap(more);
  await http.post("/paste").field("key", key).field("text", "Typed").expect(200);
  expect(await list()).toHaveLength(9);

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 11_000 });
  onTestFinished(() => vi.useRealTimers());
  expect((await tap()).address).not.toBe(first.address);
});

test("a refusal shows the form again with what was typed, but not the key", async () => {
  const { send, list } = await pasteForm();
  const typed = { text: "\r\n</textarea> Typed", expires: "3d", once: "true" };
  for (const [fields, content, status, problem] of [
    [{ key: "ink_wrong" }, "One", 401, "this key is not valid"],
    [{ expires: "soon" }, "One", 400, "expiry"],
    [{ text: "" }, "x".repeat(2000), 413, "over the limit"],
  ]) {
    const page = await send({ ...typed, ...fields }, { "a.txt": content });
    expect([page.status, /role="alert".*/.exec(page.html)?.[0]]).toEqual([status, expect.stringContaining(problem)]);
    expect(page.forms.find((form) => "upload" in form.fields).fields).toMatchObject({ ...typed, ...fields, key: "" });
    expect(page.html).toContain('value="true" checked');
  }
  expect(await list()).toEqual([]);
});

test("a refusal is plain text if the blog's own form would hide it", async () => {
  const { send } = await pasteForm({ "views/paste-form.njk": "Mine" });
  expect(await send({ key: "wrong" })).toMatchObject({ status: 401, html: "Access Denied\n" });
});
