import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { MINUTE } from "../../src/support/durations.js";
import { recording, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { curl, inkhook } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

afterEach(() => vi.restoreAllMocks());

const actionIn = (page) => /<form method="post" action="([^"]+)"/.exec(page)[1];
const advanceClock = (by) => vi.spyOn(Date, "now").mockReturnValue(Date.now() + by);

async function oneShot(name, content) {
  const site = await serveFiles({});
  const key = await site.key();
  const put = (bytes) =>
    site.http.put(`/paste/${name}`).auth("", key).set({ oneshot: "true", filename: name }).send(bytes).expect(200);
  await put(content);
  const path = `/paste/${name}`;
  return { ...site, key, put, path, button: async () => actionIn(await site.text(path)) };
}

test("the reader who pressed the button can press it again, and nobody else gets the paste", async () => {
  const { http, key, path, button } = await oneShot("a.txt", "secret");
  const buttons = await Promise.all(Array.from({ length: 5 }, button));
  const answers = await Promise.all([...buttons, ...buttons].map((action) => http.post(action)));
  const winners = answers.flatMap(({ status }, at) => (status === 404 ? [] : buttons[at % 5]));
  expect(winners).toEqual([winners[0], winners[0]]);
  await http.post(winners[0]).expect(200, "secret").expect("Cache-Control", "no-store");

  const token = winners[0].split("=")[1];
  for (const other of [path, `${path}/view`, winners[0], `${path}/once/${token}`]) await http.get(other).expect(404);
  await http.post(path).expect(404);
  expect((await http.get("/paste").auth("", key).accept("application/json")).body.total).toBe(0);
});

test("a button does not work once curl has taken the paste", async () => {
  const { http, path, button } = await oneShot("a.txt", "secret");
  const action = await button();
  await http.post(path).expect(200, "secret");
  await http.post(action).expect(404);
});

test("a claim ends after a minute, and its file is then deleted", async () => {
  const { http, site, put, button } = await oneShot("a.txt", "first");
  const action = await button();
  await http.post(action).expect(200, "first");
  const [claimed] = readdirSync(site.pastes);
  advanceClock(MINUTE);
  await http.post(action).expect(404);
  await put("second");
  expect(readdirSync(site.pastes)).not.toContain(claimed);
});

test("a claimed name can be used again, and the earlier reader's second press leaves the new paste alone", async () => {
  const { http, path, put, button } = await oneShot("a.txt", "first");
  const action = await button();
  await http.post(action).expect(200, "first");
  await put("second");
  await http.post(action).expect(200, "first");
  await http.post(path).expect(200, "second");
});

test("a recording opens in a player, which can fetch it in parts for three hours", async () => {
  const audio = recording(1);
  const { http, bytes, button } = await oneShot("a.wav", audio);
  const { text } = await http
    .post(await button())
    .accept("text/html")
    .expect(200)
    .expect("Cache-Control", "no-store");
  const [, source] = /<audio [^>]*src="([^"]+)"/.exec(text);
  advanceClock(179 * MINUTE);
  const part = await bytes(source).set("Range", "bytes=100-199").expect(206).expect("Cache-Control", "no-store");
  expect(part.body.equals(audio.subarray(100, 200))).toBe(true);
  await http.get(`${source.slice(0, -4)}0000`).expect(404);
  advanceClock(MINUTE);
  await http.get(source).expect(404);
});

test("a backup leaves out a one-shot that has been read", async () => {
  const { site, server } = await runningSite();
  const { body } = await curl(["-u", `:${await site.key("k")}`, "-F", "oneshot=secret", `${server.url}/paste`]);
  const action = actionIn((await server.get(body.trim())).text);
  expect((await server.get(action, { method: "POST" })).text).toBe("secret");
  const folder = tempFolder();
  expect((await site.cli("backup", join(folder, "site.tar.gz"))).stderr).toMatch(/^Wrote .*\n$/);
  await inkhook(["restore", join(folder, "site.tar.gz"), "--site", join(folder, "site")]);
  expect(readdirSync(join(folder, "site/pastes"))).toEqual([]);
});

test("the owner can delete a one-shot that is kept for its reader", async () => {
  const { site, server } = await runningSite();
  const key = await site.key("k");
  const url = (await curl(["-u", `:${key}`, "-F", "oneshot=secret", `${server.url}/paste`])).body.trim();
  const action = actionIn((await server.get(url)).text);
  const read = async () => (await server.get(action, { method: "POST" })).status;
  expect([await read(), await read()]).toEqual([200, 200]);
  expect((await curl(["-u", `:${key}`, "-X", "DELETE", url])).body).toBe("Deleted\n");
  expect(await read()).toBe(404);
});
