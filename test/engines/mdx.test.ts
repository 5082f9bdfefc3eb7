import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const HEAD = "title: Hoe\ndate: 2021-03-04";
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';

const CASES = [
  ['import A from "a"\nexport const n = 2\n\n{/* secret */}\n\n{n + 1} in {frontmatter.title}', "<p>3 in Hoe</p>"],
  ['{"*a* <b> `c`"}', "<p>*a* &lt;b&gt; `c`</p>"],
  [
    '<div className="a" style={{ marginTop: 4, opacity: 1 }}>\n      Some *text*\n\n      - one\n        - two\n</div>',
    '<div class="a" style="margin-top:4px;opacity:1"><p>Some <em>text</em></p><ul><li>one<ul><li>two</li></ul></li></ul></div>',
  ],
  ["<table>\n  <tr>\n    <td>*a*</td>\n  </tr>\n</table>", "<table><tr><td><em>a</em></td></tr></table>"],
  ['<ul>{["a", "b"].map((one) => <li key={one}>{one}</li>)}</ul>', "<ul><li>a</li><li>b</li></ul>"],
  ["export const Hi = ({ to }) => <b>Hi {to}</b>\n\nSay <Hi to='you' />.", "<p>Say <b>Hi you</b>.</p>"],
  ["{false && <p>no</p>}\n\n{1 < 2 ? 'yes' : 'no'}", "<p>yes</p>"],
  ["> a <kbd>b\n> c</kbd>", "<blockquote><p>a <kbd>bc</kbd></p></blockquote>"],
  ["From $5 to <b>six</b> or $7, {1}", "<p>From $5 to <b>six</b> or $7, 1</p>"],
  ["<style>{`a > b { top: 0 }`}</style>", "<style>a > b { top: 0 }</style>"],
  ["<div>\n    ```text\n    <A /> {b}\n      c\n    ```\n</div>", "&lt;A /&gt; {b}  c</code></pre></div>"],
  ['<Code code={`a\n\nb`} lang="text" />', '<code class="language-text">ab</code>'],
  ["| a |\n| - |\n| {1} <br /> `{x}` |", "<td>1 <br> <code>{x}</code></td>"],
  ["$a_{i}$\n\n$$\n\\frac{1}{2}\n$$", "<mfrac>"],
  ["a[^n]\n\n[^n]: one {1}\n\n    two", '<li id="fn1" class="footnote-item"><p>one 1</p><p>two'],
  ["<Note kind='tip'>\n  Dig *first*.\n</Note>", '<aside class="tip"><p>Dig <em>first</em>.</p></aside>'],
  [
    '<Cards of={[{ title: "Hoe", href: "https://example.org/", text: "Digs well" }]} />',
    '<a href="https://example.org/">Hoe</a> Digs well',
  ],
  ["export function N() { let n = 0; for (const a of [1, 2]) n += a; return <b>{n}</b> }\n\nIs <N />", "<b>3</b>"],
  ["<h2>\n  Hoe\n</h2>\n\n<pre><code>{String.raw`a\\n`}</code></pre>", "<h2>Hoe</h2><pre><code>a\\n</code></pre>"],
  ["## Hoe {#tool}", '<h2 id="tool">Hoe</h2>'],
  ['<Cards columns={["Tool"]} rows={[["Hoe"]]} />', "<th>Tool</th></tr></thead><tbody><tr><td>Hoe</td>"],
  ['<Cards of={["A hoe", "A rake"]} />', "<ul><li>A hoe</li><li>A rake</li></ul>"],
  ['<Cards files={{ "a.txt": "<dig>" }} />', "&lt;dig&gt;"],
  ['import a from "./code/a.sh?raw"\n\n<Code code={a} />', "dig --deep"],
  [":::Note{kind=tip}\nDig {1}.\n:::", '<aside class="tip"><p>Dig 1.</p></aside>'],
  ['import Bio from "../_partials/bio.mdx"\n\n<Bio name="Shed" />', "<p>By <em>Shed</em></p>"],
];

test("MDX is shown as the Markdown and HTML that it stands for", async () => {
  const { entries, errors, warnings } = await read({
    ...Object.fromEntries(CASES.map(([body], at) => [`posts/${at}.mdx`, post(`${HEAD}\nslug: p${at}`, body)])),
    "views/shortcodes/Note.njk": '<aside class="{{ kind }}">{{ body }}</aside>',
    "inkhook.toml": 'exclude = ["_partials"]',
    "posts/code/a.sh": "dig --deep",
    "_partials/bio.mdx": "By *{props.name}*",
  });
  expect([errors, warnings]).toEqual([[], Array(4).fill(expect.stringContaining("views/shortcodes/Cards.njk"))]);
  for (const [at, [, html]] of CASES.entries())
    expect(entries.find(({ path }) => path === `posts/${at}.mdx`)?.html.replaceAll("\n", "")).toContain(html);
});

