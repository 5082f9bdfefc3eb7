import { describe, expect, test } from "vitest";
import { readDocuments } from "../../src/content/document.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const OTHER = { "posts/2020-03-01-b.md": post("title: B") };
const render = (body, extension = "md", more = {}) =>
  read({ [`posts/2020-02-19-a.${extension}`]: post("title: T", body), ...OTHER, ...more });

test.each([
  ["a|b\n-|-\n1|2", "<td>2</td>"],
  ["~~no~~", "<s>no</s>"],
  ["- [x] done", '<input type="checkbox" disabled checked> done'],
  ["See https://example.org/a.", '<a href="https://example.org/a">'],
  ["See www.example.org, not main.rs.", '<a href="http://www.example.org">www.example.org</a>, not main.rs.'],
  ["A[^n]\n\n[^n]: Note", '<a href="#fn1" id="fnref1">'],
  [
    "> [!WARNING]\n> Hot",
    '<blockquote class="alert alert-warning">\n<p class="alert-title"><strong>Warning</strong></p>\n<p>Hot</p>',
  ],
  ["x\n\n## A b!\n\n## A b!", '<h2 id="a-b">A b!</h2>\n<h2 id="a-b-1">'],
  ["x\n\n## A {#own}", '<h2 id="own">A</h2>'],
  ["[TOC]\n\n## A\n\n### B", '<ol><li><a href="#a">A</a><ol><li><a href="#b">B</a></li></ol></li></ol>'],
  ["```rs,ignore\nfn a() {}\n```", '<span class="hljs-keyword">fn</span>'],
  ["```nosuchlang\n<b>\n```", "&lt;b&gt;"],
  ["```../../x\n<b>\n```", "&lt;b&gt;"],
  ["$$\na_1 + b_2\n$$", "<msub><mi>a</mi><mn>1</mn></msub>"],
  ["So $x^2$.", "<msup>"],
  ["It costs $5 or $10, or 5$ and 6$.", "It costs $5 or $10, or 5$ and 6$."],
  ["Set $HOME/$USER and $PATH:$HOME.", "Set $HOME/$USER and $PATH:$HOME."],
  [
    "Use `{{ x }}` and `{% raw %}` with `{% endraw %}`.",
    "<code>{{ x }}</code> and <code>{% raw %}</code> with <code>{% endraw %}</code>",
  ],
  ["```\n{% highlight c %}\n{{ site.url }}\n```", "{% highlight c %}\n{{ site.url }}"],
  ["{% highlight ruby %}\n\n    puts 1 < 2\n{% endhighlight %}", '<code class="language-ruby">\n    puts'],
  ["{{< highlight go >}}\nfunc\n{{< /highlight >}}", '<span class="hljs-keyword">func</span>'],
  ["{% raw %}{{ a*b*c }}{% endraw %}", "<p>{{ a*b*c }}</p>"],
  ["```\n{% raw %}\n{{ a }}\n{% endraw %}\n```", "<code>{{ a }}\n</code>"],
  ["`{{</* ref x */>}}`", "<code>{{&lt; ref x &gt;}}</code>"],
  ...[
    "2020-03-01-b.md",
    "./2020-03-01-b.md",
    "/posts/2020-03-01-b.md",
    "@/posts/2020-03-01-b.md",
    "{filename}2020-03-01-b.md",
    "{% post_url 2020-03-01-b %}",
    "{{ site.baseurl }}{% link posts/2020-03-01-b.md %}",
    '{{< relref "2020-03-01-b.md" >}}',
    '{{ "/2020/03/01/b/" | relative_url }}',
  ].map((url) => [`[b](${url}#top)`, '<a href="/2020/03/01/b/#top">']),
  ["<a class=x href='2020-03-01-b.md'>b</a>", '<a class="x" href="/2020/03/01/b/">'],
])("%j gives %j", async (body, html) => {
  const { entry, errors, warnings } = await render(body);
  expect(entry.html).toContain(html);
  expect([...errors, ...warnings]).toEqual([]);
});

