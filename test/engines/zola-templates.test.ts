import { expect, test } from "vitest";
import { siteWithEditor } from "../helpers/editor.js";
import { idsAt } from "../helpers/engines/served.js";
import { read, serveFiles } from "../helpers/in-process.js";

const CONFIG = 'base_url = "https://example.org"\ntheme = "shed"\ngenerate_feeds = true\n';
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
const dated = (body, more = "", day = 4) => `+++\ntitle = "Rake"\ndate = 2021-03-0${day}\n${more}\n+++\n${body}\n`;
const shortcodes = (folder, templates) =>
  Object.fromEntries(Object.entries(templates).map(([name, text]) => [`${folder}templates/shortcodes/${name}`, text]));

test("the shortcodes of a blog and its theme are run, with arguments as data", async () => {
  const { entry, warnings } = await read({
    "content/rake/index.md": dated(`{{ photo(src="hoe.svg", alt="{{ config.title }} <b>") }}

{% box(kind="warning") %}
## Oil ⚡ 🇧🇪

The **handle**.
{% end %}

{{ who() }} {{ who() }} {{ list(items=["a", 2]) }} {{ price() }}

{{ spoiler(text="It rusts") }}

{% chart() %}
graph TD
{% end %}

{% encrypted(password="p") %}Hidden{% end %}`),
    "content/rake/hoe.svg": SVG,
    "config.toml": `${CONFIG}[extra]\nowner = "site"`,
    "data/prices.toml": "rake = 12",
    "themes/shed/theme.toml": '[extra]\nowner = "theme"\ncolour = "green"',
    ...shortcodes("themes/shed/", {
      "photo.html":
        '{% set small = resize_image(path=page.colocated_path ~ src, width=4) %}<img src="{{ small.url }}" width="{{ small.width }}" alt="{{ alt }}">',
      "box.html":
        '<div class="admonition {{ kind }}" id="a{{ get_hash(literal="a", sha_type=256, base64=false) | truncate(length=4, end="") }}">\n    {{ body | markdown | safe }}\n</div>',
      "who.html": "Replaced",
      "spoiler.html": '<label><input type="checkbox" class="toggle">{{ text }}<i class="hidden">Twice</i></label>',
      "chart.html": '<pre class="mermaid">{{ body }}</pre>',
      "encrypted.html": "<div>{{ body }}</div>",
    }),
    ...shortcodes("", {
      "who.html": "{{ config.extra.owner }}-{{ config.extra.colour }}-{{ nth }}",
      "list.md": "{% for item in items %}*{{ item }}* {% endfor %}",
      "price.html": '{% set prices = load_data(path="data/prices.toml") %}£{{ prices.rake }}',
    }),
  });
  for (const part of [
    'src="/rake/hoe.svg"',
    'alt="{{ config.title }} &lt;b&gt;"',
    '<div class="admonition warning alert alert-warning" id="aca97">',
    'id="oil-zap-be"',
    "<strong>handle</strong>",
    "site-green-1 site-green-2 <em>a</em> <em>2</em>",
    "£12",
    '<details><summary>Spoiler</summary>\n<label>It rusts<i class="hidden" hidden="">',
  ])
    expect(entry.html).toContain(part);
  expect(entry.html).not.toMatch(/Hidden|<pre class="mermaid">/);
  expect(warnings.filter((line) => line.includes("cannot be run"))).toEqual([]);
});