test("nothing is run, what is in doubt stays hidden, and each problem has its line", async () => {
  const lines = ['import Draft from "../drafts/d.md"', "{process.env.SHOW && <p>secret</p>}", "<Draft />"];
  const hidden = '<Cards of={[{ title: "secret", hidden: true }, { title: "Hoe", password: "a secret" }]} />';
  const { entry, entries, errors, warnings } = await read({
    "posts/a.mdx": post(
      HEAD,
      [...lines, '{"".constructor.constructor("return 7")()}', "$\\nosuch$", hidden].join("\n\n"),
    ),
    "posts/b.mdx": post(HEAD, "One\n\nTwo <br> three"),
    "posts/c.mdx": post(HEAD, "One\n\n<!-- two -->"),
    "posts/e.mdx": post(HEAD, "export const twice = (a, n) => (n ? twice([a, a], n - 1) : a)\n\n{twice(1, 40)}"),
    "posts/f.mdx": post(
      HEAD,
      'import a from "../a.txt?raw"\nimport b from "./.b?raw"\nimport c from "./g.md?raw"\n\n{[a, b, c]}',
    ),
    "posts/g.md": post("draft: true", "secret"),
    "posts/.b": "secret",
    "a.txt": "secret",
    "drafts/d.md": "secret",
  });
  expect(entry.html).not.toMatch(/secret|7/);
  expect(entries.find(({ path }) => path === "posts/f.mdx")?.html).toBe("");
  expect(warnings.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }))).toEqual([
    expect.stringMatching(/^posts\/a.mdx:7: .*cannot work it out/),
    expect.stringMatching(/^posts\/a.mdx:9: drafts\/d.md is not included/),
    expect.stringMatching(/^posts\/a.mdx:11: .*cannot work it out/),
    expect.stringMatching(/^posts\/a.mdx:13: this maths/),
    expect.stringMatching(/^posts\/a.mdx:15: the shortcode Cards/),
    expect.stringMatching(/^posts\/f.mdx:9: .*is incomplete/),
  ]);
  expect(errors.toSorted()).toEqual([
    expect.stringMatching(/^posts\/b.mdx:7: .*close every tag/),
    expect.stringMatching(/^posts\/c.mdx:7: .*write a comment as/),
    expect.stringMatching(/^posts\/e.mdx:\d+: .*too much text/),
  ]);
});

test("imported pictures are served, and an entry follows its aliases and partials", async () => {
  const imports = 'import a from "./a.svg"\nimport b from "@art/b.svg"\nimport Bio from "~/components/bio.md"';
  const tsconfig = (folder) => `{ // Aliases\n"compilerOptions": { "paths": { "@art/*": ["./${folder}/*"], } } }`;
  const site = await serveFiles({
    "content/posts/hoe.mdx": post(HEAD, `${imports}\n\n<Image src={a} alt="A" />\n\n<img src={b.src} />\n\n<Bio />`),
    "content/posts/a.svg": SVG,
    "src/one/b.svg": SVG,
    "src/two/b.svg": SVG,
    "src/components/bio.md": "First",
    "tsconfig.json": tsconfig("src/one"),
  });
  const sources = [...(await site.text("/2021/03/04/hoe/")).matchAll(/<img src="([^"]+)"/g)].map(([, src]) => src);
  expect(sources).toEqual([expect.stringContaining("a.svg"), expect.stringContaining("one/b.svg")]);
  for (const src of sources) expect(await site.text(src)).toBe(SVG);
  await site.change({ "tsconfig.json": tsconfig("src/two"), "src/components/bio.md": "Second" });
  expect(await site.text("/2021/03/04/hoe/")).toMatch(/two\/b\.svg.*Second/s);
});

test("an upgrade publishes neither format, and still serves such a file that an entry links to", async () => {
  const site = await serveFiles({ "pages/a.md": "A" });
  site.publisher.records.write((_, db) => db.exec("UPDATE record_head SET rules_version = 2"));
  const files = { "inkhook.toml": 'title = "Old"', "pages/b.mdx": "B", "pages/c.rst": "C" };
  expect(await site.change({ ...files, "pages/a.md": "[Source](c.rst)" })).toContain('formats = ["mdx"]');
  await site.http.get("/b/").expect(404);
  expect(await site.text(/href="([^"]*c\.rst)"/.exec(await site.text("/a/"))?.[1])).toBe("C");
  await site.change({ "inkhook.toml": 'formats = ["mdx"]' });
  await site.http.get("/b/").expect(200);
});
