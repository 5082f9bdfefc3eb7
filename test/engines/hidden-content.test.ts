import { expect, test } from "vitest";
import { dated, HUGO_CONFIG } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

/** Reads one blog with a shortcode for each template, and returns the templates whose content readers see. */
async function shownBy(templates, files, folder, call) {
  const body = templates.map((_, at) => call(`s${at}`, `word${at}word`)).join("\n\n");
  const { entry } = await read({
    "content/posts/a.md": dated("A", "", body),
    ...files,
    ...Object.fromEntries(templates.map((text, at) => [`${folder}/shortcodes/s${at}.html`, text])),
  });
  return templates.filter((_, at) => entry.html.includes(`word${at}word`));
}

const HUGO_SHOWS = [
  '{{ printf "%s (%d)" .Inner (len .Inner) }}',
  '{{ .Scratch.Set "text" .Inner }}<p>{{ .Scratch.Get "text" }}</p>',
  '{{ .Parent.Scratch.Add "tabs" (slice .Inner) }}',
  '{{ partial "box.html" (dict "content" .Inner) }}',
  "<aside>{{ .Inner | markdownify }}</aside>",
  "{{- .Page.RenderString .InnerDeindent -}}",
  '{{ $text := trim .Inner " " }}{{ $html := markdownify $text }}<p>{{ $html }}</p>',
  "{{ with .Inner }}<p>{{ . }}</p>{{ end }}",
  '{{ range split .Inner "," }}<li>{{ . }}</li>{{ end }}',
  '{{ if not (.Get "off") }}{{ $.Inner }}{{ end }}',
  "{{ if .Site.Params.wide }}<hr>{{ end }}{{ .Inner }}",
  "{{ if .Site.Params.wide }}<div>{{ .Inner }}</div>{{ else }}{{ .Inner }}{{ end }}",
  '{{/* not hugo.IsServer */}}<p title="getenv">{{ "}}" }}{{ .Inner }}</p>',
];
const HUGO_HIDES = [
  '{{ if partial "is-dev.html" . }}{{ .Inner }}{{ end }}',
  '{{ if .Scratch.Get "show" }}{{ .Inner }}{{ end }}',
  '{{ if fileExists "local" }}{{ .Inner }}{{ end }}',
  "{{ if not true }}{{ .Inner }}{{ end }}",
  '{{ "<!--" | safeHTML }}{{ .Inner }}{{ "-->" | safeHTML }}',
  '{{ printf "<!-- %s -->" .Inner | safeHTML }}',
  '{{ .Page.Scratch.Set "notes" .Inner }}',
  '{{ .Page.Store.Add "notes" .Inner }}',
  '{{ cond site.Params.notes .Inner "" }}',
  "{{ and .Site.Params.notes .Inner }}",
  '{{ $text := .Inner }}{{ $text = "" }}{{ $text }}',
  '{{ warnidf "todo" "%s" .Inner }}',
  "",
  "{{ if .Inner }}<hr>{{ end }}",
  "{{/* {{ .Inner }} */}}{{ $unused := .Inner }}",
  "<p></p><!-- {{ .Inner }} -->",
  '{{ $text := .Inner }}{{ $textual := "a" }}{{ $textual }}',
  '{{ with .Inner }}<hr>{{ end }}{{ with "a" }}{{ . }}{{ end }}',
  "{{ len .Inner }}",
  '{{ warnf "To do: %s" .Inner }}',
  "{{ if .Site.IsServer }}{{ .Inner }}{{ end }}",
  "{{ if false }}{{ .Inner }}{{ end }}",
  "{{ $show := site.Params.show }}{{ if $show }}{{ .Inner }}{{ end }}",
  '{{ $text := .Inner }}{{ if not site.Params.show }}{{ $text = "" }}{{ end }}{{ $text }}',
  '{{ if .Get "a" }}{{ else if .Page.Params.show }}{{ .Inner }}{{ end }}',
  '{{ define "unused" }}{{ .Inner }}{{ end }}',
];

test("a Hugo shortcode's content is shown only if its template is certain to print it", async () => {
  const call = (name, content) => `{{< ${name} >}}${content}{{< /${name} >}}`;
  expect(await shownBy([...HUGO_SHOWS, ...HUGO_HIDES], HUGO_CONFIG, "layouts", call)).toEqual(HUGO_SHOWS);
});

