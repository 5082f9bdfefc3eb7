import { mf2 } from "microformats-parser";
import sharp from "sharp";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { indieAuthApp } from "../helpers/indieauth.js";
import { EDITOR, micropubClient, micropubSite, multipart } from "../helpers/micropub.js";
import { phonePhoto, picture } from "../helpers/pictures.js";
import { must } from "../helpers/processes.js";

// Each test is a sequence on one site, because starting a site takes longer than a save.
// The numbers in the comments are those of the server tests at micropub.rocks.

const HOME = "https://me.example/blog/";
const BLOG = {
  "inkhook.toml": `url = "${HOME}"\n${EDITOR}[sections.notes]\ntitle = "Notes"\n`,
  "posts/old.md": post("# A comment\ndate: 2020-01-01\ntitle: 'Old'\nmood: calm\ntags: [a]"),
};
const INVALID = [400, "invalid_request"];
const NO_TOKEN = [401, "unauthorized"];
const NO_SCOPE = [401, "insufficient_scope"];

const entryIn = ({ text }) =>
  mf2(text, { baseUrl: HOME }).items.find(({ type }) => type.includes("h-entry")).properties;
const picturesIn = (page) =>
  [...entryIn(page).content[0].html.matchAll(/<img[^>]* src="([^"]*)"/g)].map(([, url]) => url);

test("posts are created, read back, updated, deleted and restored, on a site with a sub-path", async () => {
  const { client, visit, blog, lastCommit, server, key } = await micropubSite(BLOG);

  // 100, 101, 107, 800
  const form = "h=entry&content=First+n%C3%B6te&category[]=one&category[]=two";
  const note = await client.create(form);
  expect(note.startsWith(`${HOME}notes/`)).toBe(true);
  expect(entryIn(await visit(note))).toMatchObject({ content: [{ value: "First nöte" }], category: ["one", "two"] });
  expect(await client.create(form)).toBe(note);
  await lastCommit();
  expect(await blog.git("log", "-2", "--format=%an")).toBe("phone\nAuthor");

  const earlier = { GIT_COMMITTER_DATE: new Date(Date.now() - 360_000).toISOString() };
  await must("git", ["commit", "-q", "--amend", "--no-edit"], { cwd: blog.folder, env: earlier });
  await blog.git("push", "-q", "--force");
  expect(await client.create(form)).not.toBe(note);

  // 801, 802
  const inBody = await micropubClient(server).create(`content=Token+in+the+body&category=solo&access_token=${key}`);
  expect(await client.source(inBody)).toMatchObject({ content: ["Token in the body"], category: ["solo"] });
  expect(JSON.stringify(await lastCommit())).not.toContain(key);

  expect((await client.send(`content=Token+twice&access_token=${key}`)).status).toBe(201);

  // 200 to 206, 602, 603
  const properties = {
    name: ["An: article"],
    summary: ["In short"],
    content: [{ html: "<p>It is <b>bold</b>, not *starred*.</p>" }],
    category: ["one", "two words"],
    published: ["2017-05-31T12:03:36-07:00"],
    photo: [{ value: "https://pictures.example/a.jpg", alt: "A [red] sky" }, "https://pictures.example/b.jpg"],
    "in-reply-to": ["https://other.example/post?a=1&b=2"],
    checkin: [{ type: ["h-card"], properties: { name: ["Café"], latitude: [45.5], "postal-code": ["097"] } }],
    "mp-slug": ["chosen"],
  };
  const article = await client.create(properties);
  expect(article).toMatch(/\/chosen\/$/);
  const page = await visit(article);
  expect(page.text).toContain("<b>bold</b>, not *starred*.");
  expect(page.text).toContain('alt="A [red] sky"');
  expect(picturesIn(page)).toEqual(["https://pictures.example/a.jpg", "https://pictures.example/b.jpg"]);
  expect(entryIn(page)["in-reply-to"]).toEqual(properties["in-reply-to"]);
  const { "mp-slug": _, ...stored } = properties;
  expect((await client.query(`q=source&url=${article}`)).json).toMatchObject({ type: ["h-entry"], properties: stored });
  expect((await client.query(`q=source&url=${article}&properties[]=name&properties[]=summary`)).json).toEqual({
    properties: { name: ["An: article"], summary: ["In short"] },
  });

  expect((await client.query(`q=source&url=${article}&properties[0]=name`)).json).toEqual({
    properties: { name: ["An: article"] },
  });
  expect((await client.query("q=category")).json).toEqual({ categories: ["a", "one", "solo", "two", "two words"] });
  expect((await client.query("q=category&filter=TW&offset=1")).json).toEqual({ categories: ["two words"] });

  const bookmark = await client.create("bookmark-of=https://other.example/read");
  expect(entryIn(await visit(bookmark))["bookmark-of"]).toEqual(["https://other.example/read"]);

  // 400 to 405
  const changes = { replace: { content: ["New text"] }, add: { category: ["three"] }, delete: { category: ["one"] } };
  expect(await client.update(note, changes)).toBe(note);
  expect(entryIn(await visit(note))).toMatchObject({ content: [{ value: "New text" }], category: ["two", "three"] });
  await client.update(note, { delete: ["category"] });
  expect((await client.source(note)).category).toBeUndefined();
  const additions = [{ category: ["first"], syndication: ["a"] }, { syndication: ["b"] }];
  await Promise.all(additions.map((add) => client.update(bookmark, { add })));
  const { category, syndication } = await client.source(bookmark);
  expect([category, syndication.sort()]).toEqual([["first"], ["a", "b"]]);
  expect((await client.send({ action: "update", url: note, replace: "text" })).outcome).toEqual(INVALID);

  const old = `${HOME}${(await server.get("/archive/")).text.match(/href="\/blog\/([^"]*old\/)"/)[1]}`;
  expect((await client.source(old)).published[0]).toMatch(/^2020-01-01T/);
  await client.update(old, { add: { category: ["b"] } });
  expect(Object.values(await lastCommit())).toEqual([
    post("# A comment\ndate: 2020-01-01\ntitle: 'Old'\nmood: calm\ntags: [a, b]").trim(),
  ]);
  const moved = await client.update(old, { replace: { "mp-slug": ["new"] } });
  expect([moved, (await visit(old)).status]).toEqual([old.replace(/old\/$/, "new/"), 301]);

  // 500 to 503
  for (const encode of [(fields) => new URLSearchParams(fields), (fields) => fields]) {
    expect((await client.send(encode({ action: "delete", url: note }))).status).toBe(204);
    expect((await client.send(encode({ action: "delete", url: note }))).status).toBe(204);
    expect((await visit(note)).status).toBe(410);
    const gone = await client.query(`q=source&url=${note}`);
    expect([gone.outcome, gone.text.includes(".md")]).toEqual([INVALID, false]);
    expect((await client.send(encode({ action: "undelete", url: note }))).status).toBe(200);
    expect((await visit(note)).text).toContain("New text");
  }
});

