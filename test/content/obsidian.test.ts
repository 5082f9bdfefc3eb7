import { expect, test } from "vitest";
import { openEditions } from "../../src/pages/edition.js";
import { postMessage } from "../../src/pages/mail/messages.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const VAULT = { "inkhook.toml": "[markdown]\nobsidian = true\n" };
const PNG = await picture(40, 20).png().toBuffer();
const page = (title, body, more = "") => post(`title: ${title}\n${more}`, body);
const TEA = page(
  "Green tea",
  [
    "Opening. ^start",
    "## How: to brew?\n\nSteep ![[cup.png]] as [[Milk]] says.[^1]\n\n### Water\n\nSoft.",
    "## Other\n\n- one ^item\n- two\n\n> Quoted\n\n^quote\n\n| a |\n| - |\n| b |\n^table",
    "[^1]: A footnote.",
  ].join("\n\n"),
);
const FILES = {
  ...VAULT,
  "pages/drinks/Green tea.md": TEA,
  "pages/Milk.md": page("Milk", "White."),
  "pages/Money.md": page("Money", "SECRET ![[bill.png]]", "draft: true"),
  "pages/Later.md": page("Later", "SECRET", "date: 2999-01-01\nslug: secret-address"),
  "files/cup.png": PNG,
  "files/bill.png": PNG,
  "files/Menu card.pdf": "%PDF",
  "files/Plan.canvas": "SECRET",
};
const rendered = async (body, files = FILES) => {
  const { entry, warnings, errors } = await read({ "pages/a.md": page("A", body), ...files });
  const own = (lines) => lines.filter((line) => line.startsWith("pages/a.md")).map((line) => line.slice(11));
  return {
    ...entry,
    html: entry?.html.replace(/\n| loading="lazy"| srcset="[^"]*"| sizes="[^"]*"/g, ""),
    warnings: own(warnings),
    errors: own(errors),
  };
};
const TEA_URL = "/drinks/green-tea/";
const link = (href, text) => `<p><a href="${href}">${text}</a></p>`;
const embedded = (html, fragment = "") =>
  `<blockquote class="note">${html}<p class="note-source"><a href="${TEA_URL}${fragment}">Green tea</a></p></blockquote>`;

