import { expect, test } from "vitest";
import { dated, HUGO_CONFIG } from "../helpers/engines/served.js";
import { read } from "../helpers/in-process.js";

// The words and link targets are those of Hexo 8 and Hugo 0.111. The markup is Inkhook's, and an embed becomes a link.

/** Reads one blog with a post for each body, and pairs each body with its HTML. */
async function renderAll(cases, folder, files) {
  const pathOf = (at) => `${folder}/c${at}.md`;
  const posts = cases.map(([body], at) => [pathOf(at), dated("A", "wood: ash\nshed: { size: 3 }", body)]);
  const { entries, errors } = await read({ ...files, ...Object.fromEntries(posts) });
  expect(errors).toEqual([]);
  const htmlOf = (at) => entries.find(({ path }) => path === pathOf(at)).html;
  return cases.map(([body], at) => [
    body,
    htmlOf(at).replace(/\n| tabindex="0"| loading="lazy"|(?<=<iframe) [^>]*/g, ""),
  ]);
}

const URL = "https://a.example/b";
const block = (text) => `<pre><code class="language-text">${text}</code></pre>`;
const anchor = (url, text) => `<a href="${url}">${text}</a>`;
const embed = (url, text) => `<p class="embed">${anchor(url, text)}</p>`;
const video = (url, text) =>
  `<p class="embed"><span class="video-embed" data-media=""><iframe></iframe> ${anchor(url, text)}</span></p>`;

const HEXO_TAGS = [
  ["{% codeblock lang:text %}\na < b\n{% endcodeblock %}", block("a &lt; b")],
  [
    `{% codeblock A title lang:text ${URL} Source wrap:false %}\na\n{% endcodeblock %}`,
    `<figure><figcaption>A title ${anchor(URL, "Source")}</figcaption>${block("a")}</figure>`,
  ],
  ["a {% code lang:text %}b{% endcode %} c", `<p>a</p>${block("b")}<p>c</p>`],
  ["{% include_code saw.txt lang:text to:1 %}", block("one")],
  ["{% include_code Saw lang:text from:3 saw.txt %}", `<figure><figcaption>Saw</figcaption>${block("three")}</figure>`],
  ["{% include_code missing.txt %}", ""],
  ["{% blockquote %}\n*So*\n{% endblockquote %}", "<blockquote><p><em>So</em></p></blockquote>"],
  [
    `{% quote Ann ${URL} It is true %}\nSo.\n{% endquote %}`,
    `<blockquote><p>So.</p><footer>Ann ${anchor(URL, "It is true")}</footer></blockquote>`,
  ],
  ["{% pullquote left %}\nSo.\n{% endpullquote %}", "<blockquote><p>So.</p></blockquote>"],
  [`{% img wide ${URL}.png 20 10 '"Title" "Alt"' %}`, `<img src="${URL}.png" alt="Alt" width="20" height="10">`],
  [`{% img ${URL}.png 20 "Title'Alt'" %}`, `<img src="${URL}.png" alt="Alt" width="20">`],
  [`{% img ${URL}.png Top 10 %}`, `<img src="${URL}.png" alt="Top 10">`],
  [`{% link Two words ${URL} true A title %}`, anchor(URL, "Two words")],
  [`{% link note: true or false ${URL} %}`, anchor(URL, "note: true or false")],
  ["{% link Mail mailto:a@example.org %}", anchor("mailto:a@example.org", "Mail")],
  ["{% post_link b#part Part %}", anchor("/b/#part", "Part")],
  ["{% post_link b It is true <so> %}", anchor("/b/", "It is true &lt;so&gt;")],
  ['{% post_link b "<b>Bold</b>" false %}', anchor("/b/", "<b>Bold</b>")],
  ["{% post_link b false %}", anchor("/b/", "Bee")],
  ['<a href="{% post_path b %}">b</a>', `<p>${anchor("/b/", "b")}</p>`],
  ["{% url_for Bee b/ %}", anchor("/b/", "Bee")],
  [`{% url_for Out ${URL} %}`, anchor(URL, "Out")],
  [`{% iframe ${URL} 100 200 %}`, embed(URL, "a.example/b")],
  ["{% raw %}{{ a }}{% endraw %} {{ title }} {# no #}{% if wood %}yes{% endif %}", "<p>{{ a }} A yes</p>"],
];
const HEXO_CONFIG = "url: https://example.org\npermalink: :title/\npost_asset_folder: true";

