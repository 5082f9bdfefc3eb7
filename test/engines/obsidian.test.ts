import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { RULES_VERSION } from "../../src/content/rules-version.js";
import { obsidian } from "../../src/engines/obsidian/index.js";
import { composePost } from "../../src/ops/new-post.js";
import { dated, HUGO_CONFIG, statusesAt } from "../helpers/engines/served.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { runningSite } from "../helpers/site.js";

const VAULT = { ".obsidian/app.json": "{}" };
const NAMED = { "inkhook.toml": 'engine = "obsidian"' };
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
const marked = (more = "", body = "Text.") => post(`publish: true\n${more}`, body);
const urlsIn = ({ entries }) => entries.flatMap(({ draft, url }) => (draft ? [] : url)).sort();
const remove = (site, path) => rmSync(join(site.folder, path), { recursive: true });

test("only marked notes are served, with the attachments that they show", async () => {
  const site = await serveFiles({
    ...VAULT,
    ".obsidian/templates.json": '{ "folder": "Meta/Forms" }',
    ".obsidian/daily-notes.json": '{ "template": "Meta/Day" }',
    ".obsidian/plugins/templater-obsidian/data.json": '{ "templates_folder": "scripts" }',
    "Garden/Dutch Hoe.md": marked(
      "",
      "![[shown.svg]] [[Money]] ![[Money]] ![[Held]] [a](/Private/Money.md) [b](/Plan.canvas) [c](/Books.base) [d](/Old.markdown)",
    ),
    "Private/Money.md": "SECRET ![[hidden.svg]]",
    "Held.md": post("publish: false", "SECRET ![[held.svg]]"),
    "Mail.md": "Title: A\nPublish: yes\n\nSECRET",
    "Old.markdown": marked("", "SECRET"),
    "Plan.canvas": "SECRET",
    "Books.base": "SECRET",
    "Meta/Forms/Post.md": marked("", "SECRET"),
    "Meta/Day.md": marked("", "SECRET"),
    "Scripts/Post.md": marked("", "SECRET"),
    ".trash/Gone.md": marked("", "SECRET"),
    "Map.excalidraw.md": marked("", "SECRET"),
    "Sketch.md": marked("excalidraw-plugin: parsed", "SECRET"),
    "posts/Diary.md": dated("Diary", "", "SECRET"),
    ...Object.fromEntries(["shown", "hidden", "held"].map((name) => [`images/${name}.svg`, SVG])),
    "public/tax.txt": "SECRET",
    "assets/tax.txt": "SECRET",
  });
  const hidden = ["/Private/Money.md", "/held/", "/Plan.canvas", "/Books.base", "/Old.markdown", "/tax.txt"];
  const files = ["/public/tax.txt", "/assets/tax.txt", "/images/hidden.svg", "/images/held.svg"];
  expect(new Set(Object.values(await statusesAt(site, [...hidden, ...files])))).toEqual(new Set([404]));
  await site.http.get("/images/shown.svg").expect(200);
  const pages = await Promise.all(["/", "/garden/dutch-hoe/", "/feed.xml", "/feed.json"].map(site.text));
  expect(pages.join()).not.toContain("SECRET");
  expect(JSON.parse(pages[3]).items.map(({ title }) => title)).toEqual(["Dutch Hoe"]);
  expect(await site.text("/search?q=secret")).not.toMatch(/Money|Held|Diary/);
  expect(site.report).toContain("this is read as an Obsidian vault, so only the notes with `publish: true` are public");
});

test("a private note causes no error and no warning, but a marked one does", async () => {
  const broken = {
    "a.md": "---\ntitle: [\n---\n",
    "b.md": "---\npublish: false\ntitle: [\n---\n",
    "c.md": post("publish: false\ndate: soon\ntitel: A\npermalink: feed.xml", "![](gone.png)\n\ndraft: true"),
    "d.md": post("publish: false\ndate: soon\ntitel: A", "{{< unknown >}} [a](#b)"),
    "e.md": Buffer.from([0, 1, 2, 255]),
    "f.md": "---\npublish: true\n",
    "data/g.json": "{",
    "h.rst": "Text",
  };
  expect(await read({ ...NAMED, ...broken, "i.md": marked("date: 2021-03-04") })).toMatchObject({
    errors: [],
    warnings: [],
  });
  expect((await read({ ...NAMED, "a.md": marked("title: [") })).errors).toEqual([expect.stringMatching(/^a.md:3: /)]);
});

