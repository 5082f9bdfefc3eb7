import { expect, test } from "vitest";
import { dated, HUGO_CONFIG, JEKYLL_CONFIG } from "../helpers/engines/served.js";
import { read, serveFiles } from "../helpers/in-process.js";

const A = "https://a.example";
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';
const VIDEO = '<a href="https://www.youtube.com/watch?v=aaaaBBBBccc">';
const HEXO_CONFIG = { "_config.yml": "url: https://example.org\npermalink: :title/", "package.json": '{"hexo":{}}' };

/** Reads one blog with a post for each body, whose HTML must have the given part, and no tag or secret. */
async function expectAll(cases, pathOf, files) {
  const posts = cases.map(([body, , more], at) => [pathOf(at), dated("Rake", more, body)]);
  const blog = await read({ ...files, ...Object.fromEntries(posts) });
  expect(blog.errors).toEqual([]);
  for (const [at, [body, part]] of cases.entries()) {
    const { html, draft } = blog.entries.find(({ path }) => path === pathOf(at));
    const compact = html.replace(/\n| (?:tabindex|loading|decoding|width|height)="\w*"/g, "");
    expect.soft(compact, body).toContain(part);
    expect.soft(compact.replace(/<math.*<\/math>/, ""), body).not.toMatch(/\{[{%]|inkhook-html|SECRET/);
    expect.soft(draft, body).toBe(false);
  }
  return blog;
}

const inHugo = (at) => `content/posts/c${at}.md`;
const inJekyll = (at) => `_posts/2021-03-04-c${at}.md`;

test("the shortcodes of a Hugo theme that is not in the repository keep their words, pictures and links", async () => {
  const cases = [
    ['{{< alert theme="warning" >}}\n**Sharp**\n{{< /alert >}}', 'alert-warning"><p class="alert-title">'],
    ["- a\n  {{< alert >}}\n  b\n  {{< /alert >}}\n- c", "<p>b</p></blockquote></li><li>"],
    ["> {{< lead >}}\n> a\n>\n> b\n> {{< /lead >}}", "<blockquote><p>a</p><p>b</p></blockquote>"],
    [`{{< button href="${A}/" target="_self" >}}\nGo on\n{{< /button >}}`, `<p><a href="${A}/">Go on</a></p>`],
    [`{{< link "${A}/" "A shed" >}}\n\n{{< link "${A}/b" >}}`, `<p><a href="${A}/">A shed</a></p><p><a`],
    [`[Plan]({{< staticref "${A}/a.pdf" >}})`, `<a href="${A}/a.pdf">Plan</a>`],
    ['a{{< icon "github" >}}b', "<p>ab</p>"],
    ['{{< youtubeLite id="aaaaBBBBccc" label="Demo" >}}', `${VIDEO}Demo</a>`],
    ['{{< github repo="a/b" >}}', '<a href="https://github.com/a/b">'],
    [`{{< inTextImg url="${A}/a.png" alt="Hoe" >}} digs`, `<p><img src="${A}/a.png" alt="Hoe"> digs</p>`],
    [`{{< figure src="${A}/a.png" caption="An *old* hoe" >}}`, "<figcaption>An <em>old</em> hoe</figcaption>"],
    [`{{< video src="${A}/a.mp4" poster="${A}/a.jpg" >}}`, `src="${A}/a.mp4" poster="${A}/a.jpg"`],
    ['{{< collapse summary="More" >}}\n*a*\n{{< /collapse >}}', "<details><summary>More</summary><p><em>a</em></p>"],
    ['{{< code language="text" >}}\n*a*\n  b\n{{< /code >}}', '<code class="language-text">*a*  b</code>'],
    ["{{< mermaid >}}\ngraph LR\n  A --> B\n{{< /mermaid >}}", "</figure><details><summary>mermaid</summary><pre"],
    ["{{< katex >}}\nSo \\\\(a\\_1\\\\).", "<msub><mi>a</mi><mn>1</mn></msub>"],
    ["{{< rtl >}}\na\n{{< /rtl >}}", '<div dir="rtl"><p>a</p></div>'],
    ['{{< note title="<script>" >}}a{{< /note >}}', "&lt;script&gt;"],
    ['{{< sum.inline >}}<b>{{ "six" | upper }}</b>{{< /sum.inline >}}', "<b>SIX</b>"],
    ["a{{< when.inline >}}{{ if now.IsDST }}SECRET{{ end }}{{< /when.inline >}}", "<p>a</p>"],
    ['{{< map apiKey="SECRET one" access_token="SECRET two" title="The shed" >}}', "<p>The shed</p>"],
    ['a{{< form "AKIA1234SECRET" >}}', "<p>a</p>"],
    ['a{{< box password="SECRET" >}}SECRET{{< /box >}}', "<p>a</p>"],
    ['a {{< key "Ctrl+C" >}}{{< key "SECRET" >}}{{< api-key "SECRET one" >}}', "<p>a <kbd>Ctrl+C</kbd></p>"],
    ['a {{< color "red" "important" >}} {{< kbd "1" >}}{{< sup 2 >}}', "a important <kbd>1</kbd><sup>2</sup>"],
    ["a{{< space 2 >}}\n\n{{< recent 5 >}}\n\nb", "<p>a</p><p>b</p>"],
    ["{{< columns >}} <!-- two -->\n*a*\n<--->\nb\n{{< /columns >}}", "<p><em>a</em></p><p>b</p>"],
    [`a {{< image src="${A}/a.png" src_s="${A}/s.png" src_l="${A}/l.png" >}}`, `a <img src="${A}/a.png" alt=""></p>`],
    [`{{< link "${A}/" "A shed" "Go in" >}}`, `<p><a href="${A}/">A shed</a></p>`],
    [`{{< link href="${A}/" content="A shed" title="Go in" >}}`, `<p><a href="${A}/">A shed</a></p>`],
    ["{{< music netease album 12 >}}", '"https://music.163.com/album?id=12"'],
    ['{{< music server="netease" type="song" id="12" >}}', '"https://music.163.com/song?id=12"'],
    ["{{< soundcloud 12 >}}", "api.soundcloud.com/tracks/12"],
    ['{{< mastodon server="a.example" user="b" id="12" >}}', `"${A}/@b/12"`],
    ["{{< strava 12 SECRET >}}", '"https://www.strava.com/activities/12"'],
    ["{{< slideshare 12 >}}", '"https://www.slideshare.net/slideshow/embed_code/12"'],
    ['a {{< register "Bob" >}} {{< file "docs/a.md" >}}', "<p>a Bob docs/a.md</p>"],
    ['a{{< wip >}}SECRET{{< /wip >}}{{< note-to-self "SECRET" >}}{{< my-todo >}}SECRET{{< /my-todo >}}', "<p>a</p>"],
    [`{{< internal-link "${A}/" >}}Shed{{< /internal-link >}}`, `<a href="${A}/">Shed</a>`],
    ["a{{% members-only %}}SECRET{{% /members-only %}}{{< todo >}}SECRET{{< /todo >}}", "<p>a</p>"],
  ];
  await expectAll(cases, inHugo, { "hugo.toml": 'baseURL = "https://example.org/"\nenableInlineShortcodes = true' });
});

test("a Go template is followed as far as its call decides, and what it may hide stays hidden", async () => {
  const templates = {
    "shortcodes/shot": '<img class="a" src="https://a.example/{{ .Get 0 }}.png" alt="{{ .Get 1 | default "Shot" }}">',
    "shortcodes/by": '<blockquote>{{ .Inner }}{{ with .Get "who" }}<cite>{{ . }}</cite>{{ end }}</blockquote>',
    "shortcodes/fold": '<div><button onclick="f()">{{ .Get 0 }}</button><div hidden>{{ .Inner }}</div></div>',
    "shortcodes/clip": '<iframe src="https://www.youtube.com/watch?v={{ .Get 0 }}"></iframe><script>f()</script>',
    "shortcodes/paid": '<p>{{ partial "icon.html" . }}This post has paid links.{{ if now.IsDST }}SECRET{{ end }}</p>',
    "shortcodes/key": '<b>Key {{ .Get "token" }} {{ site.Params.apiKey }}</b>',
    "shortcodes/mask": '{{ .Inner | replaceRE "\\\\w" "x" }}',
    "shortcodes/tidy": '{{ .Inner | replaceRE "\\\\s+" " " }}',
    "shortcodes/gate": '{{ partial "gate.html" (dict "text" .Inner) }}',
    "partials/gate": "{{ if hugo.IsServer }}{{ .text }}{{ end }}",
  };
  const cases = [
    ["{{< shot hoe >}}", `<img src="${A}/hoe.png" alt="Shot">`],
    ['{{< by who="A <gardener>" >}}\n*So*\n{{< /by >}}', "<p><em>So</em></p><cite>A &lt;gardener&gt;</cite>"],
    ['{{< fold "Read on" >}}\na\n{{< /fold >}}', "<details><summary>Read on</summary><p>a</p></details>"],
    ["{{< paid >}}", "<p>This post has paid links.</p>"],
    ["{{< clip aaaaBBBBccc >}}", VIDEO],
    ['a{{< key token="SECRET" >}}', "<p>a</p>"],
    ["a{{< mask >}}SECRET{{< /mask >}}{{< gate >}}SECRET{{< /gate >}}", "<p>a</p>"],
    ["{{< tidy >}}a b{{< /tidy >}}", "<p>a b</p>"],
  ];
  await expectAll(cases, inHugo, {
    "hugo.toml": 'baseURL = "https://example.org/"\n[params]\napiKey = "SECRET"',
    ...Object.fromEntries(Object.entries(templates).map(([name, text]) => [`layouts/${name}.html`, text])),
  });
});

test("a Hugo shortcode finds pictures by a pattern, a folder or a name, and a new picture joins them", async () => {
  const body = [
    '{{< carousel images="beds/*" interval="2500" >}}',
    '{{< figure src="img/hoe.svg" caption="*a*" >}}',
    '{{< gallery dir="/tools/" />}}',
    '{{< imgproc plan Fit "300x" />}}',
  ];
  const pictures = ["beds/b", "beds/a", "plan", "unused"].map((name) => `content/posts/rake/${name}.svg`);
  const site = await serveFiles({
    ...HUGO_CONFIG,
    ...Object.fromEntries([...pictures, "assets/img/hoe.svg", "static/tools/saw.svg"].map((path) => [path, SVG])),
    "content/posts/rake/index.md": dated("Rake", "", body.join("\n\n")),
  });
  const shown = async () => [...(await site.text("/posts/rake/")).matchAll(/<img src="([^"]*)/g)].map(([, url]) => url);
  const others = ["/img/hoe.svg", "/tools/saw.svg", "/posts/rake/plan.svg"];
  const beds = (...names) => names.map((name) => `/posts/rake/beds/${name}.svg`);
  expect(await shown()).toEqual([...beds("a", "b"), ...others]);
  expect(await site.text("/img/hoe.svg")).toBe(SVG);

  await site.change({ "content/posts/rake/beds/c.svg": SVG });
  expect(await shown()).toEqual([...beds("a", "b", "c"), ...others]);
});

