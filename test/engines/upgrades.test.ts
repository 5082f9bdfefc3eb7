import { expect, onTestFinished, test } from "vitest";
import { FORMATS } from "../../src/content/formats.js";
import { RULES_VERSION } from "../../src/content/rules-version.js";
import { IN_MEMORY, openContentDb } from "../../src/db/open.js";
import { openRecords } from "../../src/db/records.js";
import { hugo } from "../../src/engines/hugo/index.js";
import { dated, HUGO_CONFIG, statusesAt } from "../helpers/engines/served.js";
import { read, serveFiles } from "../helpers/in-process.js";

/** Pretends that the next release introduces this engine or format. */
function introduceLater(descriptor) {
  const { since } = descriptor;
  descriptor.since = RULES_VERSION + 1;
  onTestFinished(() => {
    descriptor.since = since;
  });
}

test("an engine that is newer than the site moves no address and exposes no file until it is named", async () => {
  introduceLater(hugo);
  const site = await serveFiles({ ...HUGO_CONFIG, "content/posts/a.md": dated("A"), "content/notes.txt": "Private" });
  const statuses = async () => Object.values(await statusesAt(site, ["/2021/03/04/a/", "/notes.txt"]));
  expect(site.report).toMatch(/config.toml:1: warning: Inkhook can now read Hugo blogs.*set engine = "hugo"/);
  expect(await statuses()).toEqual([200, 404]);
  await site.change({ "inkhook.toml": 'engine = "hugo"' });
  expect(await statuses()).toEqual([301, 200]);
});

test("a format that is newer than the site is not published until it is named", async () => {
  introduceLater(FORMATS.textile);
  const site = await serveFiles({ "pages/a.textile": "Text", "pages/b.md": "Text" });
  expect(site.report).toMatch(/pages\/a.textile:1: warning: .*add formats = \["textile"\]/);
  expect(await statusesAt(site, ["/a/", "/b/"])).toEqual({ "/a/": 404, "/b/": 200 });
  await site.change({ "inkhook.toml": 'formats = ["textile"]' });
  await site.http.get("/a/").expect(200);
});

test.each([
  [0, RULES_VERSION],
  [1, 1],
  [7, 7],
])("a publish finds the rules version %i recorded, and leaves %i", (before, after) => {
  const db = openContentDb(IN_MEMORY);
  db.prepare("UPDATE record_head SET rules_version = ?").run(before);
  const records = openRecords(db);
  records.write((writer) => writer.setLive(null, null));
  expect([records.rulesVersion(), db.prepare("SELECT rules_version FROM record_head").pluck().get()]).toEqual([
    after,
    after,
  ]);
});

test("an unknown engine is an error that lists the engines", async () => {
  expect((await read({ "inkhook.toml": 'title = "A"\nengine = "hgo"' })).errors).toEqual([
    expect.stringMatching(/^inkhook.toml:2: `engine` must be one of .*"hugo".*"none"$/),
  ]);
});
