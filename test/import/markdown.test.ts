import fc from "fast-check";
import { parse } from "parse5";
import { expect, test } from "vitest";
import { readDocuments } from "../../src/content/document.js";
import { fillMarkers } from "../../src/content/render/markers.js";
import { htmlToMarkdown } from "../../src/import/markdown/convert.js";
import { withParagraphs } from "../../src/import/wordpress/paragraphs.js";
import { withCaptions } from "../../src/pages/entries/finish.js";
import { escapeHtml } from "../../src/support/text.js";
import { wordsIn } from "../helpers/exports.js";

const markdownOf = (html) => htmlToMarkdown(html, (url) => url).trimEnd();

function rendered(markdown) {
  const bytes = Buffer.from(`---\ntitle: T\n---\n${markdown}\n`);
  const [{ html, info }] = readDocuments([
    { bytes, format: "markdown", dialect: { breaks: false, typographer: false } },
  ]);
  expect(info.isEntry).toBe(true);
  return withCaptions(fillMarkers(html, (slot, value) => (slot === "url" || slot === "src" ? escapeHtml(value) : "")));
}

test.each([
  ["<p>A <b>bold </b>and <em>snake_case</em> word</p>", "A **bold** and *snake_case* word"],
  ["<p><strong>Note:</strong>this, <b>a</b><b>b</b></p>", "<strong>Note:</strong>this, **ab**"],
  ['<p><a href="/a?b=1&amp;c=2" target="_blank" rel="noopener">x</a></p>', "[x](/a?b=1&c=2)"],
  ['<p><a href="/a" rel="sponsored">x</a> H<sub>2</sub>O</p>', '<a href="/a" rel="sponsored">x</a> H<sub>2</sub>O'],
  ["<p>See https://example.org/a_b_?c=1&amp;d=2.</p>", "See <https://example.org/a_b_?c=1&d=2>."],
  ["<p>$5 or $10, and $x$ {{ name }}</p>", "$5 or $10, and $x\\$ {\\{ name }}"],
  ['<p class="p1"><span style="font-weight: 400;">Pasted</span></p><p>&nbsp;</p>', "Pasted"],
  ['<p style="color: red">Red</p>', '<p style="color: red">Red</p>'],
  ['<h2 id="tea-time">Tea time</h2><h2 id="old">New</h2>', "## Tea time\n\n## New {#old}"],
  ['<ol start="3"><li>a<ul><li>b</li></ul></li><li>c</li></ol>', "3. a\n   - b\n4. c"],
  ['<pre class="brush: js; gutter: false">a &lt; `b`\n\n```</pre>', "````js\na < `b`\n\n```\n````"],
  ["<pre>$ <b>ls</b>\n\na</pre>", "<pre>$ <b>ls</b>\n\na</pre>"],
  ['<figure><img src="a b.jpg" alt="A"><figcaption>My "pot"</figcaption></figure>', '![A](<a b.jpg> "My \\"pot\\"")'],
  [
    '<img src="pot.jpg" title="pot" width="900" height="600" srcset="x 2x" class="aligncenter wp-image-3">',
    "![](pot.jpg)",
  ],
  [
    '<table><tr><th>A<th align="right">B<tr><td><code>a|b</code><td align="right">1<br>2</table>',
    "| A      | B      |\n| ------ | -----: |\n| `a\\|b` | 1<br>2 |",
  ],
  [
    '<table><tr><td colspan="2">*a*\n\n    b</table>',
    '<table><tbody>\n<tr><td colspan="2">*a*\n    b</td></tr>\n</tbody></table>',
  ],
  ['<p><iframe src="https://example.org/v"></iframe></p>', '<iframe src="https://example.org/v"></iframe>'],
  [
    "<details><summary>Why</summary><p><em>So</em></p></details>",
    "<details>\n\n<summary>Why</summary>\n\n*So*\n\n</details>",
  ],
  [
    '<p>A<sup><a href="#n">1</a></sup></p><ol class="wp-block-footnotes"><li id="n">Note</li></ol>',
    "A[^1]\n\n[^1]: Note",
  ],
])("%s", (html, markdown) => {
  expect(markdownOf(html)).toBe(markdown);
  expect(wordsIn(rendered(markdown)).join("")).toBe(wordsIn(html).join(""));
});