test.each([
  ["[[green TEA]]", link(TEA_URL, "green TEA")],
  ["[[drinks/Green tea.md|a <cup>]]", link(TEA_URL, "a &lt;cup&gt;")],
  ["[[Green tea#How to brew]]", link(`${TEA_URL}#how-to-brew`, "Green tea &gt; How to brew")],
  ["[[Green tea#How to brew#Water|w]]", link(`${TEA_URL}#water`, "w")],
  ["[[Green tea#^start]]", link(`${TEA_URL}#%5Estart`, "Green tea")],
  ["[[Green tea#Green tea|t]]", link(TEA_URL, "t")],
  ["[t](Green%20tea.md#How%20to%20brew)", link(`${TEA_URL}#how-to-brew`, "t")],
  ["[[#My part]]\n\n## My part", `${link("/a/#my-part", "My part")}<h2 id="my-part">My part</h2>`],
  ["| a |\n| - |\n| [[Milk\\|m]] |", expect.stringContaining('<td><a href="/milk/">m</a></td>')],
  ["[[Money]] and [the *money*](Money.md)", "<p>Money and the <em>money</em></p>"],
  ["[[archive/|All]]", link("/archive/", "All")],
  ["[[Menu card.pdf]]", link("/files/Menu%20card.pdf", "Menu card.pdf")],
  ["![[Menu card.pdf#page=2]]", '<p class="attachment"><a href="/files/Menu%20card.pdf#page=2">Menu card.pdf</a></p>'],
  [
    "A ![[CUP.png#wide|A cup|30x15]]",
    expect.stringContaining('<img src="/files/cup.png" alt="A cup" width="30" height="15">'),
  ],
  ["A ![A cup|30](cup.png)", expect.stringContaining('<img src="/files/cup.png" alt="A cup" width="30">')],
  ["a ![[Green tea#^start]] b", `<p>a </p>${embedded("<p>Opening.</p>", "#%5Estart")}<p> b</p>`],
  ["![[Green tea#^item]]", embedded("<ul><li>one</li></ul>", "#%5Eitem")],
  ["![](Green%20tea.md#^quote)", embedded("<div><blockquote><p>Quoted</p></blockquote></div>", "#%5Equote")],
  ["![[Green tea#^table]]", expect.stringMatching(/^<blockquote class="note"><div><table.*<td>b<\/td><\/tr><\/tbody>/)],
  ["![[Green tea#Water]]", embedded("<h3>Water</h3><p>Soft.</p>", "#water")],
  [
    "![[Green tea#How to brew]]",
    expect.stringMatching(
      /src="\/files\/cup.png".*href="\/milk\/".*href="\/drinks\/green-tea\/#fn1".*Soft.<\/p><p class="note-source"/,
    ),
  ],
  ["One ^a\n\n![[#^a]]", '<p id="^a">One</p><blockquote class="note"><p>One</p></blockquote>'],
  ["- a ` b\n- c %%d%% `e`", "<ul><li>a ` b</li><li>c  <code>e</code></li></ul>"],
  [
    "| a | b |\n| - | - |\n%% c %%\n| ` | d %%e%% `f` |",
    expect.stringContaining("<td>`</td><td>d  <code>f</code></td>"),
  ],
  ["a\\%%b%% c %%d%%", "<p>a\\ c</p>"],
  ["%%\n```mermaid\n%% a\n```\nb\n%%\nc\n%% d %%\ne", "<p>ce</p>"],
  ["{% highlight text %}\n%%i\n{% endhighlight %}\n\nb", expect.stringMatching(/%%i.*<p>b<\/p>/)],
  ["- [/] a", expect.stringContaining("disabled checked> a")],
  ["[[Green-tea]]", link(TEA_URL, "Green-tea")],
  ["[[Menu card.pdf#page=3|m]]", link("/files/Menu%20card.pdf#page=3", "m")],
  ["[[#B#N|n]]\n\n## A\n### N\n## B\n### N", expect.stringContaining(link("/a/#n-1", "n"))],
  ["==Marked== a == b", "<p><mark>Marked</mark> a == b</p>"],
  ["a %%b%% c `%%d%%` \\%\\%", "<p>a  c <code>%%d%%</code> %%</p>"],
  ["a %%\n```\n%% b %%c%%", "<p>a  b</p>"],
  ["> a %% b\n> c %% d", "<blockquote><p>a  d</p></blockquote>"],
  [
    "`[[Milk]]` \\[[Milk]] [[1]](https://example.org) x^2",
    '<p><code>[[Milk]]</code> [[Milk]] <a href="https://example.org">[1]</a> x^2</p>',
  ],
  [
    "> [!bug] It *broke*\n> Badly.",
    '<blockquote class="alert alert-caution" data-callout="bug"><p class="alert-title"><strong>It <em>broke</em></strong></p><p>Badly.</p></blockquote>',
  ],
  [
    "> [!faq]-\n> > [!x|wide]+ Inner",
    '<details class="alert alert-warning" data-callout="faq"><summary class="alert-title"><strong>Faq</strong></summary><details class="alert alert-note" data-callout="x" open=""><summary class="alert-title"><strong>Inner</strong></summary></details></details>',
  ],
])("%j", async (body, html) => {
  expect(await rendered(body)).toMatchObject({ html, warnings: [], errors: [] });
});

test("tags in the text are the entry's tags, and a number, a link or code is none", async () => {
  const { labels, html } = await rendered("#tea, #über/kalt #1984 a#b `#c` [x #d](/) https://example.org/#e\n\n# F");
  expect(labels).toEqual(["tea", "über/kalt"]);
  expect(html).toContain('<a href="/tags/tea/" class="hashtag">#tea</a>,');
});

test("properties lose their comments and brackets, and a comment's lines still count", async () => {
  const properties = 'description: "A %%b%%"\nauthor: ["[[People/Ann]]"]\ntags: ["[[Big idea]]"]\nimage: "[[cup.png]]"';
  const { entry, warnings } = await read({ "pages/a.md": page("A", "%%\n\n%%\n\n[[Nowhere]]", properties), ...FILES });
  expect(entry).toMatchObject({
    description: "A",
    authors: ["Ann"],
    labels: ["Big idea"],
    links: { "cup.png": { href: "/files/cup.png" } },
  });
  expect(warnings).toEqual([expect.stringMatching(/^pages\/a.md:12: there is no note/)]);
});

test("of two files with one name, the one beside the note wins, and a private one is not replaced by a public one", async () => {
  const files = { ...VAULT, "pages/x/Milk.md": page("Far", ""), "pages/Milk.md": page("Near", "", "draft: true") };
  expect((await rendered("[[Milk]] [[x/Milk]]", files)).html).toBe('<p>Milk <a href="/x/milk/">Milk</a></p>');
});

test("what is missing or private is named at its line", async () => {
  const { html, warnings } = await rendered(
    "[[Nowhere]]\n\n![[Money]]\n\n![[Milk#Nothing]]\n\n![[Plan.canvas]]\n\n%% open",
  );
  expect(html).toBe("<p>Nowhere</p>");
  expect(warnings.map((line) => line.split(/[,;]/)[0]).sort()).toEqual([
    "11: Plan.canvas is not published",
    "13: this %% is never closed",
    "5: there is no note Nowhere",
    "7: Money is not published",
    "9: Milk#Nothing names a heading or a block that does not exist",
  ]);
});