test("a push lists an approximated shortcode once, and a blog of Inkhook's own keeps it as text", async () => {
  const post = dated("Rake", "", "{{< lead >}}a{{< /lead >}} {{< lead >}}b{{< /lead >}} $x^{{n}}$");
  const site = await serveFiles({ ...HUGO_CONFIG, [inHugo(0)]: post, [inHugo(1)]: post });
  expect(site.report.match(/.*lead is approximated.*/g)).toEqual([expect.stringContaining("(4 uses in 2 files)")]);

  const { entry, warnings } = await read({ "posts/rake.md": post });
  expect(entry.html).toContain("{{&lt; lead &gt;}}a");
  expect(warnings).toEqual([expect.stringContaining("lead is not defined, so it stays as text")]);
});

test("Jekyll runs the blog's includes, approximates a theme's, and does without one that fails", async () => {
  const cases = [
    ["{% include own.html text=page.title %}", "<b>Rake</b>"],
    ["{% include embed/youtube.html id=page.clip %}", VIDEO, "clip: aaaaBBBBccc"],
    [`{% include figure image_path="${A}/a.png" caption="*Hoe*" %}`, "<figcaption><em>Hoe</em></figcaption>"],
    ['{% include video id="123" provider="vimeo" %}', '<a href="https://vimeo.com/123">'],
    ["{% include gallery %}", `<img src="${A}/a.png" alt="Hoe">`, `gallery: [{ image_path: "${A}/a.png", alt: Hoe }]`],
    ["{% tabs run %}\n{% tab run php %}\na\n{% endtab %}\n{% endtabs %}", "<p><strong>php</strong></p><p>a</p>"],
    ['{% include bad.html title="A hoe" %} {{ page.title }}', "<p>A hoe Rake</p>"],
    ["{% if page.no %}SECRET{% endif %}{% include bad.html %}{{ page.title }}", "<p>Rake</p>"],
    [`<div>\n\n    <iframe src="${A}/" />\n\n</div>\n\na`, `<iframe src="${A}/"></iframe></div><p>a</p>`],
    ["a {::nomarkdown}<b>hi</b>{:/}", "<p>a <b>hi</b></p>"],
    ["Dig{% sidenote 'one' 'in *spring*' %}.", "<p>Dig (in <em>spring</em>).</p>"],
    [`{% responsive_image path: ${A}/a.png alt: "An old hoe" %}`, `<img src="${A}/a.png" alt="An old hoe">`],
    ['a{% box password: "SECRET" %}SECRET{% endbox %} {% say one rule: dig it deep %}', "a one rule: dig it deep"],
    ['{% include youtubeplayer.html id="aaaaBBBBccc" %}', VIDEO],
  ];
  const { entries, warnings } = await expectAll(cases, inJekyll, {
    ...JEKYLL_CONFIG,
    "_includes/own.html": "<b>{{ include.text }}</b>",
    "_includes/bad.html": "{% assign closed = true %}{% if %}",
    [inJekyll("doubt")]: dated("Doubt", "", "{% include bad.html %}{% unless closed %}SECRET{% endunless %}"),
  });
  expect(entries.find(({ title }) => title === "Doubt").draft).toBe(true);
  expect(warnings.join("\n")).toMatch(/c6\.md:\d+: the tag \{% include bad.html.* cannot be run/);
});

test("jekyll-scholar's tags cite and list the works of a BibTeX file", async () => {
  const bibliography = String.raw`---
---
@string{soil = {Soil Notes}}
@article{hoe, author = {M{\"u}ller, Ada and Bo Lind}, title = "The {Hoe}, <again>",
  journal = soil, volume = 4, pages = {1--9}, year = {2019}, doi = {10.1/a_b}}
% A comment.
@book{rake, author = {{Sheds and Sons}}, title = {Rakes \& tines}, year = 2021}`;
  const hoe =
    'Ada Müller, Bo Lind (2019). <a href="https://doi.org/10.1/a_b">The Hoe, &lt;again&gt;</a>. <i>Soil Notes</i>, 4, 1–9.';
  const rake = "Sheds and Sons (2021). Rakes &amp; tines.";
  const cases = [
    ["See {% cite hoe rake %}.", "See (Müller &amp; Lind, 2019; Sheds and Sons, 2021)."],
    ["{% bibliography %}", `<ol><li>${rake}</li><li>${hoe}</li></ol>`],
    ["{% cite rake none %}\n\n{% bibliography --cited %}", `<ol><li>${rake}</li></ol>`],
    ["{% bibliography -f papers -q @*[year={{ page.year }}]* %}", `<ol><li>${hoe}</li></ol>`, "year: 2019"],
    ["{% quote rake %}\nSo.\n{% endquote %}", "<p>So.</p><footer>(Sheds and Sons, 2021)</footer>"],
  ];
  const { warnings } = await expectAll(cases, inJekyll, {
    "_config.yml": `${JEKYLL_CONFIG["_config.yml"]}\nscholar: { bibliography: papers.bib, group_order: descending }`,
    "_bibliography/papers.bib": bibliography,
  });
  expect(warnings.join("\n")).toContain("none is not in the bibliography");
});

test("the tags of Hexo's themes keep their words, pictures and links", async () => {
  const link = `<li><a href="${A}">Shed</a>: Tools</li></ul>`;
  const cases = [
    ["a {% label danger@hot %} {% label cold blue %}", "<p>a hot cold</p>"],
    [
      "{% tabs Group, 1 %}\n<!-- tab One@fa fa-x -->\na\n<!-- endtab -->\n{% endtabs %}",
      "<strong>One</strong></p><p>a",
    ],
    ["{% tabs Step %}\n<!-- tab -->\na\n<!-- endtab -->\n{% endtabs %}", "<strong>Step 1</strong>"],
    ["{% note danger 'fas fa-fan' flat %}\na\n{% endnote %}", 'class="alert alert-caution"'],
    [`{% btn '${A}/',Go on,far fa-hand,outline %}`, `<p><a href="${A}/">Go on</a></p>`],
    [`{% dplayer "url=${A}/a.mp4" "pic=${A}/a.jpg" "loop=yes" %}`, `src="${A}/a.mp4" poster="${A}/a.jpg"`],
    [`{% linkgrid %}\nShed | ${A} | Tools\n% SECRET | ${A}\n{% endlinkgrid %}`, link],
    [`{% flink %}\n- link_list:\n    - { name: Shed, link: "${A}", descr: Tools }\n{% endflink %}`, link],
    [`{% link A shed, ${A}, ${A}/a.png %}`, `<figcaption><a href="${A}">A shed</a></figcaption>`],
    [`{% link Shed::${A} %}`, `<p><a href="${A}">Shed</a></p>`],
    [`{% link std::map, again ${A} %}`, `<a href="${A}">std::map, again</a>`],
    [`{% btn regular, Go on, ${A}/, fas fa-play %}`, `<p><a href="${A}/">Go on</a></p>`],
    [`{% image ${A}/a.png::alt=An old hoe::width=400px %}`, `<img src="${A}/a.png" alt="An old hoe">`],
    [`{% image ${A}/w_1,h_1/a.png An old hoe width:4px %}`, `<img src="${A}/w_1,h_1/a.png" alt="An old hoe">`],
    ["a {% span red::Hot %} {% span center logo, one, two %} {% span red::top %}", "<p>a Hot one, two top</p>"],
    ["{% folding cyan open::Look %}\na\n{% endfolding %}", "<summary>Look</summary>"],
    ["{% note info use std::map %}\na\n{% endnote %}", "use std::map"],
    ["a {% span good red wine, please %} {% hideInline red, Show %}", "<p>a good red wine, please red</p>"],
    ["{% video bilibili:BV1ab %}", '"https://www.bilibili.com/video/BV1ab"'],
    ["a{% box password:SECRET %}SECRET{% endbox %} {% span red::b token=SECRET %}", "<p>a b</p>"],
    ["{% post_link c0 %}", '<a href="/c0/">Rake</a>'],
    ["$\\frac{{a}}{b}$ {{ title }}", "<mfrac><mi>a</mi><mi>b</mi></mfrac>"],
  ];
  await expectAll(cases, (at) => `source/_posts/c${at}.md`, HEXO_CONFIG);
});

test("a path to a post becomes a link with its title, unless the post is not public", async () => {
  const page = (title, more, body = "") => `+++\ntitle = "${title}"\n${more}\n+++\n${body}`;
  const calls = ["hoe", "draft", "later"].map((name) => `{{ ref(to="blog/${name}.md") }}`);
  const site = await serveFiles({
    "config.toml": 'base_url = "https://example.org"',
    "templates/shortcodes/ref.html": '{% set p = get_page(path=to) %}<a href="{{ p.permalink }}">{{ p.title }}</a>',
    "content/blog/rake.md": page("Rake", "date = 2021-03-04", `See ${calls.join(", ")} and [this](${calls[0]}).`),
    "content/blog/hoe.md": page("An old hoe", "date = 2021-03-03"),
    "content/blog/draft.md": page("SECRET", "date = 2021-03-03\ndraft = true"),
    "content/blog/later.md": page("SECRET", "date = 2999-03-03"),
  });
  const html = await site.text("/blog/rake/");
  expect(html).toContain('See <a href="/blog/hoe/">An old hoe</a>');
  expect(html).toContain('<a href="/blog/hoe/">this</a>');
  expect(html).not.toContain("SECRET");
});

test("Eleventy runs the blog's macros, and approximates its JavaScript shortcodes with their variables", async () => {
  const cases = [
    ['{% from "parts.njk" import loud %}{{ loud(title) }}', "<b>Rake</b>"],
    [`{% image "${A}/a.png", "An old hoe" %}`, `<img src="${A}/a.png" alt="An old hoe">`],
    ['{% set clip = "aaaaBBBBccc" %}{% youtube clip %}', VIDEO],
    ['{{ missing("Two words") }} {{ title }}', "<p>Two words Rake</p>"],
  ];
  await expectAll(cases, (at) => `posts/c${at}.md`, {
    ".eleventy.js": 'module.exports = () => ({ markdownTemplateEngine: "njk" });',
    "_includes/parts.njk": "{% macro loud(text) %}<b>{{ text }}</b>{% endmacro %}",
  });
});

test("an MDX component is approximated by the words of its name and its props", async () => {
  const cases = [
    ['<YouTube videoId="aaaaBBBBccc" />', VIDEO],
    [`<WideFigure imageSrc="${A}/a.png" altText="Hoe" />`, `<img src="${A}/a.png" alt="Hoe">`],
    ['<Youtubeembed id="aaaaBBBBccc" />', VIDEO],
    ['<CodePen slugHash="abc" user="me" />', '"https://codepen.io/me/pen/abc"'],
    ['<Card title="One" />\n\n<Card title="Two" />', "<p>One</p><p>Two</p>"],
    ["Dig<SideNote>in spring</SideNote>.", "<p>Dig (in spring).</p>"],
    ['a<PrivateNote>SECRET</PrivateNote><Map apiKey="SECRET key" />', "<p>a</p>"],
  ];
  await expectAll(cases, (at) => `posts/c${at}.mdx`, { "inkhook.toml": 'formats = ["mdx"]' });
});