test.for([
  ["loses its mark", "Text."],
  ["is marked false and has an error", post("publish: false", "draft: true")],
  ["is marked false and cannot be read", post("publish: false\ntitle: [")],
])("a note that %s is withdrawn, and returns with its id", async ([, text]) => {
  const site = await serveFiles({ ...NAMED, "A.md": marked("date: 2021-03-04", "![[a.svg]]"), "a.svg": SVG });
  const ids = async () => JSON.parse(await site.text("/feed.json")).items.map(({ id }) => id);
  const before = await ids();
  await site.change({ "A.md": text });
  expect([await ids(), await statusesAt(site, ["/a.svg"])]).toEqual([[], { "/a.svg": 404 }]);
  await site.change({ "A.md": marked("date: 2021-03-04", "Again.") });
  expect(await ids()).toEqual(before);
});

test("a note's name, place and properties give its title, address, kind and date", async () => {
  const { entries, warnings } = await read({
    ...NAMED,
    "Home.md": marked(),
    "About.md": marked(),
    "Pages/Now.md": marked(),
    "Code/C# & C++.md": marked("aliases: [Sharp]\nstatus: seedling\ntags: ['#a', b]", "# Agenda\n\nOne\ntwo"),
    "Daily/2021-03-04.md": marked(),
    "Same.md": marked('created: "[[2020-01-02]]"\nslug: other', "# Same\n\nText."),
    "Titled.md": marked("title: A title\npermalink: my/place\ndate: 2019-01-01"),
  });
  const at = (url) => entries.find((entry) => entry.url === url);
  expect(["/", "/about/", "/now/"].map((url) => at(url).kind)).toEqual(["page", "page", "page"]);
  expect(at("/code/c-sharp-c-plus-plus/")).toMatchObject({
    kind: "post",
    title: "C# & C++",
    draft: false,
    aliases: [],
    labels: ["a", "b"],
    html: expect.stringMatching(/Agenda.*One<br>/s),
  });
  expect(at("/daily/2021-03-04/").iso).toMatch(/^2021-03-04/);
  expect(at("/other/")).toMatchObject({
    title: "Same",
    html: "<p>Text.</p>\n",
    iso: expect.stringMatching(/^2020-01-02/),
  });
  expect([at("/my/place/").title, warnings]).toEqual(["A title", []]);
  const strict = await read({ "A.md": marked("", "One\ntwo"), ".obsidian/app.json": '{ "strictLineBreaks": true }' });
  expect(strict.entry.html).not.toContain("<br");
});

test('publish = "all" needs no marks, until it is removed', async () => {
  const site = await serveFiles({
    ...VAULT,
    "inkhook.toml": '[obsidian]\npublish = "all"',
    "A.md": "Text.",
    "B.md": post("publish: false"),
    "C.md": post("draft: true"),
    "Templates/D.md": "Text.",
  });
  const statuses = async () => Object.values(await statusesAt(site, ["/a/", "/b/", "/c/", "/templates/d/"]));
  expect(await statuses()).toEqual([200, 404, 404, 404]);
  await site.change({ "inkhook.toml": '[obsidian]\npublish = "marked"' });
  expect(await statuses()).toEqual([410, 404, 404, 404]);
});

test("`include` serves a folder whole, and the theme's stylesheet needs no setting", async () => {
  const site = await serveFiles({ ...NAMED, "public/a.txt": "A", "public/custom.css": "a { color: peru }" });
  expect([await site.text("/custom.css"), (await site.bytes("/a.txt")).status]).toEqual(["a { color: peru }", 404]);
  await site.change({ "inkhook.toml": 'engine = "obsidian"\ninclude = ["public"]' });
  await site.http.get("/a.txt").expect(200);
});

const POSTS = { "posts/a.md": dated("A") };

test.for([
  ["ordinary posts alone", { ...VAULT, ...POSTS, "README.md": "Text." }, ["/2021/03/04/a/"]],
  ["a generator", { ...VAULT, ...HUGO_CONFIG, "content/posts/a.md": dated("A") }, ["/posts/a/"]],
  ["posts beside other notes", { ...VAULT, ...POSTS, "inkhook.toml": "", "Money.md": "Text." }, []],
  ["posts of which one is marked", { ...VAULT, ...POSTS, "posts/b.md": marked("title: B") }, ["/posts/b/"]],
  ["a .gitignore in its place", { ".gitignore": ".obsidian/\n", "A.md": marked(), "Money.md": "Text." }, ["/a/"]],
  ["plain notes in posts/", { ...VAULT, "posts/Idea.md": "Text." }, []],
  ["a vault in a folder", { "notes/.obsidian/app.json": "{}", "notes/A.md": marked(), "B.md": "Text." }, ["/a/"]],
  [
    "two vaults",
    { "a/.obsidian/app.json": "{}", "b/.obsidian/app.json": "{}", "a/A.md": marked(), "b/B.md": "" },
    ["/a/a/"],
  ],
  ['engine = "none"', { ...VAULT, "inkhook.toml": 'engine = "none"', "a.md": "Text." }, ["/a/"]],
])("a new site with .obsidian/ and %s", async ([, files, urls]) => {
  expect(urlsIn(await read(files))).toEqual(urls);
});

