import fc from "fast-check";
import { expect, test } from "vitest";
import { roleOf } from "../../src/content/layout.js";
import { stemFor } from "../../src/content/post-location.js";
import { createNunjucks } from "../../src/engines/tags/nunjucks.js";
import { findTemplateCode } from "../../src/engines/tags/template-code.js";
import { EDITOR_ON, siteWithEditor } from "../helpers/editor.js";
import { post } from "../helpers/files.js";
import { phonePhoto } from "../helpers/pictures.js";
import { feedItems } from "../helpers/site.js";

const OLD = post("title: Old\ndate: 2019-05-06", "Before {{ 1 }} after.\n");
const NOTE = post("date: 2018-01-02");
const DAY = String.raw`\d{4}-\d\d-\d\d`;

const BLOGS = {
  Jekyll: [
    { "_config.yml": "title: A", "_posts/2019-05-06-old.md": OLD },
    { path: `_posts/${DAY}-tea.md`, head: "published: false", media: "assets/images", runsCode: true },
  ],
  Hugo: [
    { "hugo.toml": 'title = "A"', "content/log/old.md": OLD, "content/notes/a.md": NOTE, "content/notes/b.md": NOTE },
    { path: "content/log/tea.md", head: "draft: true", media: "static/images" },
  ],
  Zola: [
    {
      "config.toml": 'base_url = "https://example.org"',
      "content/log/old.md": '+++\ntitle = "Old"\ndate = 2019-05-06\n+++\n',
    },
    { path: "content/log/tea.md", head: '[taxonomies]\ntags = ["hot"]', media: "static/images" },
  ],
  Hexo: [
    { "_config.yml": "title: A\nsource_dir: source", "source/_posts/old.md": OLD },
    { path: "source/_posts/tea.md", head: "published: false", media: "source/images", runsCode: true },
  ],
  Pelican: [
    { "pelicanconf.py": 'PATH = "words"', "words/old.md": "Title: Old\nDate: 2019-05-06\n\nOld" },
    { path: "words/tea.md", head: "Status: draft", media: "words/images" },
  ],
  Eleventy: [
    { ".eleventy.js": 'module.exports = () => ({ markdownTemplateEngine: "njk" });', "posts/old.md": OLD },
    { path: "posts/tea.md", head: "draft: true", media: "img", runsCode: true },
  ],
  Obsidian: [
    {
      ".obsidian/app.json": '{ "attachmentFolderPath": "Files" }',
      "Blog/Old.md": post("publish: true\ndate: 2019-05-06"),
    },
    { path: "Blog/tea.md", head: "publish: false", media: "Files" },
  ],
  Quartz: [
    { "quartz.config.yaml": "plugins: []", "content/log/old.md": OLD },
    { path: "content/log/tea.md", head: "draft: true", media: "content/attachments" },
  ],
};

