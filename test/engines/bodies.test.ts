import { expect, test } from "vitest";
import { dated, HUGO_CONFIG, JEKYLL_CONFIG } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const SITES = {
  own: ["posts/a.md", {}],
  hugo: ["content/posts/a.md", { "config.toml": `${HUGO_CONFIG["config.toml"]}\nenableEmoji = true` }],
  jekyll: [
    "_posts/2021-03-04-a.md",
    {
      ...JEKYLL_CONFIG,
      "_posts/2021-03-05-b.md": "B",
      "_includes/box.html": "<div>{{ include.text | markdownify }}</div>",
    },
  ],
  hexo: [
    "source/_posts/a.md",
    {
      "_config.yml": "title: A",
      "source/_posts/b.md": post("title: Bee & wasp"),
      "source/downloads/code/saw.txt": "one\ntwo\nthree",
    },
  ],
  zola: ["content/a.md", { "config.toml": 'base_url = "https://example.org"' }],
  pelican: ["content/a.md", { "pelicanconf.py": "" }],
  eleventy: ["posts/a.md", { ".eleventy.js": "" }],
};

async function render(engine, body, more = {}) {
  const [path, files] = SITES[engine];
  const { entry, errors, warnings } = await read({ [path]: dated("A", "", body), ...files, ...more });
  return { html: entry?.html.replace(/\n/g, ""), errors, warnings };
}

test.each([
  ["hugo", "Tine\n: One tooth. :smile: :)", "<dl><dt>Tine</dt><dd>One tooth. 😄 :)</dd></dl>"],
  [
    "hugo",
    "{{< vimeo 123 >}}\nAfter *it*.",
    '</iframe> <a href="https://vimeo.com/123">vimeo.com/123</a></span></p><p>After <em>it</em>.</p>',
  ],
  [
    "hugo",
    '{{< details summary="More" >}}\n*So*\n{{< /details >}}',
    "<details><summary>More</summary><p><em>So</em></p></details>",
  ],
  ["hugo", "`{{</* figure */>}}` a<br>b", "<p><code>{{&lt; figure &gt;}}</code> ab</p>"],
  ["hugo", '{{< figure src="https://a.example/b.png" caption="A > B" />}}', "<figcaption>A &gt; B</figcaption>"],
  ["jekyll", "[b]({{ site.url }}{{ site.baseurl }}{% post_url 2021-03-05-b %})", '<a href="/b/">b</a>'],
  [
    "jekyll",
    "{% capture t %}**So**{% endcapture %}{% include box.html text=t %}",
    "<div><p><strong>So</strong></p></div>",
  ],
  ["jekyll", "`{% raw %}{{ a }}{% endraw %}` `{{ .Go }}`", "<code>{{ a }}</code>"],
  ["jekyll", "{{ page.date | date: '%-d %B' }} {{ page.url | absolute_url }}", "4 March <a"],
  ["jekyll", "## Tea\n{: #own .big}\n\nText\n{: .note}", '<h2 id="own">Tea</h2><p>Text</p>'],
  [
    "jekyll",
    "|---|---|\n| a | b |\n|:-|-:|\n| `|` | d | e |",
    "<tr><th>a</th><th>b</th></tr><tr><td><code>|</code></td><td>d</td><td>e</td></tr>",
  ],
  [
    "jekyll",
    '<div>\n    <p markdown="1">*a*</p>\n\n    <div markdown="1">\n    - b\n    </div>\n</div>',
    "<p><em>a</em></p>    <div><ul><li>b</li></ul></div></div>",
  ],
  ["jekyll", "*[PH]: acidity\n\nThe PH.", '<abbr title="acidity">PH</abbr>'],
  ["hexo", "One\ntwo {% post_link b Bee %}", "One<br>two <a href="],
  ["hexo", "{% include_code lang:text from:2 to:2 saw.txt %}", ">two</code>"],
  ["hexo", "```\n{% endfor %} {% raw %}\n```", "{% endfor %} {% raw %}"],
  ["hexo", "{% iframe https://a.example/b 100 %}", '<a href="https://a.example/b">'],
  [
    "jekyll",
    '![a](https://a.example/Screen Shot.png "T") {{ page.date }}',
    'src="https://a.example/Screen%20Shot.png" alt="a" title="T"',
  ],
  ["jekyll", "{{ page.date }}", "2021-03-04 00:00:00 +0000"],
  ["hexo", "{% post_link b %}", ">Bee &amp; wasp</a>"],
  ["pelican", "[a]({tag}Hand tools)\n\n    :::text\n    code", '"/tags/hand-tools/"'],
  ["pelican", "Code:\n\n    :::text\n    code", ">code</code>"],
  ["eleventy", "<div>\n\n    <b>a</b>\n\n</div>", "<b>a</b>"],
  ["pelican", "#Tea\n\n**注意：**耙", "<strong>注意：</strong>"],
  ["eleventy", "{% assign n = 2 %}{{ n | plus: 1 }} {{ title }}", "<p>3 A</p>"],
])("%s reads %j", async (engine, body, html) => {
  expect(await render(engine, body)).toMatchObject({ html: expect.stringContaining(html), errors: [] });
});

