import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { A, siteWithReplies } from "../helpers/replies.js";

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
    { text: "Grandchild", parent: 2 },
  ]);
  expect(await page()).toMatch(/Top.*depth-1.*Grandchild/s);

  const exported = await cli("replies", "export");
  expect(exported).not.toMatch(/private@|192\.0/);
  await cli("replies", "delete", "1");
  await blog.publish({ "posts/2020-01-03-b.md": post("title: B\naliases: [/lost/]") });
  expect(await cli("replies", "import", join(folder, "d.xml"))).toBe("Imported 1 reply; 2 had been imported before.\n");

  const other = await siteWithReplies();
  await other.cli("replies", "import", join(writeFiles(folder, { "r.json": exported }), "r.json"));
  expect(await other.page()).toMatch(/Top.*depth-1.*Grandchild/s);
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
