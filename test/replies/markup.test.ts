import fc from "fast-check";
import { Parser } from "htmlparser2";
import { expect, test } from "vitest";
import { cleanContent } from "../../src/replies/clean-html.js";
import { commentHtml } from "../../src/replies/markdown.js";
import { toCsv } from "../../src/support/csv.js";
import { A, siteWithReplies, submit } from "../helpers/replies.js";

const PIECES = [
  ...["<script>", "</textarea>", "<img src=x>", "<x-mark>", "<svg>", "<style>", "<math>", "<!--", "-->", "<![CDATA["],
  ...['<a href="', '" x-mark="', "' x-mark='", "<p>", "</div>", "</article>", "<", ">", "&", "&lt;x-mark&gt;", "&#60;"],
  ...["[a](", "![a](", ")", "javascript:a", "data:a", "https://example.org/", "```", "`", "*", "> ", "# ", "- ", "\\"],
  ...[
    "\n",
    "\r\nX-Mark: 1",
    "\0",
    "\x1b[2J",
    "\u202e",
    "\ufdd0url a\ufdd1",
    "{{ 1 }}",
    "=1+1",
    "@",
    "\t",
    ",",
    " ",
    "a",
  ],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 14 }).map((parts) => parts.join(""));
const ALLOWED = /^(?:p|br|a|em|i|strong|b|s|del|q|code|pre|blockquote|ul|ol|li)$/;

function elementsOf(html) {
  const found = [];
  new Parser({ onopentag: (tag, attributes) => found.push({ tag, attributes }) }).end(html);
  return found;
}

test.each([
  ["Markdown", commentHtml],
  ["fetched HTML", (html) => cleanContent(html, "https://example.org/").html],
])("%s gives only harmless, closed elements", (_, render) => {
  const check = (text) => {
    const html = render(text);
    for (const { tag, attributes } of elementsOf(html)) {
      expect(tag).toMatch(ALLOWED);
      const link = { href: expect.stringMatching(/^(?:https?:\/\/|mailto:)/), rel: "nofollow ugc" };
      expect(attributes).toEqual({ a: "href" in attributes ? link : {}, pre: { tabindex: "0" } }[tag] ?? {});
    }
    expect(html.match(/<(?!br|\/)/g)?.length).toBe(html.match(/<\//g)?.length);
  };
  fc.assert(fc.property(hostile, check), { seed: 16, numRuns: 3000 });
});

test("a comment's Markdown has code, lists, quotations and links, and no headings or pictures", () => {
  expect(commentHtml("# a\nb https://example.org\n\n> - `<c>`\n\n```js\nd\n```\n![e](/f.png)")).toBe(
    '<p># a<br>\nb <a href="https://example.org" rel="nofollow ugc">https://example.org</a></p>\n' +
      "<blockquote>\n<ul>\n<li><code>&lt;c&gt;</code></li>\n</ul>\n</blockquote>\n" +
      '<pre tabindex="0"><code>d\n</code></pre>\n<p>![e](/f.png)</p>\n',
  );
});

test("no cell of a CSV file begins a formula", () => {
  const check = (text) => void expect(toCsv(["a"], [{ a: text }])).not.toMatch(/^\ufeffa\n"?[=+\-@\t\r]/);
  fc.assert(fc.property(hostile, check), { seed: 16, numRuns: 1000 });
});

test("no reply puts markup into a page, a header, the log or a terminal", async () => {
  const { site, server, formAt, list, cli, page } = await siteWithReplies({}, "--rate-limit", "off", "--trust-proxy");
  const [form, key] = [await formAt(A), await site.key("a", "admin")];
  const pages = [];
  for (const [at, [name, text, address]] of fc
    .sample(fc.tuple(hostile, hostile, hostile), { seed: 16, numRuns: 150 })
    .entries()) {
    const fields = { name, text, site: at % 2 ? address : `https://example.org/${address}`, parent: address };
    const answer = await submit(server, form, fields, { "X-Forwarded-For": `192.0.2.${at}` });
    expect([answer.status < 500, answer.headers.get("x-mark")]).toEqual([true, null]);
    pages.push(answer.text);
  }
  const ids = (await list()).map(({ id }) => String(id));
  expect(ids.length).toBeGreaterThan(40);
  pages.push((await server.get("/-/admin", { headers: { Authorization: key } })).text);
  await cli("replies", "approve", ...ids);
  pages.push(await page());

  const planted = ({ tag, attributes }) =>
    /^(?:x-mark|img|svg|math)$/.test(tag) ||
    (tag === "script" && !attributes.type) ||
    "x-mark" in attributes ||
    /^(?:javascript|data):/.test(attributes.href);
  expect(pages.flatMap(elementsOf).filter(planted)).toEqual([]);
  expect(elementsOf(pages.at(-1)).filter(({ tag }) => tag === "article")).toHaveLength(ids.length + 1);
  expect(await cli("replies", "list", "--all")).not.toMatch(/(?!\n)\p{Cc}|\u202e|^X-Mark/mu);
  expect(await cli("replies", "export", "--csv")).toMatch(/^\ufeffid,state,/);
  expect(server.seen.stderr).not.toMatch(/x-mark/i);
});

const CAT = "https://example.org/cat.png";
const linkTo = (href, text) => `<a href="${href}" rel="nofollow ugc">${text}</a>`;

test.each([
  [`![](${CAT})`, `<img src="${CAT}">`, linkTo(CAT, CAT)],
  [`![My cat](${CAT})`, '<img alt="My cat" src="/cat.png">', linkTo(CAT, "My cat")],
  [`[](${CAT})`, `<a href="${CAT}"><img src="${CAT}"></a>`, linkTo(CAT, CAT)],
  [
    `[![My cat](${CAT})](https://example.org/a)`,
    `<a href="/a"><img src="${CAT}" alt="My cat"></a>`,
    linkTo("https://example.org/a", "My cat"),
  ],
  ["🙂", `<img class="wp-smiley" alt="🙂" src="${CAT}">`, "🙂"],
])("%s and its HTML keep their text, and load no picture", (markdown, html, shown) => {
  expect(commentHtml(markdown)).toBe(`<p>${shown}</p>\n`);
  expect(cleanContent(html, "https://example.org/").html).toBe(shown);
});
