import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook, must } from "../helpers/processes.js";
import { makeSite, runningSite } from "../helpers/site.js";

const DAY = String.raw`\d{4}-\d\d-\d\d`;

test("new takes a title without quotes, from any folder of the blog", async () => {
  const blog = writeFiles(tempFolder(), { "inkhook.toml": "", "posts/a.md": "A", "pages/b.md": "B" });
  const cwd = join(blog, "pages");
  const { stdout } = await inkhook(["new", "春天", "来了", "--draft"], { cwd });
  expect(stdout).toMatch(new RegExp(`^../posts/${DAY}-春天-来了.md\n$`));
  expect(readFileSync(join(cwd, stdout.trim()), "utf8")).toMatch(/title: "春天 来了".*draft: true/s);
  expect((await inkhook(["new", " "], { cwd })).status).toBe(2);
});

test("new in Inkhook's own folder writes to the blog that is cloned there, and never to the starter", async () => {
  const cwd = writeFiles(tempFolder(), {
    "package.json": '{"name": "inkhook"}',
    "hooks/pre-receive": "",
    "content/inkhook.toml": "",
    "content/posts/hello.md": "Hello",
  });
  await inkhook(["init"], { cwd });
  expect(await inkhook(["new", "Tea"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("git clone site/repo.git blog"),
  });
  await must("git", ["clone", "-q", "site/repo.git", "blog"], { cwd });
  expect((await inkhook(["new", "Tea"], { cwd })).stdout).toMatch(/^blog\/posts\//);
  expect((await inkhook(["new", "Milk"], { cwd: join(cwd, "content", "posts") })).stdout).toMatch(
    /^..\/..\/blog\/posts\//,
  );
  expect((await inkhook(["new", "Rum"], { cwd: join(cwd, "blog") })).stdout).toMatch(/^posts\//);
  expect((await inkhook(["new", "Gin"], { cwd: join(cwd, "site") })).status).toBe(1);
  expect(readdirSync(join(cwd, "content", "posts"))).toEqual(["hello.md"]);
});

const OLD = post("title: Old\ndate: 2019-05-06");
test.each([
  ["Hugo", { "hugo.toml": "", "content/writing/2019/old/index.md": OLD }, "content/writing/(?!2019)\\d{4}/tea"],
  ["Jekyll", { "_config.yml": "title: A", "news/_posts/2019-05-06-old.md": OLD }, `news/_posts/${DAY}-tea`],
  ["an empty Jekyll", { "_config.yml": "title: A", "_layouts/post.html": "" }, `_posts/${DAY}-tea`],
  [
    "Hexo",
    { "_config.yml": "source_dir: src", "package.json": '{"hexo": {}}', "src/_posts/old.md": OLD },
    "src/_posts/tea",
  ],
  [
    "Zola",
    {
      "config.toml": 'base_url = "https://a.example"',
      "content/log/old.md": '+++\ntitle = "Old"\ndate = 2019-05-06\n+++\n',
    },
    "content/log/tea",
  ],
  [
    "Pelican",
    { "pelicanconf.py": 'PATH = "words"', "words/old.md": "Title: Old\nDate: 2019-05-06\n\nOld" },
    "words/tea",
  ],
  [
    "Eleventy",
    {
      "eleventy.config.js": "export default function () {}",
      "notes/old.md": post("title: Old\ndate: 2019-05-06\ntags: post"),
    },
    "notes/tea",
  ],
])("new follows the rules and the habits of %s blog", async (_, files, expected) => {
  const cwd = writeFiles(tempFolder(), files);
  const file = (await inkhook(["new", "Tea"], { cwd })).stdout.trim();
  const draft = (await inkhook(["new", "Milk: hot", "--draft"], { cwd })).stdout.trim();
  expect(file).toMatch(new RegExp(`^${expected}.md$`));
  const { entries } = JSON.parse((await inkhook(["check", "--json"], { cwd })).stdout);
  expect(entries).toContainEqual(expect.objectContaining({ file, kind: "post", title: "Tea", draft: false }));
  expect(entries).toContainEqual(expect.objectContaining({ file: draft, title: "Milk: hot", draft: true }));
});

test("in a clone, a command that needs the site says where that is", async () => {
  const { root, blog } = await makeSite({ init: [] });
  const advice = async (...words) => (await inkhook(words, { cwd: join(blog.folder, "posts") })).stderr;
  for (const words of [["status"], ["serve"], ["key", "list"]])
    expect(await advice(...words)).toContain(`run: inkhook --site ${root} ${words.join(" ")}\n`);
  for (const [remote, expected] of [
    ["me@a.example:/srv/blog/repo.git", "on a.example; log in there, and run: inkhook --site /srv/blog log"],
    ["ssh://me@a.example:22/~/site/repo.git/", "inkhook --site ~/site log"],
    ["https://git:ink_secret@a.example/-/git", "its site is on a.example;"],
    ["https://forge.example/me/blog.git", "give that site with --site"],
  ]) {
    await blog.git("remote", "set-url", "origin", remote);
    const text = await advice("log");
    expect(text).toContain(expected);
    expect(text).not.toMatch(/init|ink_secret/);
  }
  expect((await inkhook(["status"], { cwd: tempFolder() })).stderr).toContain("inkhook init");
});

test("a push, status and check print addresses as people read them, and JSON has them encoded", async () => {
  const { site, blog } = await runningSite();
  const report = await blog.publish({ "posts/2020-03-04-春天.md": "A", "posts/2999-03-04-لاحقا.md": "B" });
  expect(report).toContain("/2020/03/04/春天/");
  expect((await site.cli("status")).stdout).toContain("/2999/03/04/لاحقا/");
  expect((await inkhook(["check", blog.folder])).stdout).toContain("/2020/03/04/春天/");
  expect((await inkhook(["check", blog.folder, "--json"])).stdout).toContain("/2020/03/04/%E6%98%A5%E5%A4%A9/");
});

test("the push after a rollback names what it brings back", async () => {
  const { site, blog } = await runningSite({ "posts/a.md": prose("a") });
  await blog.publish({ "posts/oops.md": prose("oops") });
  await site.cli("rollback");
  expect(await blog.publish({ "posts/b.md": prose("b") })).toMatch(
    /ends the rollback.*brings back.* 1 entry: posts\/oops.md\. /,
  );
  expect(await blog.publish({ "posts/c.md": prose("c") })).not.toContain("rollback");
  await site.cli("rollback");
  expect(await blog.publish({ "posts/c.md": null })).toMatch(/ends the rollback to \w+\./);
});
