import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { IN_MEMORY, openAppDb, openContentDb } from "../../src/db/open.js";
import { createReplyStore } from "../../src/db/replies.js";
import { openEditions } from "../../src/pages/edition.js";
import { importReplies } from "../../src/replies/import.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { A, siteWithReplies, TWO_POSTS } from "../helpers/replies.js";

const thread = (id, link) => `<thread dsq:id="${id}"><id/><link>${link}</link><title>A & B</title></thread>`;
const comment = (id, message, { on = 1, to, flags = "" } = {}) =>
  `<post dsq:id="${id}"><message><![CDATA[${message}]]></message><createdAt>2015-03-0${id}T10:00:00Z</createdAt>${flags}
  <author><email>private@example.org</email><name>Zoë ${id}</name></author><ipAddress>192.0.2.9</ipAddress>
  <thread dsq:id="${on}"/>${to ? `<parent dsq:id="${to}"/>` : ""}</post>`;
const DISQUS = `\ufeff<?xml version="1.0" encoding="utf-8"?>
<disqus xmlns="http://disqus.com" xmlns:dsq="http://disqus.com/disqus-internals">
${thread(1, "http://old.example/2020/01/02/a/index.html?utm_source=feed")}${thread(2, "https://old.example/lost/")}
${comment(3, "<p>Grandchild\x0b</p>", { to: 2 })}
${comment(1, "<p>Top <script>x</script>&amp; more</p>")}
${comment(2, "Deleted", { to: 1, flags: "<isDeleted>true</isDeleted>" })}
${comment(4, "Spam", { flags: "<isSpam>true</isSpam>" })}
${comment(5, "Homeless", { on: 2 })}
</disqus>`;

test("Disqus's comments come in with their threads, once, and go out and in again", async () => {
  const { site, blog, cli, list, page } = await siteWithReplies();
  const folder = writeFiles(tempFolder(), { "d.xml.gz": gzipSync(DISQUS), "d.xml": DISQUS });
  const first = await site.cli("replies", "import", join(folder, "d.xml.gz"));
  expect(first.output).toMatch(/Imported 2 replies.*No entry is at https:\/\/old.example\/lost\//s);
  expect(await list()).toMatchObject([
    { id: 2, entry: A, state: "approved", author: "Zoë 1", text: "Top & more", date: "2015-03-01T10:00:00.000Z" },
    { id: 3, state: "deleted", author: "", text: "", parent: 2 },
    { text: "Grandchild", parent: 3 },
  ]);
  const inThread = /Top.*depth-1.*Deleted comment.*depth-2.*Grandchild/s;
  expect(await page()).toMatch(inThread);

  const exported = await cli("replies", "export");
  expect(exported).not.toMatch(/private@|192\.0/);
  await cli("replies", "delete", "1");
  await blog.publish({ "posts/2020-01-03-b.md": post("title: B\naliases: [/lost/]") });
  expect(await cli("replies", "import", join(folder, "d.xml"))).toBe("Imported 1 reply; 2 had been imported before.\n");

  const other = await siteWithReplies();
  await other.cli("replies", "import", join(writeFiles(folder, { "r.json": exported }), "r.json"));
  expect(await other.page()).toMatch(inThread);
});

test("any other file is told what to do", async () => {
  const { site } = await siteWithReplies();
  for (const [content, advice] of [
    ["name,text", "Admin > Moderation > Export"],
    [DISQUS.slice(0, -60), "cut short"],
    [gzipSync(DISQUS).subarray(0, 99), "download it again"],
    ['[{"id": 1}]', "export it again"],
  ]) {
    const file = join(writeFiles(tempFolder(), { f: content }), "f");
    expect(await site.cli("replies", "import", file)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(advice),
    });
  }
});

test("an import that was killed gets its threads when it is run again, and a further run changes nothing", async () => {
  const content = openContentDb((await serveFiles(TWO_POSTS)).site.contentDb);
  onTestFinished(() => void content.close());
  const edition = openEditions(content, { url: "https://example.org" }).live();
  const db = openAppDb(IN_MEMORY);
  const store = createReplyStore(db);
  async function* comments(stopAt = 0) {
    for (let id = 1; id <= 1200; id += 1) {
      // An input that never goes on leaves the database as a kill does.
      if (id === stopAt) await new Promise(() => {});
      const parent = id % 2 ? `old:${id + 1}` : undefined;
      const fields = { entries: [A], state: "approved", kind: "comment", author: "A", createdAt: id };
      yield { ...fields, source: `old:${id}`, parent, html: String(id) };
    }
  }
  void importReplies(db, edition, comments(1100));
  await expect.poll(() => store.all().length).toBe(1000);

  expect(await importReplies(db, edition, comments())).toMatchObject({ added: 200, known: 1000 });
  const answers = store.all().filter(({ text, parent }) => store.find(parent)?.text === String(Number(text) + 1));
  expect(answers).toHaveLength(600);

  store.remove(answers[0].parent);
  const before = store.all();
  await importReplies(db, edition, comments());
  expect(store.all()).toEqual(before);
});