test("a template reads no environment variable, URL or unpublished file, and its call is then approximated", async () => {
  const { entry, warnings } = await read({
    "content/a.md": dated(
      [
        "{% env() %}Kept{% end %}",
        '{{ remote(src="/a.svg") }}',
        ...["static/a.txt", "notes.txt", "config.toml", "content/b.md"].map((path) => `{{ file(path="${path}") }}`),
        "{% local() %}Hidden{% end %}",
      ].join("\n\n"),
    ),
    "content/b.md": dated("Hidden", "draft = true"),
    "config.toml": `${CONFIG}# Hidden`,
    "notes.txt": "Hidden",
    "static/a.txt": "Published",
    "static/a.svg": SVG,
    ...shortcodes("", {
      "env.html": '{{ body }}{{ get_page(path="b.md") }}',
      "remote.html": '{{ load_data(url="http://127.0.0.1:1/") }}',
      "file.html": '{{ load_data(path=path, format="plain") }}',
      "local.html": '{% if get_env(name="PATH") %}{{ body }}{% endif %}',
    }),
  });
  expect(entry.html).toMatch(/Kept.*<img[^>]* src="\/a.svg".*Published/s);
  expect(entry.html).not.toMatch(/Hidden|\{[{%]/);
  for (const cause of ["function get_page", "from a URL", "cannot read notes.txt", "environment variable"])
    expect(warnings.join("\n")).toContain(cause);
});

const COMPONENTS = {
  "config.toml": `${CONFIG}[extra]\nversion = "1.2"`,
  "themes/shed/templates/parts.html": `{% component ui.card(title: string, wide = false, ...rest) -%}
<section data-wide="{{ wide }}" lang="{{ rest?.lang or 'en' }}">{{ <ui.title title /> }}{{ body | markdown(inline=true) }}</section>
{%- endcomponent ui.card %}
{% component broken() %}{{ body | }}{% endcomponent %}
{% component ui.title(title) %}<b>{{ title }}</b>{% endcomponent %}`,
};

test("Zola 0.23 runs a post as a template, with components", async () => {
  const { entry, warnings } = await read({
    "content/a.md": dated(`Version {{ config.extra.version }}.{# Hidden #} {% raw %}\`{{ a }}\`{% endraw %}

{% <ui.card title="Tools" wide={true} lang="de"> %}
## Hoe

Sharp.
{% </ui.card> %}

{% <broken> %}Kept{% </broken> %}

{{<missing src="https://example.net/a.png" />}}`),
    ...COMPONENTS,
  });
  expect(entry.html).toMatch(
    /Version 1\.2\. <code>\{\{ a \}\}<\/code>.*<section data-wide="true" lang="de"><b>Tools<\/b>.*id="hoe".*<\/section>.*Kept.*<img[^>]*a\.png/s,
  );
  expect(warnings).toContainEqual(expect.stringContaining("the template of broken cannot be run (unexpected"));
});

test("a write key can call a component with plain arguments, and can add no other tag", async () => {
  const { save, send } = await siteWithEditor({ ...COMPONENTS, "content/a.md": dated("Old") });
  const body = '{% <ui.card title="A {b}" sizes={[1, "c"]} page config={config}> %}Text{% </ui.card> %}';
  const saved = await save("post", { title: "Tea", body, do: "publish" });
  for (const tag of ["{{ config.extra.version }}", "{{ <ui.title title={config.extra.version} /> }}"])
    expect((await send(saved, { body: tag, do: "preview" })).status).toBe(403);
});

const FEED_POSTS = {
  "content/log/_index.md": "+++\ngenerate_feeds = true\n+++\n",
  "content/log/a.md": dated("A", "", 1),
  "content/log/b.md": dated("B", "", 2),
  "content/log/c.md": dated("C", "", 3),
  "content/log/d.md": dated("D", "[extra]\nhide_from_main_feed = true", 4),
  "content/notes/_index.md": "+++\n[extra]\nhide_from_feed = true\n+++\n",
  "content/notes/e.md": dated("{{ aside(text='E') }}", "", 5),
};
const namesAt = async (site, path) => (await idsAt(site, path)).map((id) => id.at(-2)).join("");

test("a theme's feed template decides which posts a feed shows, and how many", async () => {
  const site = await serveFiles({
    ...FEED_POSTS,
    "config.toml": CONFIG,
    "themes/shed/templates/atom.xml": `<feed>{% for page in pages | slice(end=2) %}
{% set parent = get_section(path=page.ancestors | last) %}
{% if parent.extra.hide_from_feed or page.extra.hide_from_main_feed and not section %}{% continue %}{% endif %}
<entry><id>{{ page.permalink | safe }}</id></entry>{% endfor %}</feed>`,
    "content/_index.md": "+++\n+++\n",
  });
  expect([await namesAt(site, "/atom.xml"), await namesAt(site, "/log/atom.xml")]).toEqual(["cb", "dc"]);
});

test("without the theme's files, the push says so, and the usual keys still keep posts out of feeds", async () => {
  const site = await serveFiles({ ...FEED_POSTS, "config.toml": CONFIG });
  expect([await namesAt(site, "/atom.xml"), await namesAt(site, "/log/atom.xml")]).toEqual(["cba", "dcba"]);
  expect(site.report).toContain("themes/shed/ has no templates");
});

test("the menu and the profile links come from [extra]", async () => {
  const { settings } = await read({
    "content/me.md": '+++\ntitle = "Me"\npath = "about"\n+++\n',
    "content/secret.md": "+++\ndraft = true\n+++\n",
    "config.toml": `base_url = "https://example.org/blog"
[extra]
footer_menu = [{ name = "Privacy", url = "privacy" }]
main_menu = [
  { name = "/tags", url = "$BASE_URL/tags" },
  { name = "More", items = [{ name = "About", url = "@/me.md" }, { name = "Secret", url = "@/secret.md" }] },
  { name = "Feed", url = "https://example.org/blog/atom.xml" },
]
socials = [{ name = "mastodon", url = "https://example.net/@shed", icon = "m" }, { name = "rss", url = "atom.xml" }]
github = "shed"`,
  });
  const pairs = (links) => links.map(({ title, url }) => `${title} ${url}`);
  expect(pairs(settings.menu)).toEqual(["tags /tags/", "About /about/", "Feed /atom.xml"]);
  expect(pairs(settings.links)).toEqual(["Mastodon https://example.net/@shed", "GitHub https://github.com/shed"]);
});

test("a date that is only in `path` makes a post", async () => {
  const page = (path) => `+++\ntitle = "At ${path}"\npath = "${path}"\n+++\n`;
  const site = await serveFiles({
    "config.toml": CONFIG,
    "content/a.md": page("2021/03/04/a"),
    "content/b.md": page("team/2022/01/02/b"),
    "content/c.md": page("2021/02/31/c"),
  });
  expect(await namesAt(site, "/atom.xml")).toBe("ba");
  for (const path of ["/", "/archive/"]) expect(await site.text(path)).toContain("At 2021/03/04/a");
  expect(await site.text("/2021/02/31/c/")).toContain("At 2021/02/31/c");
});
