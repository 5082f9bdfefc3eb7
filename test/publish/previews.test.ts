import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { picture } from "../helpers/pictures.js";
import { runningSite } from "../helpers/site.js";

test("a branch's preview is whole, closed in, cheap, lasting, and gone with its branch", async () => {
  const shared = Object.fromEntries(
    Array.from({ length: 30 }, (_, at) => [`posts/2019-01-01-p${at}.md`, `Post ${at}`]),
  );
  const { site, server, blog } = await runningSite({ ...shared, "pages/a.md": "Live words" });
  const rows = () => {
    const db = new Sqlite(join(site.root, "content.db"));
    const count = db.prepare("SELECT count(*) FROM entries").pluck().get();
    db.close();
    return count;
  };
  await blog.git("checkout", "-q", "-b", "next");
  const output = await blog.publish({
    "drafts/2020-01-02-d.md": "Secret draft [a](/a/) ![p](p.png)",
    "drafts/p.png": await picture(10, 10).png().toBuffer(),
    "posts/later.md": post("title: Secret future\ndate: 2999-01-01"),
    "views/partials/footer.njk": '<a href="/archive/">Secret footer</a>',
  });
  const base = /\/-\/preview\/[0-9a-f]{32}\//.exec(output)[0];
  expect(rows()).toBe(31 + 2);

  const queue = new Set([base, `${base}search?q=secret`]);
  let seen = "";
  for (const path of queue) {
    const { status, headers, text } = await server.get(path);
    expect([path.startsWith(base), status, headers.get("x-robots-tag")], path).toEqual([
      true,
      200,
      "noindex, nofollow",
    ]);
    if (!headers.get("content-type").includes("html")) continue;
    expect(text).toContain("preview-banner");
    for (const [, link] of text.matchAll(/(?:href|src|srcset|action)="(\/[^"# ]*)/g)) queue.add(link);
    seen += text;
  }
  for (const words of ["Secret draft", "Secret future", "Secret footer", "Live words", "Post 29"])
    expect(seen).toContain(words);
  for (const path of ["/", "/feed.xml", "/search?q=draft", "/sitemap.xml"])
    expect((await server.get(path)).text).not.toContain("Secret");
  for (const path of queue)
    if (/\.(png|webp)$/.test(path)) expect((await server.get(path.slice(base.length - 1))).status).toBe(404);

  await blog.git("checkout", "-q", "main");
  await blog.publish({ "pages/a.md": "Newer words", "pages/b.md": "B" });
  expect([(await server.get(`${base}a/`)).text, (await server.get(`${base}b/`)).status]).toEqual([
    expect.stringContaining("Live words"),
    404,
  ]);
  await blog.git("checkout", "-q", "next");
  const again = await blog.publish({ "pages/a.md": "Branch words", "pages/bad.md": "---\ntitle: x" });
  expect(again).toMatch(new RegExp(`bad\\.md:1: error.*${base}`, "s"));
  expect((await server.get(`${base}a/`)).text).toMatch(/never closed.*Branch words/s);
  expect((await server.get("/a/")).text).toContain("Newer words");
  expect(server.seen.stderr).not.toContain(base);

  expect((await blog.push("origin", ":next")).output).toContain("preview of next is gone");
  expect([(await server.get(base)).status, rows()]).toEqual([404, 32]);
});