test("Hugo's `ref` leads to a page in the post's own language, or to a list", async () => {
  const { entry } = await read({
    "content/posts/a.de.md": dated("A", "tags: [x]", '[b]({{< ref "b" >}}) [x]({{< ref "/tags/x" >}})'),
    "config.toml": 'baseURL = "https://example.org/"\n[languages.en]\n[languages.de]',
    ...Object.fromEntries(
      ["posts/b.md", "posts/b.de.md", "projects/x.md"].map((path) => [`content/${path}`, dated("B", "tags: [x]")]),
    ),
  });
  expect(entry.html.match(/(?<=href=")[^"]+/g)).toEqual(["/de/posts/b/", "/tags/x/"]);
});

const NOTE = { "views/shortcodes/note.njk": '<aside class="{{ kind or args[0] }}">{{ body }}</aside>' };

test.each([
  ["own", "{{< note tip >}}\n*So*\n{{< /note >}}"],
  ["own", '{% note kind="tip" %}*So*{% endnote %}'],
  ["own", '{% note(kind="tip") %}*So*{% end %}'],
  ["hugo", '{{% note kind="tip" %}}*So*{{% /note %}}'],
  ["jekyll", "{% note tip %}*So*{% endnote %}"],
  ["hexo", "{% note tip %}\n*So*\n{% endnote %}"],
  ["zola", '{% note(kind="tip") %}\n*So*\n{% end %}'],
  ["pelican", "{% note tip %}*So*{% endnote %}"],
  ["eleventy", '{% note "tip" %}*So*{% endnote %}'],
])("views/shortcodes/ defines a shortcode in a blog of %s: %j", async (engine, body) => {
  expect((await render(engine, body, NOTE)).html).toBe('<aside class="tip"><p><em>So</em></p></aside>');
});

test("a shortcode's arguments stay text, it is not run in code, and its failure names the post and the template", async () => {
  expect((await render("own", '{{< note "<b>" />}} `{{< note >}}`', NOTE)).html).toMatch(
    /class="&lt;b&gt;".*<code>\{\{&lt; note/,
  );
  const { errors } = await render("own", "\n{{< bad >}}", { "views/shortcodes/bad.njk": "{{ missing() }}" });
  expect(errors).toEqual([expect.stringMatching(/^posts\/a.md:7: views\/shortcodes\/bad.njk fails here/)]);
});

test.each(["own", "hugo"])(
  "a push lists each undefined shortcode once, with counts, until it is defined (%s)",
  async (engine) => {
    const [path, files] = SITES[engine];
    const site = await serveFiles({
      ...files,
      [path]: dated("A", "", "{{< note >}}One{{< /note >}} {{< note >}}"),
      [path.replace("a.md", "b.md")]: dated("B", "", "{{< note >}}"),
    });
    expect(site.report.match(/.*shortcode note.*/g)).toEqual([expect.stringContaining("(3 uses in 2 files)")]);
    expect(await site.change(NOTE)).toContain("2 changed");
  },
);

test("an edit to an include or to data reaches the posts that use it, and renders no other", async () => {
  const site = await serveFiles({
    ...JEKYLL_CONFIG,
    "_data/a.yml": "b: One",
    "_posts/2021-03-04-a.md": "{{ site.data.a.b }}",
    "_posts/2021-03-04-b.md": "Plain",
  });
  const before = site.publisher.work().rendered;
  await site.change({ "_data/a.yml": "b: Two" });
  expect([await site.text("/a/"), site.publisher.work().rendered - before]).toEqual([
    expect.stringContaining("<p>Two</p>"),
    1,
  ]);
});

test("Liquid reads no file of the server's, and what it writes has a limit", async () => {
  expect((await render("jekyll", "{% include ../../../../etc/passwd %}{% include /etc/passwd %}")).html).toBe("");
  const { errors } = await render("jekyll", `{% for a in (1..6000) %}${"x".repeat(1000)}{% endfor %}`);
  expect(errors).toEqual([expect.stringContaining("limit of 5 MB")]);
});

test.each([
  ['title: A\nsummary: "One\ntwo: three"\ndate: 2001-02-03', "One two: three"],
  ["title: A\nsummary: 'It''s\n\nso'\ndate: 2001-02-03", "It's so"],
  ["title: A\ntags: [a,\nb]\ndate: 2001-02-03", null],
])("YAML may go on at the margin: %j", async (front, description) => {
  expect((await read({ "posts/a.md": post(front) })).entry).toMatchObject({ description, iso: "2001-02-03T00:00:00Z" });
});

test("a mail-style title may wrap onto the margin", async () => {
  const { entry } = await read({ "posts/a.md": "Title: A long\ntitle here\nDate: 2001-02-03\n\nText." });
  expect(entry).toMatchObject({ title: "A long title here", iso: "2001-02-03T00:00:00Z", summary: "Text." });
});

test.each([{}, { "_config.yml": "title: A" }])(
  "a highlight tag in the middle of a line ends where it says (%#)",
  async (config) => {
    const { entry } = await read({
      "_posts/2020-01-01-a.md": post("title: A", "Run {% highlight text %}ls{% endhighlight %} first."),
      ...config,
    });
    expect(entry.html).toMatch(/ls\n<\/code><\/pre>\s*<p>first\.<\/p>/);
  },
);