test("pictures, drafts, scopes and a rollback", async () => {
  const { client, visit, server, site, key, lastCommit } = await micropubSite(BLOG);
  const bytesAt = async (url) => Buffer.from(await (await fetch(server.url + new URL(url).pathname)).arrayBuffer());

  // 700 to 702
  const uploads = [];
  for (const format of ["jpeg", "png", "gif"]) {
    const { status, location } = await client.upload(await picture(40, 30).toFormat(format).toBuffer());
    expect([status, (await visit(location)).headers.get("content-type")]).toEqual([201, `image/${format}`]);
    uploads.push(location);
  }
  expect((await client.upload(Buffer.from("<script></script>"))).outcome).toEqual(INVALID);
  const withUpload = await client.create({ photo: [{ value: uploads[0], alt: "Blue" }] });
  const [{ value: placed, alt }] = (await client.source(withUpload)).photo;
  expect([placed.includes("/-/micropub/"), alt, (await sharp(await bytesAt(placed)).metadata()).width]).toEqual([
    false,
    "Blue",
    40,
  ]);

  const redirect = await visit(uploads[0]);
  expect([redirect.status, redirect.headers.get("location")]).toEqual([302, new URL(placed).pathname]);
  await client.update(withUpload, { add: { photo: [uploads[0], uploads[1], { value: uploads[1], alt: "New" }] } });
  expect((await client.source(withUpload)).photo.map((photo) => photo.alt)).toEqual(["Blue", "New"]);
  await client.update(withUpload, { delete: { photo: [uploads[0]] } });
  expect((await client.source(withUpload)).photo).toMatchObject([{ alt: "New" }]);

  // 300, 301
  const small = await picture(20, 20).png().toBuffer();
  const form = multipart(["h", "entry"], ["content", "Two"], ["photo[]", await phonePhoto()], ["photo[1]", small]);
  const withFiles = await client.create(form);
  expect(await client.create(form)).toBe(withFiles);
  expect(picturesIn(await visit(withFiles))).toHaveLength(2);
  expect(Object.keys(await lastCommit())).toHaveLength(3);
  const [first, second] = (await client.source(withFiles)).photo;
  expect((await sharp(await bytesAt(first)).metadata()).exif).toBeUndefined();
  await client.update(withFiles, { delete: { photo: [first] } });
  expect((await client.source(withFiles)).photo).toEqual([second]);

  const app = await indieAuthApp(server.url, HOME, key);
  const clientWith = async (scope) => micropubClient(server, (await app.signIn(scope)).access_token);
  const drafter = await clientWith("draft");
  const draft = await drafter.create("name=Secret&content=Later&post-status=published");
  expect((await visit(draft)).status).toBe(404);
  expect((await client.send({ action: "delete", url: draft })).status).toBe(204);
  expect((await client.send({ action: "undelete", url: draft })).status).toBe(200);
  expect((await client.source(draft))["post-status"]).toEqual(["draft"]);
  expect(await drafter.create("name=Old&content=Its+slug+is+taken&published=2020-01-01T12:00:00Z")).toMatch(
    /\/old-\d\/$/,
  );
  const publish = { replace: { "post-status": ["published"] } };
  expect((await drafter.send({ action: "update", url: draft, ...publish })).outcome).toEqual(NO_SCOPE);

  const creator = await clientWith("create");
  expect((await creator.query(`q=source&url=${draft}`)).outcome).toEqual(NO_SCOPE);
  expect((await creator.source(withFiles)).content).toEqual(["Two"]);
  for (const action of ["delete", "undelete"])
    expect((await creator.send({ action, url: withFiles })).json).toMatchObject({ scope: action });
  const listed = async (app, more = "") => (await app.query(`q=source${more}`)).json.items.map((one) => one.properties);
  const [all, shown] = [await listed(client), await listed(creator)];
  expect(all).toContainEqual(expect.objectContaining({ url: [draft], content: ["Later"] }));
  expect(shown.map((one) => one["post-status"][0])).toEqual(["published", "published", "published"]);
  expect(await listed(creator, "&limit=1&offset=1")).toEqual([shown[1]]);

  for (const [hidden, replace] of [
    ["visibility=private", { visibility: ["public"] }],
    ["published=2999-01-01T00:00:00Z", { published: ["2021-01-01T00:00:00Z"] }],
  ]) {
    const url = await creator.create(`name=Hidden&${hidden}`);
    expect([(await visit(url)).status, (await creator.query(`q=source&url=${url}`)).outcome]).toEqual([404, NO_SCOPE]);
    const opened = await client.update(url, { replace });
    expect([(await visit(opened)).status, await client.update(url, { replace })]).toEqual([200, opened]);
  }
  const redated = await client.update(draft, { replace: { published: ["2022-02-02T00:00:00Z"] } });
  expect(redated).not.toBe(draft);
  expect((await visit(await client.update(draft, publish))).text).toContain("Later");
  expect(await client.update(draft, publish)).toBe(redated);
  expect((await client.send({ action: "delete", url: draft })).status).toBe(204);

  await site.cli("rollback");
  for (const request of ["content=During+a+rollback", { action: "delete", url: draft }]) {
    const { outcome, text } = await client.send(request);
    expect([outcome, text]).toEqual([[409, "conflict"], expect.stringContaining("To end the rollback, push")]);
  }
});

