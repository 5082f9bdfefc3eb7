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

test.each([
  [{ content: "not a list" }, "must be an array"],
  [{ name: [["a"]] }, "must be text"],
  [{ photo: ["javascript:alert(1)"] }, "must be a URL"],
  [{ "bookmark-of": ["/a/"] }, "must be a URL"],
  [{ published: ["soon"] }, "must be a date"],
  [{ "post-status": ["pending"] }, "published, draft"],
  [{ visibility: ["friends"] }, "public, unlisted, private"],
  [{ deep: JSON.parse("[".repeat(20) + "]".repeat(20)) }, "nested"],
])("the properties %j are refused", (properties, message) => {
  expect(() => created(properties)).toThrow(message);
});