test.each([
  ["One\n\nTwo\nlines", "One\n\nTwo\\\nlines"],
  ["<em>One\n\nTwo</em>", "*One*\n\n*Two*"],
  ["<h2>A</h2>\nText\n<ul>\n<li>a\nb</li>\n\n<li>c</li>\n</ul>\nEnd", "## A\n\nText\n\n- a\\\n  b\n- c\n\nEnd"],
  ["<blockquote>\nOne\n\nTwo\n</blockquote>", "> One\n>\n> Two"],
  ['<a\nhref="/a">A</a><br />\nB\n<!--more-->\nC', "[A](/a)\\\nB\n\n<!--more-->\n\nC"],
  ["<pre>a\n\nb</pre>\n<script>a\n\nb</script>", "```\na\n\nb\n```\n\n<script>a\n\nb</script>"],
])("the classic editor's %j", (html, markdown) => expect(markdownOf(withParagraphs(html))).toBe(markdown));

test("a note whose mark stays HTML is kept, and so is a post of tags that were never closed", () => {
  const notes =
    '<p style="color: red">A<sup><a href="#n">1</a></sup></p><ol class="wp-block-footnotes"><li id="n">Note</li></ol>';
  for (const html of [notes, "<font color=red>word ".repeat(20_000)])
    expect(wordsIn(rendered(markdownOf(html)))).toEqual(wordsIn(html));
});

const SAME = { b: "strong", i: "em", s: "del" };

/** Each character that a browser shows, with the elements that give it its look. */
function lookOf(html) {
  const shown = [];
  (function walk(node, within) {
    if (node.nodeName === "#text")
      for (const letter of node.value.replace(/\s/g, "")) shown.push(`${letter} ${[...new Set(within)].sort()}`);
    const tag = SAME[node.tagName] ?? node.tagName;
    const counts = /^(?:strong|em|del|kbd|h2|li|blockquote|t[dh])$/.test(tag);
    const look =
      tag === "a" && node.attrs[0]?.value === "/to" ? "link" : /^(?:code|pre)$/.test(tag) ? "code" : counts && tag;
    for (const child of node.childNodes ?? []) walk(child, look ? [...within, look] : within);
  })(parse(html), []);
  return shown;
}

test("whatever the text and the markup, the engine shows each character as the old site did", () => {
  const signs = [..."*_`[]()#!<>&\\|~$-+=.:{}%^\"'"];
  const bits = [
    ...signs,
    " ",
    " ",
    "a",
    "word",
    "語",
    "é",
    "1.",
    "2)",
    "--",
    "~~",
    "$$",
    "{{",
    "}}",
    "{% raw %}",
    "{#a}",
    "{: .a}",
    "[^1]",
    "[x] ",
    "[TOC]",
    "[!NOTE]",
    "&amp;",
    "http://a.example/b_c",
    "\u00a0",
  ];
  const text = fc
    .array(fc.constantFrom(...bits), { minLength: 1, maxLength: 6 })
    .map((parts) => escapeHtml(parts.join("")));
  const joined = (part, maxLength = 3) => fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(""));
  const within = (tags, inner) =>
    fc.tuple(fc.constantFrom(...tags), inner).map(([tag, html]) => `<${tag}>${html}</${tag.split(" ")[0]}>`);
  const { body } = fc.letrec((tie) => ({
    phrase: fc.oneof(
      { maxDepth: 3 },
      text,
      text,
      fc.constant("<br>"),
      within(["code"], text),
      within(["b", "em", "s", "kbd", 'a href="/to"'], joined(tie("phrase"))),
    ),
    line: joined(tie("phrase"), 4),
    block: fc.oneof(
      { maxDepth: 2 },
      within(["p", "h2", 'p style="color: red"'], tie("line")),
      within(["pre"], joined(fc.oneof(text, fc.constant("\n\n  ")))),
      fc.tuple(tie("line"), tie("line")).map(([a, b]) => `<table><tr><th>${a}<tr><td>${b}</table>`),
      within(["blockquote", "div", 'div id="a"'], tie("body")),
      within(["ul", "ol"], joined(within(["li"], fc.oneof(tie("line"), tie("body"))))),
    ),
    body: joined(tie("block")),
  }));
  const check = (html) => {
    const markdown = markdownOf(html);
    expect(lookOf(rendered(markdown)), markdown).toEqual(lookOf(html));
  };
  fc.assert(fc.property(body, check), {
    seed: 1,
    numRuns: 2000,
  });
});