test.each([
  ["Jekyll", { "_config.yml": "title: Blog\n", "_posts/2020-01-01-a.md": post("title: A") }, /^_posts\/[\d-]{11}/],
  [
    "Hugo",
    { "hugo.toml": 'title = "Blog"\n', "content/posts/a.md": '+++\ntitle = "A"\ndate = 2020-01-01\n+++\nText.\n' },
    /^content\/posts\//,
  ],
])("a %s blog gets its files where it keeps them, and no template code", async (engine, files, place) => {
  const settings = `engine = "${engine.toLowerCase()}"\n${EDITOR}`;
  const { client, visit, lastCommit } = await micropubSite({ ...files, "inkhook.toml": settings });
  const { location: upload } = await client.upload(await picture(40, 30).png().toBuffer());
  const alt = "{{ site.title }} {% raw %} {{< x >}}";
  const properties = {
    content: ["A note"],
    category: ["two words"],
    "like-of": ["https://other.example/"],
    checkin: [{ type: ["h-card"], properties: { name: ["Café"] } }],
  };
  const url = await client.create({ ...properties, photo: [{ value: upload, alt }] });
  expect(Object.keys(await lastCommit()).find((path) => path.endsWith(".md"))).toMatch(place);
  const source = await client.source(url);
  expect(source).toMatchObject({ ...properties, photo: [{ alt }] });
  expect((await visit(source.photo[0].value)).headers.get("content-type")).toBe("image/png");
  expect((await visit(url)).text).toContain('alt="{{ site.title }} {% raw %} {{&lt; x &gt;}}"');

  expect(url).toContain("/a-note");
  expect((await visit(url)).text).toContain('href="https://other.example/"');
  for (const [sent, shown] of [
    [{ content: [{ html: '<p class="a">Some <em>HTML</em></p>' }] }, "Some <em>HTML</em>"],
    [{ "like-of": ["https://other.example/liked"] }, 'href="https://other.example/liked"'],
    [{ "bookmark-of": ["https://other.example/read"] }, 'href="https://other.example/read"'],
  ])
    expect((await visit(await client.create(sent))).text).toContain(shown);

  const draft = await client.update(url, { replace: { "post-status": ["draft"] } });
  expect((await visit(url)).status).not.toBe(200);
  expect((await client.source(draft))["post-status"]).toEqual(["draft"]);
  if (engine === "Jekyll")
    expect((await client.send({ properties: { content: ["{% include a.html %}"] } })).outcome).toEqual([
      403,
      "forbidden",
    ]);
});