test("a post is never run: other tags stay as text, with warnings", async () => {
  const { entry, warnings } = await render("Text\n\n{{ 6*7 }} {{ 7*7 }}\n{% include a.html %} {{<tweet 1>}}");
  expect(entry.html).toContain("{{ 6*7 }} {{ 7*7 }}\n{% include a.html %} {{&lt;tweet 1&gt;}}");
  expect(warnings).toEqual([
    expect.stringMatching(/:6: the template tag \{\{ 6\*7 \}\} \(and 2 more\)/),
    expect.stringContaining("the shortcode tweet"),
  ]);
});

test("a broken link and a missing picture are warnings at their lines", async () => {
  const { warnings } = await render(
    "[a](gone.md)\n\n![b](gone.png) [c](/nowhere/) [d](/tags/) [e](mailto:a@example.org) [f](#top)",
  );
  expect(warnings).toEqual(
    [/:4: .*gone\.md/, /:6: gone\.png is missing/, /:6: .*\/nowhere\//].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

test.each([
  ["md", '{{< figure src="my pic.png" caption="A & B" >}}', "<figcaption>A &amp; B</figcaption>"],
  ["textile", 'x\n\nh2. Part\n\n!my%20pic.png! "b":2020-03-01-b.md', '<h2 id="part">Part</h2>'],
  [
    "html",
    '<h2>Part</h2><img src="my pic.png"><pre><code class="language-c">int a &lt; b;</code></pre>',
    '<span class="hljs-type">int</span> a &lt; b;',
  ],
])("a %s body goes through the later steps", async (extension, body, html) => {
  const { entry, warnings } = await render(body, extension, {
    "posts/my pic.png": await picture(600, 300).png().toBuffer(),
  });
  expect(entry.html).toContain(html);
  expect(entry.html).toMatch(
    /<img src="\/posts\/my%20pic.png"[^>]* width="600" height="300" srcset="\S+-480.webp 480w, \S+-800.webp 600w"[^>]* loading="lazy"/,
  );
  expect(warnings).toEqual([]);
});

describe("limits", () => {
  test.each([
    ["size", "md", "a".repeat(5 * 1024 * 1024), /over the limit of 5 MB/],
    ["quotations", "md", `${">".repeat(5000)} deep`, /:4: .*nested more than 100/],
    ["HTML", "html", "<div>".repeat(5000), /nested more than 100/],
  ])("%s", async (_, extension, body, message) => {
    expect((await render(body, extension)).errors).toEqual([expect.stringMatching(message)]);
  });

  test.each(["[".repeat(100_000), `\n${"- ".repeat(50_000)}`, "{a: ".repeat(50_000)])(
    "front matter %#",
    async (value) => {
      expect((await read({ "a.md": post(`a: ${value}`) })).errors).toEqual([
        expect.stringContaining("nested more than 100"),
      ]);
    },
  );

  test("pixels", async () => {
    const huge = await picture(1, 1).png().toBuffer();
    huge.writeUInt32BE(20_000, 16);
    huge.writeUInt32BE(20_000, 20);
    expect((await render("![a](a.png)", "md", { "posts/a.png": huge })).errors).toEqual([
      expect.stringMatching(/a\.png is over the limit of 100 million/),
    ]);
  });

  test("a file past its deadline is an error, and those around it are read as usual", () => {
    const source = (text) => ({
      bytes: Buffer.from(text),
      format: "markdown",
      dialect: { breaks: false, typographer: false },
    });
    // Far more than a second of work for the highlighter.
    const slow = source(`\`\`\`ini\n${`${"a".repeat(1999)}\n`.repeat(49)}\`\`\`\n`.repeat(200));
    const [before, late, after] = readDocuments([source("*a*"), slow, source("*b*")], 1000);
    expect(late.info.findings).toMatchObject([{ severity: "error", message: expect.stringContaining("deadline") }]);
    expect([before.html, after.html]).toEqual(["<p><em>a</em></p>\n", "<p><em>b</em></p>\n"]);
  });
});