test.for(Object.entries(BLOGS))("a post goes where %s keeps it, in its form", async ([, [files, expected]]) => {
  const editor = await siteWithEditor(files);
  const { server, save, send } = editor;
  const pictures = { "a.jpg": await phonePhoto() };
  const draft = await save("post", { title: "Tea", body: "Warm.", tags: "hot", pictures, do: "draft" });
  expect(draft.form.fields.path).toMatch(new RegExp(`^${expected.path}$`));
  expect(await editor.file(draft.form.fields.path)).toContain(expected.head);
  expect(await editor.paths()).toContainEqual(expect.stringMatching(new RegExp(`^${expected.media}/\\d{4}/a-`)));
  expect((await feedItems(server))[0].title).toBe("Old");

  const published = await save(draft, { slug: "chai", do: "publish" });
  expect(published.said).not.toContain("Warning");
  const [item] = await feedItems(server);
  expect(item).toMatchObject({ title: "Tea", tags: ["hot"], url: expect.stringContaining("chai") });
  expect((await server.get(new URL(/src="([^"]+)"/.exec(item.content_html)[1]).pathname)).status).toBe(200);

  const withCode = await send(published, { body: "One\n{{ 6 * 7 }}", do: "save" });
  expect(withCode.status).toBe(expected.runsCode ? 403 : 200);
  if (!expected.runsCode) return;
  expect(withCode.said).toContain("Line 2: this blog's engine could run {{ 6 * 7 }} as a template");
  expect((await send(published, { body: "{{ 6 * 7 }}", do: "preview" })).status).toBe(403);
  const old = await editor.edit(Object.keys(files)[1]);
  await save(old, { body: "Now {{ 1 }}, {% raw %}{{ 6 * 7 }}{% endraw %}.", do: "save" });
  expect((await feedItems(server))[1].content_html).toBe("<p>Now 1, {{ 6 * 7 }}.</p>\n");
});

test("a post that is published at once gets the mark that a vault needs", async () => {
  const editor = await siteWithEditor({ ".obsidian/app.json": "{}", "Money.md": "Private." });
  const { form } = await editor.save("post", { title: "Tea", body: "Warm.", do: "publish" });
  expect(await editor.file(form.fields.path)).toContain("\npublish: true\n");
  expect((await feedItems(editor.server)).map(({ title }) => title)).toEqual(["Tea"]);
});

test("a draft leaves its drafts folder, with its files, and a future date that would not hide a post is refused", async () => {
  const editor = await siteWithEditor({
    "_config.yml": "title: A\nsource_dir: source\npost_asset_folder: true\nfuture: true",
    "source/_posts/old.md": OLD,
    "source/_drafts/soon.md": post("title: Soon", "[Notes](notes.txt)"),
    "source/_drafts/soon/notes.txt": "Notes",
  });
  const page = await editor.edit("source/_drafts/soon.md");
  const early = await editor.send(page, { date: "2099-01-01T00:00", do: "publish" });
  expect([early.status, await editor.commits()]).toEqual([400, 1]);
  for (const _ of [1, 2]) expect((await editor.save(page, { do: "publish" })).said).not.toContain("Warning");
  expect((await editor.paths()).filter((path) => path.includes("soon"))).toEqual([
    "source/_posts/soon.md",
    "source/_posts/soon/notes.txt",
  ]);
  expect([(await feedItems(editor.server))[0].title, await editor.commits()]).toEqual(["Soon", 2]);
});

const PIECES = [
  "../",
  "/",
  "\\",
  ".",
  "-",
  "\n",
  "---",
  "\0",
  '"',
  "'",
  ": ",
  "#",
  " ",
  "index",
  "_",
  "views",
  ".git",
  "é",
  "猫",
  "😀",
  "\u202e",
  "draft: true",
  "*",
  "--all",
];
const hostile = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 3 })), {
    minLength: 1,
    maxLength: 90,
  })
  .map((parts) => parts.join(""));

test("any title or slug gives the name of a post", () => {
  const rules = {
    root: "",
    include: [],
    exclude: [],
    language: "en",
    languages: ["de"],
    sections: [],
    taxonomies: [],
    translatedShows: [],
  };
  const isPost = (title) => {
    const stem = stemFor(title);
    expect(stem).toMatch(/^[\p{L}\p{N}\p{M}][\p{L}\p{N}\p{M}-]*$/u);
    expect(Buffer.byteLength(`2020-01-02-${stem}-99.md`)).toBeLessThan(255);
    expect(roleOf(`posts/${stem}.md`, rules)).toMatchObject({
      place: { kind: "post", below: [], inDrafts: false, language: undefined },
    });
  };
  fc.assert(fc.property(hostile, isPost), { seed: 26, numRuns: 2000, examples: [["index"], ["𠮷".repeat(99)]] });
});

