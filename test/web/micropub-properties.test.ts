import fc from "fast-check";
import { mf2 } from "microformats-parser";
import { expect, test } from "vitest";
import { changesOf, propertiesOf } from "../../src/editor/micropub/entry.js";
import { applyUpdate, commandOfForm, commandOfJson } from "../../src/editor/micropub/request.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

const BLANK = { title: "", body: "", tags: [], date: "", slug: "", description: "", isDraft: false, isShared: false };
const SETTINGS = { timezone: "UTC" };
const resolve = (written) => new URL(written, "https://me.example/a/").href;

const created = (properties) => changesOf(new Map(), commandOfJson({ properties }).properties, SETTINGS);
const sourceOf = ({ values, fields = {}, path = "a.md" }) =>
  propertiesOf({ path, values: { ...BLANK, ...values }, fields }, { timezone: "UTC", resolve });

function updated(entry, changes) {
  const before = sourceOf(entry);
  const { update } = commandOfJson({ action: "update", url: "/a/", ...changes });
  const earlier = { path: entry.path ?? "a.md", body: entry.values.body ?? "", resolve };
  return changesOf(before, applyUpdate(before, update), SETTINGS, earlier);
}

test("no description or URL can break out of its place, and each comes back as it was sent", async () => {
  const pieces = [
    ..."[]()<>\\`*_~$^!&#{}%|a é\n",
    "{{ x }}",
    "{% x %}",
    "&amp;",
    "&#60;",
    "&copy",
    "<script>",
    "](",
    "</a>",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((all) => `a${all.join("")}z`);
  const samples = fc.sample(fc.tuple(text, text), { seed: 1, numRuns: 150 });
  const posts = samples.map(([alt, tail]) => {
    const url = `https://other.example/${tail}?${tail}`;
    return created({ "like-of": [url], content: ["Text"], photo: [{ value: url, alt }] });
  });
  const { entries, errors } = await read(
    Object.fromEntries(posts.map(({ values }, at) => [`posts/2020-01-01-n${at}.md`, post("title: A", values.body)])),
  );
  expect(errors).toEqual([]);
  for (const [at, [typed]] of samples.entries()) {
    const source = sourceOf(posts[at]);
    const [url] = source.get("like-of");
    const alt = typed.replace(/[ \n]+/g, " ");
    expect(posts[at].values.body).not.toMatch(/\{[{%]/);
    expect([source.get("content"), source.get("photo")]).toEqual([["Text"], [{ value: url, alt }]]);

    const { html } = entries.find(({ path }) => path.endsWith(`-n${at}.md`));
    expect(html.match(/<\w+/g), html).toEqual(["<p", "<a", "<p", "<p", "<img"]);
    const page = `<div class="h-entry">${html.replace("<img", '<img class="u-photo"')}</div>`;
    const { properties } = mf2(page, { baseUrl: "https://me.example/" }).items[0];
    expect([properties["like-of"], properties.photo[0].alt]).toEqual([[url], alt]);
  }
});

test("other properties stay under one key, and commands and tokens are not stored", () => {
  const form = new URLSearchParams(
    "content=A&layout=x&permalink=/x/&draft=1&constructor=c&__proto__=p&access_token=t&mp-syndicate-to=s&url=u&name=",
  );
  expect(changesOf(new Map(), commandOfForm(form).properties, SETTINGS)).toEqual({
    values: { body: "A\n" },
    fields: { micropub: { layout: ["x"], permalink: ["/x/"], draft: ["1"], constructor: ["c"] } },
  });
  expect(created({ place: [{ a: null, b: [null, 1], access_token: "t" }] }).fields).toEqual({
    micropub: { place: [{ b: [1] }] },
  });
});

test("front matter in the style of mail headers holds the other properties as JSON", () => {
  const properties = new Map([["location", ["geo:1,2"]]]);
  const { fields } = changesOf(new Map(), properties, { ...SETTINGS, writing: { syntax: "headers" } });
  expect(fields).toEqual({ micropub: '{"location":["geo:1,2"]}' });
  const source = sourceOf({ fields: { Micropub: fields.micropub, Unlisted: "true" } });
  expect([source.get("location"), source.get("visibility")]).toEqual([["geo:1,2"], ["unlisted"]]);
});

test("a form's photo descriptions, nested citations and people are understood", () => {
  const form = new URLSearchParams("photo[]=https://a.example/1&photo[]=https://a.example/2&mp-photo-alt[]=One");
  expect(changesOf(new Map(), commandOfForm(form).properties, SETTINGS).values.body).toBe(
    "![One](<https://a.example/1>)\n![](<https://a.example/2>)\n",
  );
  const { values } = created({
    "in-reply-to": [{ type: ["h-cite"], properties: { name: ["Post"], url: ["https://a.example/post/"] } }],
    category: ["a", { type: ["h-card"], properties: { name: ["Ada"] } }, "a"],
  });
  expect(values).toEqual({
    body: '<p>↪ <a class="u-in-reply-to" href="https://a.example/post/">a.example/post</a></p>\n',
    tags: ["a", "Ada"],
  });
});

test("an update writes only what it changes", () => {
  const values = { title: "A", body: "Text\n\n![own](a.png)\n\n![](</1.jpg>)\n![Two](<2.jpg>)\n", tags: ["x"] };
  const entry = { values: { ...values, isDraft: true }, fields: { micropub: { mood: ["calm"] }, unlisted: true } };
  expect(updated(entry, { replace: Object.fromEntries(sourceOf(entry)) })).toEqual({ values: {}, fields: {} });
  expect(updated(entry, { add: { category: ["x", "y"] } })).toEqual({ values: { tags: ["x", "y"] }, fields: {} });
  expect(updated(entry, { delete: ["post-status"] }).values).toEqual({});
  expect(updated(entry, { delete: ["mood", "visibility"] }).fields).toStrictEqual({
    unlisted: undefined,
    micropub: undefined,
  });
  expect(updated(entry, { replace: { content: ["New"] } }).values.body).toBe("New\n\n![](</1.jpg>)\n![Two](<2.jpg>)\n");
  expect(updated(entry, { delete: { photo: ["https://me.example/a/2.jpg"] } }).values.body).toBe(
    "Text\n\n![own](a.png)\n\n![](</1.jpg>)\n",
  );
});

test("HTML stays HTML, and a file in another format gets no Markdown", () => {
  const { values } = created({ content: [{ html: "<b>a</b> *b*\r\n\r\n    {{ c }}" }] });
  expect(sourceOf({ values }).get("content")).toEqual([{ html: "<b>a</b> *b*\n    &#123;{ c }}" }]);
  const mixed = "<div>\n\n*a*\n\n</div>";
  expect(sourceOf({ values: { body: mixed } }).get("content")).toEqual([mixed]);

  const page = { path: "a.html", values: { body: "<p>a</p>\n" } };
  expect(sourceOf(page).get("content")).toEqual([{ html: "<p>a</p>\n" }]);
  expect(updated(page, { replace: { content: [{ html: "<p>b</p>" }] } }).values).toEqual({ body: "<p>b</p>" });
  expect(() => updated(page, { add: { photo: ["https://a.example/1"] } })).toThrow("not in Markdown");
});

test("what goes into front matter is limited in size", () => {
  const long = "a".repeat(65 * 1024);
  for (const name of ["other", "summary", "category"]) expect(() => created({ [name]: [long] })).toThrow("64 KB");
  expect(() => created({ category: Array(1001).fill("a") })).toThrow("1000 values");
  expect(created({ content: [long] }).values.body).toBe(`${long}\n`);
});

test("numbered fields, and the other spellings of the slug, are understood", () => {
  const form = new URLSearchParams(
    "category[1]=b&category[0]=a&photo[0]=https://a.example/1&photo[1]=https://a.example/2&mp-photo-alt[1]=Two&slug=s&content[html]=A",
  );
  expect(changesOf(new Map(), commandOfForm(form).properties, SETTINGS)).toEqual({
    values: {
      tags: ["a", "b"],
      slug: "s",
      body: "<div>\nA\n</div>\n\n![](<https://a.example/1>)\n![Two](<https://a.example/2>)\n",
    },
    fields: {},
  });
  for (const request of [
    { "mp-slug": "s" },
    { "mp-slug": ["s"] },
    { properties: { slug: ["s"] } },
    { "mp-slug": "other", properties: { slug: ["other"], "mp-slug": ["s"] } },
  ])
    expect([...commandOfJson(request).properties]).toEqual([["mp-slug", ["s"]]]);
});

test("a private post becomes public with its own status, and a plain draft stays one", () => {
  const visibility = (value) => ({ replace: { visibility: [value] } });
  const hidden = created({ visibility: ["private"] });
  expect(updated(hidden, visibility("public"))).toStrictEqual({
    values: { isDraft: false },
    fields: { micropub: undefined, unlisted: undefined },
  });
  expect(updated(hidden, visibility("unlisted"))).toEqual({ values: { isDraft: false }, fields: { unlisted: true } });
  expect(updated(hidden, { delete: ["visibility"] }).values).toEqual({});

  const draft = created({ visibility: ["private"], "post-status": ["draft"] });
  expect(updated(draft, visibility("public")).values).toEqual({ isDraft: true });
  expect(updated(draft, { replace: { "post-status": ["published"] } }).values).toEqual({});
  expect(updated(created({ "post-status": ["draft"] }), visibility("public")).values).toEqual({});

  const publishedInEditor = { ...hidden, values: {} };
  expect(sourceOf(publishedInEditor).has("visibility")).toBe(false);
  expect(updated(publishedInEditor, { replace: { "post-status": ["draft"] } }).fields).toStrictEqual({
    micropub: undefined,
  });
});

const withoutHtml = (content) =>
  changesOf(new Map(), new Map([["content", [content]]]), { ...SETTINGS, writing: { dropsHtml: true } }).values.body;

test.each([
  ['<p class="a" style="color: red">A <b id="b">bold</b> <u>word</u></p>', "A **bold** word"],
  ['<figure><img src="/a.png" width="9" alt="A"><figcaption>B</figcaption></figure>', "![A](/a.png)\n\nB"],
  ['<video><source src="https://a.example/v"></video><script>a</script>', "<https://a.example/v>"],
  ["<table><tr><td>a<td>b<tr><td>c<td>d</table>", "| a   | b   |\n| --- | --- |\n| c   | d   |"],
  ["<table><tr><td colspan=2>a<tr><td>b<td><p>c</table>", "a\n\nb\n\nc"],
  ["<dl><dt>a<dd>b</dl><a href=/c><p>c</p></a><li>d", "a\n\nb\n\nc\n\nd"],
  ["<ul><li>a</li>b</ul>", "- a\n- b"],
  ['<pre><code class="language-js"><b>a</b> &lt; b</code></pre>', "```js\na < b\n```"],
])("where raw HTML is left out, %s becomes Markdown", (html, markdown) => {
  expect(withoutHtml({ html })).toBe(`${markdown}\n`);
});

test("where raw HTML is left out, its blocks in a text are converted, and what would vanish is refused", () => {
  const code = "```\n<p>b</p>\n```";
  expect(withoutHtml(`*a*\n\n${code}\n\n<img src="/1.png" width="9"><img src="/2.png">\n\n<p>c</p>`)).toBe(
    `*a*\n\n${code}\n\n![](/1.png)![](/2.png)\n\nc\n`,
  );
  for (const content of [{ html: "<script>a</script>" }, "<canvas></canvas>"])
    expect(() => withoutHtml(content)).toThrow("leaves out raw HTML");
  expect(() => withoutHtml({ html: "<div>".repeat(10_001) })).toThrow("Send Markdown");
});

test.each([
  [{ content: "not a list" }, "must be an array"],
  [{ name: [["a"]] }, "must be text"],
  [{ photo: ["javascript:alert(1)"] }, "must be a URL"],
  [{ "bookmark-of": ["/a/"] }, "must be a URL"],
  [{ published: ["soon"] }, "must be a date"],
  [{ "post-status": ["pending"] }, "published, draft"],
  [{ visibility: ["friends"] }, "public, unlisted, private"],
  [Object.fromEntries(Array.from({ length: 51 }, (_, at) => [`p${at}`, [1]])), "up to 50 properties"],
  [{ deep: JSON.parse("[".repeat(20) + "]".repeat(20)) }, "nested"],
])("the properties %j are refused", (properties, message) => {
  expect(() => created(properties)).toThrow(message);
});