test("loops and blow-ups are refused, and two notes may embed parts of each other", async () => {
  const other = (body) => ({ ...VAULT, "pages/b.md": page("B", body) });
  expect((await rendered("![[b]]", other("![[a]]"))).errors).toEqual([
    expect.stringContaining("5: these notes embed each other without end: pages/a.md, pages/b.md, pages/a.md"),
  ]);
  expect((await rendered("## H\n\n![[#H]]")).errors).toHaveLength(1);
  expect(await rendered("Mine ^m\n\n![[b#^t]]", other("Theirs ^t\n\n![[a#^m]]"))).toMatchObject({
    errors: [],
    html: expect.stringContaining("Theirs"),
  });
  const levels = [0, 1, 2, 3, 4, 5].map((level) => [`pages/n${level}.md`, page("N", `![[n${level + 1}]]\n`.repeat(9))]);
  expect((await rendered("![[n0]]", { ...VAULT, ...Object.fromEntries(levels) })).errors).toEqual([
    expect.stringContaining("over the limit of 500 notes"),
  ]);
});

test("an edit shows in every note that embeds it, and nothing private shows anywhere", async () => {
  const path = "posts/2020-01-02-a.md";
  const body = "Mine %%SECRET%% ![[Money]] ![[Later]] [[Later]] [[Plan.canvas]]\n\n![[Milk]]";
  const { http, change } = await serveFiles({ ...FILES, [path]: page("A", body) }, { url: "https://example.org/blog" });
  const shown = async () =>
    (
      await Promise.all(
        ["/2020/01/02/a/", "/feed.xml", "/feed.json", "/", "/search/?q=mine"].map((url) => http.get(`/blog${url}`)),
      )
    ).map(({ text }) => text);
  expect((await shown()).join()).not.toMatch(/secret/i);
  for (const url of ["/files/bill.png", "/files/Plan.canvas"]) expect((await http.get(`/blog${url}`)).status).toBe(404);

  await change({ "pages/Milk.md": page("Milk", "Creamy, in ![[cup.png]].") });
  const [html, , feed] = await shown();
  expect(html).toMatch(/Creamy, in .*src="\/blog\/files\/cup.png"/);
  expect(JSON.parse(feed).items[0].content_html).toContain('src="https://example.org/blog/files/cup.png"');
  await change({
    "pages/Milk.md": page("Milk", "Creamy.", "draft: true"),
    "pages/Money.md": page("Money", "Open now."),
  });
  expect((await shown()).map((text) => [text.includes("Creamy"), text.includes("Open now")]).slice(0, 3)).toEqual(
    Array(3).fill([false, true]),
  );
});

test("a mail has an embedded note with its picture, and neither it nor the summary has a private one", async () => {
  const body = "![[Money]] ![[Later]] [[Later]] %%SECRET%%\n\n![[Green tea#How to brew]]";
  const { publisher } = await serveFiles({ ...FILES, "posts/2020-01-02-a.md": post("tags: []", body) });
  const edition = openEditions(publisher.index, { url: "https://example.org" }).live();
  const entry = edition.catalog.entryNear("/2020/01/02/a/");
  const mail = postMessage(edition, entry, "1".repeat(32));
  expect(mail.html).toMatch(/Steep.*src="https:\/\/example.org\/files\/cup.png"/s);
  expect(JSON.stringify([mail, entry.title, entry.description, entry.summary])).not.toMatch(/secret/i);
});

test("a blog with .obsidian/ reads the syntax, and any other is told of it once for each kind", async () => {
  const body = "[[Green tea]] [[Milk]]\n\n![[cup.png]]\n\n%%A secret%%\n\n> [!note] Title\n";
  const blog = { "posts/2020-01-02-b.md": page("B", ""), "inkhook.toml": "" };
  expect((await rendered(body, blog)).warnings.map((line) => line.split(" looks like")[0]).sort()).toEqual([
    "11: [!note] Title",
    "5: [[Green tea]]",
    "7: ![[cup.png]]",
    "9: %%…%%",
  ]);
  expect((await rendered("%%A secret%%", { ...blog, ".obsidian/app.json": "{}" })).html).toBe("");
  const prose =
    "[[nodiscard]] [[bin]] [[ -f x ]] [[1, 2]] a[[B c]] `[[B c]]` 5%% or 6%% [[A b]](/) %%s\n\n> [!NOTE]\n> A";
  expect((await rendered(prose, blog)).warnings).toEqual([]);
});