test("no title, slug, tag or file name breaks out of its place", async () => {
  const editor = await siteWithEditor({ "inkhook.toml": EDITOR_ON });
  const photo = await phonePhoto();
  const plain = (text) =>
    text
      .toWellFormed()
      .replace(/[\s\p{Cc}\ufffd,]/gu, "")
      .normalize();
  for (const [title, slug, tags, name] of fc.sample(fc.tuple(hostile, hostile, hostile, hostile), {
    seed: 26,
    numRuns: 8,
  })) {
    const { form } = await editor.save("post", {
      title,
      slug: `${slug}s`,
      tags,
      description: title,
      pictures: { [name]: photo },
      do: "publish",
    });
    const changed = (await editor.git("show", "--format=", "--name-status", "HEAD")).split("\n");
    expect(changed.at(-1)).toMatch(/^A\tposts\/[^/.]+\.md$/);
    expect(changed.slice(0, -1).filter((line) => !/^A\tmedia\/\d{4}\/[a-z0-9-]+\.jpg$/.test(line))).toEqual([]);
    expect((await editor.file(form.fields.path)).split("\n---\n")[0].match(/^\w+/gm)).toEqual([
      "title",
      "date",
      "slug",
      "description",
      "tags",
    ]);
    expect([form.fields.title, form.fields.tags].map(plain)).toEqual([title, tags].map(plain));
  }
});

test("Nunjucks runs nothing in a text in which no template code is found", () => {
  const pieces = [
    "{% raw %}",
    "{% endraw %}",
    "{%- endraw %}",
    "{% verbatim %}",
    "{{ run() }}",
    "{{",
    "}}",
    "{#",
    "#}",
    "{",
    "%}",
    '"',
    " ",
    "\n",
  ];
  let accepted = 0;
  const check = (parts) => {
    const text = parts.join("");
    if (findTemplateCode(text, "markdown", "nunjucks").length > 0) return true;
    accepted += Number(text.includes("run()"));
    let hasRun = false;
    createNunjucks({}).renderString(text, { run: () => (hasRun = true) }, () => {});
    return !hasRun;
  };
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 3 });
  const wrapped = fc
    .tuple(texts, texts, texts)
    .map(([before, inside, after]) => [...before, "{% raw %}", ...inside, "{% endraw %}", ...after]);
  fc.assert(fc.property(wrapped, check), { seed: 26, numRuns: 5000 });
  expect(accepted).toBeGreaterThan(50);
});

test("Liquid's raw blocks may hold anything, and its front matter is not run", () => {
  const text = "---\ntitle: Vue {{ a }}\n---\n{#a#} {% raw %}{% if a %}{{ b }}{% endif %}{% endraw %} {{ c }}";
  expect(findTemplateCode(text, "markdown", "liquid").map((code) => code.text)).toEqual(["{{ c }}"]);
});

test.for([
  ["a tag that a quote extends", '{{ "}} a {{" }}', '{{ "}} b {{" }}'],
  ["a raw block that is opened", "{% raw %}{{ a }}{% endraw %}", "{{ a }}"],
  ["a raw block in a comment", "", "{# {% raw %} #}{{ a }}{% endraw %}"],
  ["a raw block in a kramdown comment", "", "{::comment}{% raw %}{:/}{{ a }}{% endraw %}"],
  ["a raw block in Obsidian's comment", "", "%% {% raw %} %% {{ a }}{% endraw %}"],
  ["a tag in escapes", "", '---\npermalink: "\\x7b\\x7b a }}"\n---\n'],
  ["a tag that leaves the title", "---\ntitle: '{{ a }}'\n---\n", "{{ a }}"],
  ["a language that is switched on", "---\ndisableNunjucks: true\n---\n{{ a }}", "---\ntitle: A\n---\n{{ a }}"],
  ["a tag that leaves its code span", "`{{ a }}`", "{{ a }}"],
  ["a raw block that starts in code", "", "`{% raw %}` {{ a }} `{% endraw %}`"],
])("%s is new template code", ([, before, after]) => {
  const keysIn = (text) => findTemplateCode(text, "markdown", "nunjucks outside code").map(({ key }) => key);
  expect(keysIn(after).filter((key) => !keysIn(before).includes(key))).not.toEqual([]);
});