test("Hexo's tags keep their words and their links", async () => {
  const files = {
    "_config.yml": HEXO_CONFIG,
    "source/_posts/b.md": dated("Bee", "", "## part"),
    "source/downloads/code/saw.txt": "one\ntwo\nthree\n",
  };
  expect(await renderAll(HEXO_TAGS, "source/_posts", files)).toEqual(HEXO_TAGS);
});

test("Hexo's asset tags lead into the post's own folder", async () => {
  const body = '{% asset_img "my saw.png" A saw %} {% asset_link plan.txt %} {% asset_link plan.txt The plan true %}';
  const { entry } = await read({
    "source/_posts/a.md": dated("A", "", body),
    "source/_posts/a/my saw.png": "Picture",
    "source/_posts/a/plan.txt": "Plan",
    "_config.yml": HEXO_CONFIG,
  });
  expect(entry.html).toContain('<img src="/a/my%20saw.png" alt="A saw"');
  expect(entry.html).toContain(`${anchor("/a/plan.txt", "plan.txt")} ${anchor("/a/plan.txt", "The plan")}`);
});

const figure = (caption) => `<figure><img src="${URL}.png" alt=""><figcaption>${caption}</figcaption></figure>`;
const HUGO_SHORTCODES = [
  [
    `{{< figure src="${URL}.png" alt="Alt" link="${URL}" width="20" >}}`,
    `<figure><a href="${URL}"><img src="${URL}.png" alt="Alt" width="20"></a></figure>`,
  ],
  [
    `{{< figure src="${URL}.png" title="T" caption="*A* [b](${URL})" attr="Ann" attrlink="${URL}/ann" >}}`,
    figure(`T <em>A</em> ${anchor(URL, "b")} ${anchor(`${URL}/ann`, "Ann")}`),
  ],
  [`{{< figure src="${URL}.png" caption=\`Two words\` >}}`, figure("Two words")],
  [`{{< figure src="${URL}.png" caption="Run \`ls\`" >}}`, figure("Run <code>ls</code>")],
  ['{{< highlight text "linenos=false" >}}\n{{</* a */>}}\n```\n{{< /highlight >}}', block("{{&lt; a &gt;}}```")],
  ['a {{< highlight text "hl_inline=true" >}}<b>{{< /highlight >}} c', "<p>a <code>&lt;b&gt;</code> c</p>"],
  ["a {{< highlight text >}}b{{< /highlight >}} c", `<p>a</p>${block("b")}<p>c</p>`],
  ['{{< param wood >}} {{< param "shed.Size" >}} {{< param owner >}} {{< param title >}}', "<p>ash 3 Ann A</p>"],
  ["[b]({{< ref `b.md` >}})", `<p>${anchor("/posts/b/", "b")}</p>`],
  ['[b]({{< relref "/posts/b#part" >}})', `<p>${anchor("/posts/b/#part", "b")}</p>`],
  ['[b]({{< relref path="../posts/b.md" >}})', `<p>${anchor("/posts/b/", "b")}</p>`],
  ['{{< youtube id="abc" title="A film" >}}', video("https://www.youtube.com/watch?v=abc", "A film")],
  ['{{< vimeo id="123" >}}', video("https://vimeo.com/123", "vimeo.com/123")],
  ['{{< gist abe 5f2a "a.js" >}}', embed("https://gist.github.com/abe/5f2a", "gist.github.com/abe/5f2a")],
  // Hugo 0.111 lacks these, or needs the network for them.
  ['{{< x user="ann" id="12" >}}', embed("https://x.com/ann/status/12", "x.com/ann/status/12")],
  ["{{< instagram abc >}}", embed("https://www.instagram.com/p/abc/", "instagram.com/p/abc/")],
  [`{{< qr text="${URL}" />}}`, anchor(URL, URL)],
  ["{{< details open=true >}}\nSo.\n{{< /details >}}", "<details open><summary>Details</summary><p>So.</p></details>"],
  ["a {{% comment %}}b{{% /comment %}}", "<p>a</p>"],
];

test("Hugo's built-in shortcodes keep their words and their links", async () => {
  const files = {
    "config.toml": `${HUGO_CONFIG["config.toml"]}\n[params]\nowner = "Ann"`,
    "content/posts/b.md": dated("Bee", "", "## part"),
  };
  expect(await renderAll(HUGO_SHORTCODES, "content/posts", files)).toEqual(HUGO_SHORTCODES);
});
