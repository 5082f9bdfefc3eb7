import { describe, expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const render = (body, front = "", more = {}) => read({ "a.md": post(`title: T\n${front}`, body), ...more });
const formulas = (html) =>
  [...html.matchAll(/<math[^>]*>/g)].map(([tag]) => (tag.includes("block") ? "D" : "i")).join("");

test.each([
  ["The sum is $a+b$ here.", "The sum is a+b here."],
  ["So $E=mc^2$, $\\frac{\\alpha+1}{2}$ and $\\sqrt{x_{n+1}}$.", "So E = mc^2, (α+1)/2 and √(x_(n+1))."],
  ["Let\n\n$$\nx \\le y\n$$\n\nhold.", "Let x ≤ y hold."],
  ["Bad $\\nosuch$ maths.", "Bad $\\nosuch$ maths."],
  ["Claim.[^a] More.^[Inline.]\n\n[^a]: Aside.", "Claim. More."],
  [
    "[TOC]\n\n## Head\n\n![alt](https://example.org/a.png 'Caption')\n\n```\ncode\n```\n\n|a|\n|-|\n|b|\n\nProse.",
    "Prose.",
  ],
  ["<ruby>漢<rp>(</rp><rt>かん</rt><rp>)</rp>字<rt>じ</ruby>です", "漢字です"],
  ["<p><ruby>漢<rt>かん</rt></ruby>字\nです</p>", "漢字です"],
  ["A <script>let b</script>c<style>d{}</style> <svg><title>e</title></svg> f<wbr>g", "A c fg"],
  ['<video src="https://example.org/a.mp4">No video.</video>\n\nText {{< tweet 1 >}} here.', "Text here."],
  ["An unclosed <button> tag.\n\nNext.", "An unclosed Next."],
  ["<figure><figcaption>Cap</figcaption></figure>\n\nText.\n\n<!--more-->\n\nRest.", "Text."],
])("the summary of %j is %j", async (body, summary) => {
  expect((await render(body)).entry.summary).toBe(summary);
});

describe("the typographer", () => {
  const ON = { "inkhook.toml": "[markdown]\ntypographer = true" };
  test.each([
    [`"Tom's" 1--2 -- a---b`, "“Tom’s” 1–2 – a—b"],
    ["(c) (tm) +- 1..5 ../a wait... ???? a,,b --flag", "(c) (tm) +- 1..5 ../a wait... ???? a,,b --flag"],
    [
      `"<code>a "b" -- c's</code>" <kbd>'</kbd> \`"d"\``,
      "“<code>a &quot;b&quot; -- c's</code>” <kbd>'</kbd> <code>&quot;d&quot;</code>",
    ],
    ["www.example.org/a--b's", `<a href="http://www.example.org/a--b's">www.example.org/a--b's</a>`],
    ["<https://example.org/it's--x>", `<a href="https://example.org/it's--x">https://example.org/it's--x</a>`],
  ])("makes %j into %j", async (body, html) => {
    expect((await render(body, "", ON)).entry.html).toBe(`<p>${html}</p>\n`);
  });

  test("sets titles and descriptions too, but not their code, and moves no address", async () => {
    const files = { "posts/2020-01-01-a.md": post(`title: Tom's "day" -- *a* & \`ls --all 'b'\`\ndescription: It's`) };
    const permalink = 'permalink = "/:title_slug/"\n';
    const { entry } = await read({ ...files, "inkhook.toml": permalink + ON["inkhook.toml"] });
    const plain = (await read({ ...files, "inkhook.toml": permalink })).entry;
    expect([entry.title, entry.description]).toEqual(["Tom’s “day” – *a* & `ls --all 'b'`", "It’s"]);
    expect([plain.description, plain.url]).toEqual(["It's", entry.url]);
  });
});

test.each([
  ["Lunch is $$ and dinner is $$$ here.", "", ""],
  ["It is $$ or $$, and $$$$ at most. Rated $$/$$$.", "", ""],
  ["The PID is $$. Print it with echo $$", "", ""],
  ["$$ is cheap and so is $$", "", ""],
  ["So $$ a + b $$ and $$x$$ and $$ f(x) $$.", "", "DDD"],
  ["Let \\(a_1\\) and \\\\(b\\\\) and \\[c\\] hold.", "math: true", "iiD"],
  ["Then\n\\[\na \\\\[2pt]\n= b\n+ c\n\\]\nholds.", "math: true", "D"],
  ["Let \\(a\\) hold, `\\(b\\)`.", "mathjax: true", "i"],
  ["Escaped \\(a\\) and \\[1\\].", "", ""],
])("%j with %j has the formulas %j", async (body, front, kinds) => {
  const { entry, warnings } = await render(body, front);
  expect([formulas(entry.html), ...warnings]).toEqual([kinds]);
  if (body.includes("$") && !kinds) expect(entry.html).toBe(`<p>${body}</p>\n`);
});

test.each([
  ["md", "x\n\n## Step\n\n## Step\n\n## Step 1\n\n## A {#step}\n\n## B {#step}\n\n<a id='step-1'></a>"],
  ["md", "A[^a][^a] B[^b]\n\n## fn1\n\n## fnref2\n\n## x {#fn-note-1}\n\n[^a]: a\n[^b]: b\n\n    ## fn1"],
  ["md", "A[^a]\n\n## Top\n\n<!--more-->\n\n## More\n\n[^a]: a"],
  ["md", "A note.[^a]\n\n## Same\n\n[^a]: a"],
  ["html", '<p>x</p><h2>A</h2><h2 id="a">B</h2><h2 id="a">C</h2><p id="a-1">y</p>'],
  ["textile", "A[1] B[1]\n\nfn1. Note\n\nh2. fn1"],
])("no id stands twice in a page of %s bodies like %j, and links find their ids", async (extension, body) => {
  const site = await serveFiles({
    [`posts/2020-01-01-a.${extension}`]: post("toc: true", body),
    [`posts/2020-01-01-b.${extension}`]: post("tags: x", `${body} `),
  });
  for (const path of ["/", "/2020/01/01/a/"]) {
    const page = await site.text(path);
    const ids = [...page.matchAll(/ id=["']([^"']*)/g)].map(([, id]) => id);
    expect(ids).toEqual([...new Set(ids)]);
    expect(ids).toEqual(expect.arrayContaining([...page.matchAll(/href="#([^"]*)/g)].map(([, id]) => id)));
  }
});

test.each([
  ["images: [b.png, c.png]", "posts/b.png", "/posts/b.png"],
  ["images:\n  - img/b.png", "static/img/b.png", "/img/b.png"],
])("%j gives the preview picture", async (front, file, url) => {
  const site = await serveFiles({ "posts/2020-01-01-a.md": post(front), [file]: await picture(9, 9).png().toBuffer() });
  expect(await site.text("/2020/01/01/a/")).toContain(`"og:image" content="${site.url}${url}"`);
  await site.http.get(url).expect(200);
});

test.each([
  ['js title="a <b>.js" {2,4-9}', "a &lt;b&gt;.js", "bde"],
  ["js{1}", undefined, "a"],
  ['js {hl_lines=[1,"3-4"] title="a 2.js"}', "a 2.js", "acd"],
  ["js,hl_lines=1 3,name=a.js", "a.js", "ac"],
  ['js hl_lines="2 3"', undefined, "bc"],
  ["title=notes.txt", "notes.txt", ""],
])("a fence with %j has the title %j and the marked lines %j", async (info, title, lines) => {
  const { html } = (await render(`\`\`\`${info}\na /*\nb\nc */\nd\ne\n\`\`\``)).entry;
  const marks = [...html.matchAll(/<mark class="line">(.*?)\n<\/mark>/g)].map(([, line]) => line);
  expect(/<figure class="code"><figcaption>(.*?)<\/figcaption><pre/.exec(html)?.[1]).toBe(title);
  expect(marks.map((line) => line.replace(/<[^>]*>/g, "")[0]).join("")).toBe(lines);
  for (const line of marks) expect(line.split("<span").length).toBe(line.split("</span>").length);
  expect(html.replace(/<figcaption>.*?<\/figcaption>|<[^>]*>/g, "")).toBe("a /*\nb\nc */\nd\ne\n\n");
  expect(html.includes('class="language-')).toBe(info.startsWith("js"));
});

test("a lone picture's title is its caption, in pages and feeds, and the contents have a heading", async () => {
  const body =
    '[TOC]\n\n![a](https://example.org/a.png "A & <b>")\n\n## B\n\nIn ![b](https://example.org/b.png "B") text.';
  const site = await serveFiles({ "posts/2020-01-01-a.md": post("title: A", body) });
  for (const html of [
    await site.text("/2020/01/01/a/"),
    JSON.parse(await site.text("/feed.json")).items[0].content_html,
  ]) {
    expect(html.match(/<figure>.*/g)).toEqual([
      '<figure><img src="https://example.org/a.png" alt="a" loading="lazy"><figcaption>A &amp; &lt;b&gt;</figcaption></figure>',
    ]);
    expect(html).toContain('<h2 class="toc-title">Contents</h2>');
  }
});