test("a stray settings file of a generator does not publish a vault's unmarked notes", async () => {
  const files = { ...VAULT, "_config.yml": "theme: a", "A.md": marked(), "Private/Money.md": "Text." };
  await expect(read(files)).rejects.toThrow(/Private\/Money.md.*Jekyll would publish this one too/);
});

test("a published blog stays one when .obsidian/ is added, and a new loose note needs a decision", async () => {
  const site = await serveFiles({ ...POSTS, "now.md": "Text." });
  const statuses = async () => Object.values(await statusesAt(site, ["/2021/03/04/a/", "/now/", "/money/"]));
  expect(await site.change(VAULT)).toContain("this is read as an ordinary blog and not as a vault");
  expect(await site.change({ "Money.md": "Text." }).catch(String)).toMatch(/this may be a private note/);
  expect(await statuses()).toEqual([200, 200, 404]);
  await site.change({ "inkhook.toml": 'engine = "none"' });
  expect(await statuses()).toEqual([200, 200, 200]);
});

test("a vault that replaces a blog is read as a vault", async () => {
  const site = await serveFiles(POSTS);
  remove(site, "posts");
  await site.change({ ...VAULT, "A.md": marked(), "Money.md": "Text." });
  expect(await statusesAt(site, ["/a/", "/money/"])).toEqual({ "/a/": 200, "/money/": 404 });
});

test("a published vault stays one whatever is added or removed", async () => {
  const site = await serveFiles({ "v/.obsidian/app.json": "{}", "v/A.md": marked(), "v/Money.md": "Text." });
  const expectSame = async () =>
    expect(await statusesAt(site, ["/a/", "/v/money/"])).toEqual({ "/a/": 200, "/v/money/": 404 });
  await site.change({ "_config.yml": "title: A", "_posts/2021-03-04-b.md": dated("B") });
  await expectSame();
  remove(site, "v/.obsidian");
  expect(await site.change({}).catch(String)).toMatch(/\.obsidian\/ is gone; set engine = "obsidian"/);
  await expectSame();
  await site.change(NAMED);
  await expectSame();
});

test("a branch's preview omits private notes, and a vault stays one when its index is deleted", async () => {
  const scheduled = marked("date: 2099-01-01");
  const { site, server, blog } = await runningSite({ ...VAULT, "posts/a.md": dated("A", "publish: true") });
  const output = await blog.publish(
    { "Soon.md": scheduled, "Held.md": post("publish: false", "![[a.svg]]"), "a.svg": SVG, "Money.md": "Text." },
    "origin",
    "HEAD:refs/heads/next",
  );
  const [preview] = /\/-\/preview\/[^/\s]+\//.exec(output);
  const responses = await Promise.all(["soon/", "held/", "a.svg", "money/"].map((path) => server.get(preview + path)));
  expect(responses.map(({ status }) => status)).toEqual([200, 404, 404, 404]);

  await server.stop();
  for (const suffix of ["", "-wal", "-shm"]) rmSync(join(site.root, `content.db${suffix}`), { force: true });
  expect((await site.cli("reindex")).status).toBe(0);
  await blog.git("rm", "-r", ".obsidian");
  await blog.commit();
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringContaining(".obsidian/ is gone") });
});

test("an older site is read as before until it names the engine, and then stays a vault", async () => {
  const { since } = obsidian;
  obsidian.since = RULES_VERSION + 1;
  onTestFinished(() => {
    obsidian.since = since;
  });
  const site = await serveFiles({ ...VAULT, "money.md": "Text." });
  expect(site.report).toMatch(/Inkhook can now read Obsidian .*set engine = "obsidian"/);
  await site.http.get("/money/").expect(200);
  for (const files of [NAMED, { "inkhook.toml": "" }]) {
    await site.change(files);
    await site.http.get("/money/").expect(410);
  }
});

test("inkhook new writes a note that is published", async () => {
  const root = writeFiles(tempFolder(), { ...VAULT, "Blog/Old.md": marked() });
  const { path, text } = await composePost(root, { title: "Tea", isDraft: false }, () => {});
  expect([path, text]).toEqual([join(root, "Blog/tea.md"), expect.stringContaining("\npublish: true\n")]);
});