test("a request without a proper token, or with a mistake, gets the error that the specification names", async () => {
  const blog = await serveFiles(BLOG);
  const server = {
    async get(path, options) {
      const response = await fetch(blog.url + path, options);
      return { status: response.status, headers: response.headers, text: await response.text() };
    },
  };
  const key = await blog.key("phone", ["write"]);
  const client = micropubClient(server, key);
  const stranger = micropubClient(server);

  // 600, 601
  expect((await client.query("q=config")).json).toMatchObject({ "media-endpoint": `${HOME}-/micropub/media` });
  expect((await client.query("q=syndicate-to")).json).toEqual({ "syndicate-to": [] });

  // 803 to 805
  const app = await indieAuthApp(blog.url, HOME, key);
  const profileOnly = micropubClient(server, (await app.signIn("profile")).access_token);
  expect((await stranger.send("content=A")).outcome).toEqual(NO_TOKEN);
  expect((await micropubClient(server, "wrong").send("content=A")).outcome).toEqual(NO_TOKEN);
  expect((await profileOnly.send("content=A")).outcome).toEqual(NO_SCOPE);
  expect((await profileOnly.upload(Buffer.from("A"))).outcome).toEqual(NO_SCOPE);
  expect((await profileOnly.query("q=config")).outcome).toEqual(NO_SCOPE);
  expect((await micropubClient(server, await blog.key("paster")).send("content=A")).outcome).toEqual(NO_SCOPE);
  expect((await client.send("content=A&access_token=other")).outcome).toEqual(INVALID);

  const signedIn = await blog.http.post("/-/admin/sign-in").type("form").send({ key });
  const cookie = signedIn.headers["set-cookie"][0].split(";")[0];
  for (const headers of [{ cookie }, { authorization: `Basic ${btoa(`:${key}`)}` }])
    expect((await stranger.request("/-/micropub?q=config", { headers })).outcome).toEqual(NO_TOKEN);
  expect((await stranger.query(`q=config&access_token=${key}`)).outcome).toEqual(NO_TOKEN);
  const tokenLast = multipart(["photo", Buffer.from("A")], ["access_token", key]);
  expect((await stranger.send(tokenLast)).json.error_description).toContain("before any file");

  for (const body of [
    "h=entry",
    "h=event&name=A",
    "action=update&url=/a/",
    "action=delete",
    "action=move&url=/a/",
    "content=A&mp-channel=none",
    [],
    { properties: { content: [{ html: "<p>&nbsp;</p><!-- a -->" }] } },
    { action: "update", url: "/a/" },
    { action: "delete", url: "https://other.example/blog/old/" },
    multipart(["video", Buffer.from("A")]),
  ])
    expect((await client.send(body)).outcome, JSON.stringify(body)).toEqual(INVALID);
  for (const query of ["", "q=constructor", "q=source&limit=-1", "q=source&url=http://"])
    expect((await client.query(query)).outcome, query).toEqual(INVALID);
  const asJson = { authorization: `Bearer ${key}`, "content-type": "application/json" };
  expect((await client.request("/-/micropub", { method: "POST", headers: asJson, body: "{" })).outcome).toEqual(
    INVALID,
  );
  expect((await client.send({ properties: { content: ["a".repeat(2 ** 20)] } })).status).toBe(413);
  // This site serves a folder, so it has no repository to commit to.
  expect((await client.send("content=A")).outcome).toEqual([503, "temporarily_unavailable"]);

  const preflight = await stranger.request("/-/micropub", { method: "OPTIONS" });
  expect([preflight.status, preflight.headers.get("access-control-allow-origin")]).toEqual([204, "*"]);
  expect(preflight.headers.get("access-control-allow-credentials")).toBeNull();
});
