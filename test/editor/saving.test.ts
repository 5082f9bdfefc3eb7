import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { EDITOR_ON, siteWithEditor } from "../helpers/editor.js";
import { post } from "../helpers/files.js";
import { phonePhoto } from "../helpers/pictures.js";
import { feedItems, makeSite, serve } from "../helpers/site.js";

const TEA = "posts/2020-01-02-tea.md";
const TEA_URL = "/2020/01/02/tea/";
const TEA_TEXT = post("title: Tea\ntags: [drinks]", "One.\n\nTwo.\n\nThree.\n");
const bytesAt = ({ site }, path) =>
  execFileSync("git", ["--git-dir", join(site.root, "repo.git"), "show", `HEAD:${path}`]);

test("a post is drafted, shared, published, edited, unpublished, deleted and restored", async () => {
  const editor = await siteWithEditor({ [TEA]: TEA_TEXT });
  const { server, save, git, open } = editor;
  const draft = await save("post", { title: "Milk & honey", body: "Sweet.", tags: "a, b c", share: "1", do: "draft" });
  const { path } = draft.form.fields;
  expect(draft.said).toContain("Saved as a draft.");
  expect(path).toMatch(/^posts\/\d{4}-\d\d-\d\d-milk-honey\.md$/);
  expect(await editor.file(path)).not.toContain("date");
  expect(await feedItems(server)).toHaveLength(1);
  expect((await server.get(/http\S+\/-\/draft\/\w+\//.exec(draft.said)[0])).text).toContain("Sweet.");
  expect((await open("/-/admin/write?show=drafts")).said).toMatch(/Drafts \(1\).*Milk & honey Draft/);

  const published = await save(draft, { do: "publish" });
  expect(published.said).toContain("Published. View it");
  const [item] = await feedItems(server);
  expect(item).toMatchObject({ title: "Milk & honey", tags: ["a", "b c"] });
  expect(Date.now() - Date.parse(item.date_published)).toBeLessThan(120_000);
  expect(await git("log", "-1", "--format=%an: %s")).toBe('phone: Publish "Milk & honey"');

  const moved = await save(published, { body: "Sweeter.", slug: "Honey!", do: "save" });
  const [changed] = await feedItems(server);
  expect(changed).toMatchObject({
    id: item.id,
    url: expect.stringMatching(/\/honey\/$/),
    content_html: "<p>Sweeter.</p>\n",
  });
  expect((await server.get(item.url)).status).toBe(301);
  expect((await open("/-/admin/write?q=sweeter")).said).toMatch(/Milk & honey(?!.*Tea)/);

  expect((await save(moved, { do: "draft" })).said).toContain("Unpublished.");
  expect(await feedItems(server)).toHaveLength(1);
  const question = await open(`delete?path=${path}`);
  for (const _ of [1, 2]) expect((await save(question, {})).said).toContain(`Deleted ${path}. Undo`);
  expect((await open("/-/admin/write?show=deleted")).said).toContain(path);
  expect((await save(`history?path=${path}`, {})).said).toContain("Restored. It is a draft.");

  const older = await open(`history?path=${path}&version=${published.form.fields.hash}`);
  expect(older.text).toMatch(/<del[^>]*>Sweeter\.<\/del><ins[^>]*>Sweet\.<\/ins>/);
  expect(older.said).toContain("It will be a draft.");
  const restored = await save(older, {});
  expect(await feedItems(server)).toHaveLength(1);
  await save(restored, { do: "publish" });
  expect((await feedItems(server))[0]).toEqual(item);
  expect((await editor.site.cli("rollback")).status).toBe(0);
  expect(await feedItems(server)).toHaveLength(1);

  const held = await editor.edit(TEA);
  expect(held.said).toContain("The site is rolled back");
  const warned = await editor.send(held, { title: "Green tea", do: "save" });
  expect(warned).toMatchObject({ status: 409, form: { fields: { title: "Green tea" } } });
  await save(warned, { endsRollback: "1", do: "save" });
  expect((await feedItems(server)).map(({ title }) => title)).toEqual(["Milk & honey", "Green tea"]);
});

test("an edit changes only what was edited, and a date schedules", async () => {
  const path = "posts/cafe\u0301.md";
  const text =
    "\uFEFF---\r\n# Mine\r\nTitle:   'Old'  # why\r\ndate: 5 May 2019 10:11:12\r\nodd: {a: 1}\r\ntags: a,b\r\n---\r\n\r\nOne\r\n\r\nTwo";
  const editor = await siteWithEditor({ [path]: text, "inkhook.toml": `timezone = "Asia/Tokyo"\n${EDITOR_ON}` });
  const page = await editor.edit(path.normalize());
  expect(page.form.fields).toMatchObject({ title: "Old", date: "2019-05-05T10:11", tags: "a, b", body: "One\n\nTwo" });
  await editor.save(page, { do: "save" });
  expect(await editor.commits()).toBe(1);

  const retitled = await editor.save(page, { title: "It's new", do: "save" });
  expect(bytesAt(editor, path).toString()).toBe(text.replace("'Old'", "'It''s new'"));
  expect((await editor.save(retitled, { date: "2099-01-02T03:04", do: "save" })).said).toContain(
    "Scheduled for 2099-01-02 03:04.",
  );
  expect(await editor.file(path)).toContain("date: 2099-01-02T03:04:00+09:00\r\n");
  expect(await feedItems(editor.server)).toEqual([]);

  const scheduled = await editor.edit(path.normalize());
  for (const _ of [1, 2]) await editor.save(scheduled, { date: "", do: "save" });
  expect(await feedItems(editor.server)).toHaveLength(1);
  expect([await editor.commits(), await editor.paths()]).toEqual([4, ["inkhook.toml", path]]);
});

test("nothing typed is lost to a refusal, or to a change, a rename or a deletion from a laptop", async () => {
  const editor = await siteWithEditor({ [TEA]: TEA_TEXT });
  const { save, send, fromLaptop } = editor;
  const page = await editor.edit(TEA);
  const broken = "One.\n\n<<<<<<< HEAD\nsecret-words\n=======\nb\n>>>>>>> other\n";
  const refused = await send(page, { body: broken, do: "save" });
  expect(refused).toMatchObject({ status: 400, form: { fields: { body: broken, hash: page.form.fields.hash } } });
  expect(refused.said).toContain("Line 3: this line is left from a merge conflict");
  expect(await editor.git("cat-file", "--batch-all-objects", "--batch")).not.toContain("secret-words");
  expect(readdirSync(join(editor.site.root, "cache", "edits"))).toEqual([]);

  const renamed = "posts/2020-01-02-chai.md";
  editor.blog.move(TEA, renamed);
  await editor.blog.publish({});
  await fromLaptop({ [renamed]: TEA_TEXT.replace("Three", "Drei").replace("drinks", "hot") });
  const merged = await save(page, { title: "Chai", body: "Eins.\n\nTwo.\n\nThree.", do: "save" });
  expect(merged.form.fields).toMatchObject({
    path: renamed,
    title: "Chai",
    tags: "hot",
    body: "Eins.\n\nTwo.\n\nDrei.\n",
  });

  await fromLaptop({ [renamed]: post("title: Theirs\ntags: [cold]", "Eins.\n\nZwei.\n\nDrei.\n") });
  const both = await send(merged, { title: "Mine", body: "Eins.\n\nDeux.\n\nDrei.", do: "save" });
  expect(both).toMatchObject({ status: 409, form: { fields: { title: "Mine", tags: "cold" } } });
  expect(both.form.fields.body).toContain("<<<<<<< yours\nDeux.\n=======\nZwei.\n>>>>>>> saved meanwhile");
  expect(both.said).toContain("The other change made it:Theirs");
  expect((await send(both, { do: "save" })).status).toBe(400);
  const resolved = await save(both, { body: "Settled.", do: "save" });

  await fromLaptop({ [renamed]: null });
  const orphan = await send(resolved, { body: "Too late.", do: "save" });
  expect(orphan).toMatchObject({ status: 404, form: { fields: { path: renamed, body: "Too late." } } });
  await save(orphan, { do: "save" });
  expect(await feedItems(editor.server)).toMatchObject([
    { title: "Mine", content_html: "<p>Too late.</p>\n", url: expect.stringContaining("/2020/01/02/chai/") },
  ]);
});

test("nothing changes its state, its tags or its address unless that was asked for", async () => {
  const fixed =
    'title: Fixed\npermalink: /fixed/\ntags: ["你好，世界", "a, b"]\ndate: 2020-01-01\npublishDate: 2099-01-01';
  const editor = await siteWithEditor({
    "inkhook.toml": `languages = ["de"]\n${EDITOR_ON}`,
    "posts/fixed.md": post(fixed),
    "drafts/trip/index.md": post("title: Trip", "[Map](map.txt)"),
    "drafts/trip/index.de.md": post("title: Reise", "[Karte](map.txt)"),
    "drafts/trip/map.txt": "Map",
    "drafts/gone.md": post("title: Gone"),
  });
  const { edit, save, send } = editor;
  const page = await edit("posts/fixed.md");
  for (const slug of ["other", "!!!"]) expect((await send(page, { slug, do: "save" })).status).toBe(400);
  const now = await save(page, { tags: `${page.form.fields.tags}、c`, date: "", do: "save" });
  expect(await feedItems(editor.server)).toMatchObject([{ tags: ["你好，世界", "a, b", "c"] }]);
  await editor.fromLaptop({ "posts/fixed.md": post("title: Theirs"), "drafts/gone.md": post("title: Gone!") });
  expect((await send(now, { title: "Mine", do: "draft" })).text).toContain('value="draft" class="main">Unpublish');

  const stale = await edit("drafts/trip/index.md");
  const { path } = (await save(stale, { do: "publish" })).form.fields;
  expect((await send(stale, { body: "Unfinished.", do: "draft" })).said).toContain(
    "this draft was published meanwhile",
  );
  const translation = await save(await edit("drafts/trip/index.de.md"), { do: "publish" });
  expect(translation.form.fields.path).toBe(path.replace(".md", ".de.md"));
  expect(translation.said).toMatch(/Published(?!.*Warning)/);
  expect((await save(`history?path=${path}&version=${stale.form.fields.hash}`, {})).said).toContain("It is a draft.");

  const whole = await edit("drafts/gone.md", "&whole=1");
  await editor.fromLaptop({ "drafts/gone.md": null });
  expect((await save(await send(whole, { do: "save" }), { do: "save" })).said).toContain("Saved as a draft.");
});

test("with two workers, a double tap makes one post, and saves and pushes at one moment all land", async () => {
  const editor = await siteWithEditor({ [TEA]: TEA_TEXT }, "--workers", "2");
  const { save, open, blog } = editor;
  const page = await open("post");
  const typed = { title: "Twice", body: "Once.", do: "publish" };
  await Promise.all([1, 2, 3].map(() => save(page, typed)));
  expect(await editor.commits()).toBe(2);
  await save(page, { ...typed, body: "Once, and then more." });
  await save(page, { title: "Another", body: "After the Back button.", do: "publish" });

  async function pushFromLaptop() {
    await blog.commit({ "posts/2020-03-04-laptop.md": post("title: Laptop") });
    do await blog.git("pull", "-q", "--rebase", "origin", "main");
    while ((await blog.push()).status !== 0);
  }
  const same = [1, 2, 3, 4].map((number) => save("post", { title: "Same", body: `Number ${number}.`, do: "publish" }));
  await Promise.all([...same, pushFromLaptop()]);
  const items = await feedItems(editor.server);
  expect(items.map(({ title }) => title).sort()).toEqual([
    "Another",
    "Laptop",
    "Same",
    "Same",
    "Same",
    "Same",
    "Tea",
    "Twice",
  ]);
  expect(items.find(({ title }) => title === "Twice").content_html).toContain("and then more");
  await editor.git("fsck", "--strict");
});

test("a photo is scaled and loses its location before it is committed, under a sub-path", async () => {
  const settings = `url = "https://example.org/blog"\n[sections.notes]\n${EDITOR_ON}`;
  const editor = await siteWithEditor({
    "inkhook.toml": settings,
    "posts/trip/index.md": post("title: Trip\ndate: 2020-05-06"),
  });
  const { server, save, send, open } = editor;
  const large = await sharp(await phonePhoto())
    .resize(4000)
    .keepMetadata()
    .jpeg()
    .toBuffer();
  const heic = Buffer.from("\0\0\0\x18ftypheic\0\0\0\0mif1heic", "latin1");
  const files = { "../IMG 1.JPG": large, "b.heic": heic, "c.svg": "<svg/>", "d.jpg": large.subarray(0, 4000) };
  const partly = await send(await open("note"), {
    body: "A heron.",
    alt: "A [grey] bird",
    pictures: files,
    do: "draft",
  });
  expect(partly.status).toBe(400);
  expect(partly.said).toMatch(
    /b\.heic was not added, because HEIC.*c\.svg was not added.*d\.jpg was not added, because it is damaged/,
  );
  const [, upload] = /^A heron\.\n\n!\[A \\\[grey\\\] bird\]\((\/blog\/-\/micropub\/media\/\S+)\)\n$/.exec(
    partly.form.fields.body,
  );
  expect((await send(partly, { do: "preview" })).text).toContain(`src="${upload}"`);
  expect(await editor.commits()).toBe(1);

  await save(partly, { do: "draft" });
  const [, picture, note] = await editor.paths();
  expect([picture, note]).toEqual([
    expect.stringMatching(/^media\/\d{4}\/img-1-\w{16}\.jpg$/),
    expect.stringMatching(/^notes\/[\d-]+\.md$/),
  ]);
  const { width, height, exif } = await sharp(bytesAt(editor, picture)).metadata();
  expect({ width, height, exif }).toEqual({ width: 1600, height: 3200, exif: undefined });
  for (const url of [upload, `/blog/${picture}`]) expect((await server.get(url)).status).toBe(404);

  const draft = await editor.edit(note);
  const preview = await send(draft, { do: "preview" });
  const [, signed] = /<img[^>]* src="([^"]+)"/.exec(preview.text);
  expect(preview.headers.get("content-security-policy")).toMatch(/^sandbox allow-scripts;/);
  expect((await server.get(signed)).headers.get("content-type")).toBe("image/jpeg");
  expect((await server.get(signed.replace(/\/\d(\d{12})\//, "/9$1/"))).status).toBe(404);
  await save(draft, { do: "publish" });
  expect((await server.get(`/blog/${picture}`)).status).toBe(200);

  await save(await editor.edit("posts/trip/index.md"), { pictures: { "x.jpg": large }, do: "save" });
  const [, beside] = /!\[\]\(([^/]+)\)/.exec(await editor.file("posts/trip/index.md"));
  expect((await server.get(`/blog/2020/05/06/trip/${beside}`)).status).toBe(200);
});

test("a write key can neither read nor change anything but entries", async () => {
  const others = {
    "views/page.njk": "secret",
    "data/a.yaml": "a: secret",
    "README.md": "secret",
    "public/a.md": "secret",
  };
  const editor = await siteWithEditor({ [TEA]: TEA_TEXT, ...others });
  const page = await editor.edit(TEA, "&whole=1");
  for (const path of [...Object.keys(others), "inkhook.toml", "../config", "posts", ":(glob)**", "views/new.md"]) {
    for (const name of ["edit", "history", "delete"]) {
      const opened = await editor.open(`${name}?${new URLSearchParams({ path })}`);
      expect([name, path, opened.status]).toEqual([name, path, 404]);
    }
    const hash = await editor.git("rev-parse", `HEAD:${path}`).catch(() => "0");
    expect((await editor.send(page, { path, hash, body: "Mine", do: "save" })).status).toBe(404);
    const stolen = await editor.send(page, { hash, body: "Mine", do: "save" });
    expect([stolen.status, stolen.said.includes("secret")]).toEqual([409, false]);
    const restoring = { form: { ...page.form, action: `/-/admin/write/history?path=${TEA}` } };
    expect((await editor.send(restoring, { hash })).status).toBe(404);
  }
  expect(
    (await editor.send(await editor.open("post"), { title: "A", section: "../views", do: "publish" })).status,
  ).toBe(400);
  expect(await editor.commits()).toBe(1);
  expect((await editor.server.get(TEA_URL)).status).toBe(200);
});

test("a replica and a served folder say why they have no editor", async () => {
  const site = await makeSite();
  await site.blog.publish({ "inkhook.toml": EDITOR_ON, [TEA]: TEA_TEXT });
  const headers = { authorization: `Bearer ${await site.key("phone", "write")}` };
  for (const [reason, ...flags] of [
    ["is a replica", "--replica"],
    ["is served from a folder", "--tree", site.blog.folder],
  ]) {
    const server = await serve(site.root, flags);
    expect((await server.get("/-/admin/write/post", { headers })).text).toContain(reason);
    await server.stop();
  }
});