test("the name decides for a Hugo shortcode that hands its content to a partial", async () => {
  const { entry } = await read({
    "content/posts/a.md": dated(
      "A",
      "",
      "{{< secret >}}Hidden{{< /secret >}} {{< figure src=/a.png caption=`C:\\` alt=x >}}",
    ),
    "layouts/shortcodes/secret.html": '{{ partial "encrypt.html" (dict "content" .Inner) }}',
    ...HUGO_CONFIG,
  });
  expect(entry.html).toMatch(/^(?!.*Hidden).*alt="x"/s);
});

const ZOLA_SHOWS = [
  "{% if show | default(value=false) %}{{ body }}{% endif %}",
  '{{ body | replace(from="\\", to="/") }}',
  "<aside>{{ body | markdown(inline=true) | safe }}</aside>",
  '{% set text = "> " ~ body %}{{- text -}}',
  '{% import "macros.html" as m %}{{ m::note(text=body, icon=get_url(path="a.svg")) }}',
  '{% for line in body | split(pat=",") %}<li>{{ line }}</li>{% endfor %}',
  "{% if kind %}<b>{{ kind }}</b>{% elif page.title %}<hr>{% endif %}{% filter upper %}{{ body }}{% endfilter %}",
  "{# not config.mode #}{% if body %}{{ body }}{% endif %}",
];
const ZOLA_HIDES = [
  '{% set a = "\\" %}{% if config.mode == "serve" %}{{ body }}{% endif %}',
  "{# {{ body }} #}",
  "<p></p><!-- {{ body }} -->",
  '{{ page.extra.body }} {{ "body" }}',
  "{% set unused = body %}<hr>",
  "{{ body | length }}",
  "{% raw %}{{ body }}{% endraw %}",
  '{% if config.mode == "serve" %}{{ body }}{% endif %}',
  "{% if config.extra.show %}{{ body }}{% endif %}",
  "{% set show = page.extra.show %}{% if show %}{{ body }}{% endif %}",
  "{{ body }}{# never closed",
];

test("a Zola shortcode's content is shown only if its template is certain to print it", async () => {
  const files = { "config.toml": 'base_url = "https://example.org"' };
  const call = (name, content) => `{% ${name}() %}${content}{% end %}`;
  expect(await shownBy(ZOLA_HIDES, files, "templates", call)).toEqual([]);
  // A template that cannot be run is judged by its code.
  const failing = (template) => `{{ get_page(path="a.md") }}${template}`;
  const all = [...ZOLA_SHOWS, ...ZOLA_HIDES].map(failing);
  expect(await shownBy(all, files, "templates", call)).toEqual(ZOLA_SHOWS.map(failing));
});

test("an Eleventy template is a page unless its front matter makes it a list, a file or a page for each item", async () => {
  const { entries, warnings } = await read({
    ".eleventy.js": "",
    "_data/site.json": '{"manifest": "/app.webmanifest"}',
    "comment.njk": post("# permalink: /comment.xml\ntitle: A"),
    "words.njk": post("title: On pagination\nsize: 1\ndata: collections"),
    "variable.njk": post('permalink: "/{{ names.slug }}/"\nnames: { slug: named }'),
    "extension.njk": post('permalink: "/own.{{ page.outputFileExtension }}"'),
    "robots.njk": post("permalink: /robots-2.txt # for crawlers"),
    "computed.njk": post("eleventyComputed:\n  permalink: /search.json"),
    "manifest.njk": post('permalink: "{{ site.manifest }}"'),
    "unknown.njk": post('permalink: "/{{ other.name }}"'),
    "tags.njk": post('pagination: { data: collections, size: 1, alias: tag }\npermalink: "/topics/{{ tag }}/"'),
    "people.njk": post("pagination: { data: people, size: 1 }"),
  });
  expect(entries.map(({ url }) => url).sort()).toEqual(["/comment/", "/named/", "/own.html", "/words/"]);
  expect(warnings.filter((line) => line.includes("only Eleventy can run"))).toEqual([
    expect.stringMatching(/^people.njk:/),
  ]);
});
