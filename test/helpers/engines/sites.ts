import { post } from "../files.js";

const dated = (title, more = "", body = `word${title.toLowerCase()}`) =>
  post(`title: ${title}\ndate: 2021-03-04T10:00:00Z\n${more}`, body);

export const HEADINGS = `
## Tea & cake, 2.0

## Tea & cake, 2.0

## Über _Straßen_ -- "so"

## The \`a_b\` [link](https://example.org/x)

## 茶の本
`;

export const HUGO_THEME = {
  "layouts/_default/single.html": "<main>{{ .Content }}</main>",
  "layouts/_default/list.html":
    "{{ if and .File (eq .Paginator.PageNumber 1) }}<main>{{ .Content }}</main>{{ end }}{{ range .Paginator.Pages }}{{ .Title }}{{ end }}",
};

export const HUGO = {
  ...HUGO_THEME,
  "config/_default/config.yaml": `baseURL: https://example.org/
title: Shed
timeZone: America/New_York
paginate: 2
enableEmoji: true
ignoreFiles: ['\\.wip\\.md$', 'content/scratch']
taxonomies: {tag: tags, series: series}
frontmatter: {date: [":filename", ":default"]}
outputs: {home: [HTML, RSS, Atom]}
mediaTypes: {application/atom+xml: {suffixes: [xml]}}
outputFormats: {Atom: {mediaType: application/atom+xml, baseName: atom}}
`,
  "config/_default/permalinks.toml":
    'posts = "/:year/:month/:slug/"\nnotes = "/:sections/:filename/"\ntags = "/topic/:slug/"',
  "config/_default/languages.toml": "[en]\nweight = 1\n[de]\nweight = 2",
  "config/development/config.toml": "buildDrafts = true",
  "layouts/index.atom.xml": `<feed xmlns="http://www.w3.org/2005/Atom">{{ range where .Site.RegularPages "Section" "posts" }}
<entry><id>{{ with .Params.uid }}{{ . }}{{ else }}tag:example.org,{{ .Date.Format "2006-01-02" }}:{{ .RelPermalink }}{{ end }}</id></entry>{{ end }}</feed>`,
  "layouts/shortcodes/aside.html": "<aside>{{ .Inner | markdownify }}</aside>",
  "layouts/shortcodes/margin.html": "{{ if .Inner }}{{ end }}",
  "layouts/shortcodes/members.html": "{{ if .Site.Params.show }}<p>{{ .Inner }}</p>{{ end }}",
  "content/posts/members.md": dated("Members", "", "{{< members >}}wordmembers{{< /members >}}"),
  "static/style.css": "/* wordstyle */",
  "content/search.md": post("title: Search", "wordsearch"),
  "layouts/shortcodes/raw.html": "<!-- as it is -->\n{{ .Inner }}",
  "content/_index.md": post("title: Home", "wordhome"),
  "content/about.md": post("title: About\naliases: [/me/, old-about]", "wordabout"),
  "content/About Us (old).md": post("title: Us", "wordus"),
  "content/page.html": post("title: Page", "<p>wordpage</p>"),
  "content/posts/_index.md": post("title: Writing", "wordwriting"),
  "content/posts/rake.md": dated(
    "Rake",
    "tags: [Hand tools, C++]\nseries: [Shed]\nuid: urn:x:1\nguid: ignored",
    `wordrake\n${HEADINGS}`,
  ),
  "content/posts/rake.de.md": dated("Rechen", "tags: [Werkzeug]"),
  "content/posts/2019-12-31-late.md": post("title: Late", "wordlate"),
  "content/posts/zone.md": post("title: Zone\ndate: 2020-12-31T23:30:00-08:00", "wordzone"),
  "content/posts/own.md": dated("Own", "url: /Own/Place"),
  "content/posts/file.md": dated("File", "url: /a/file.html"),
  "content/posts/html.md": dated(
    "Html",
    "",
    "wordhtml <b>wordbold</b>\n\n<div>\nworddropped\n</div>\n\n<!-- wordcomment -->\n\n{{< raw >}}<p>wordraw</p>{{< /raw >}}",
  ),
  "content/posts/codes.md": dated(
    "Codes",
    "wood: wordash",
    '{{< aside >}}wordaside{{< /aside >}} {{< margin >}}wordmargin{{< /margin >}} {{< param wood >}}\n\n{{< highlight js >}}\nwordcode\n{{< /highlight >}}\n\n[x]({{< relref "rake.md" >}})',
  ),
  "content/posts/hoe/index.md": dated("Hoe"),
  "content/posts/hoe/Plan.txt": "wordplan",
  "content/posts/hoe/deep/data.csv": "worddata",
  "content/posts/hoe/notes.md": "wordnotes",
  "content/posts/spade/index.md": dated("Spade", "draft: true"),
  "content/posts/spade/cost.txt": "wordcost",
  "content/posts/fork/index.md": dated("Fork", "_build: {publishResources: false}"),
  "content/posts/fork/source.txt": "wordsource",
  "content/posts/loose.txt": "wordloose",
  "content/posts/unlisted.md": dated("Unlisted", "_build: {list: never}"),
  "content/posts/unpublished.md": dated("Unpublished", "published: false"),
  "content/posts/expired.md": dated("Expired", "expiryDate: 2021-04-01"),
  "content/posts/future.md": dated("Future", "publishDate: 2999-01-01"),
  "content/posts/next.wip.md": dated("Wip"),
  "content/scratch/list.md": dated("Scratch"),
  "content/notes/Garden Bed/_index.md": post("title: Bed", "wordbed"),
  "content/notes/Garden Bed/Sow, then wait.md": dated("Sow"),
  "content/notes/plain/dig.md": dated("Dig"),
  "content/drafts/open.md": dated("Open"),
  "content/diary/_index.md": post("title: Diary\ndraft: true", "worddiary"),
  "content/diary/monday.md": dated("Monday"),
  "content/work/_index.md": post(
    "title: Work\ncascade:\n- draft: true\n  _target: {path: /work/secret/**}",
    "wordwork",
  ),
  "content/work/secret/pay.md": dated("Pay"),
  "content/work/secret/shown.md": dated("Shown", "draft: false"),
  "content/work/talk.md": dated("Talk"),
  "content/parts/index.md": post("title: Parts\nheadless: true", "wordparts"),

  "static/files/a b.txt": "wordstatic",
  "assets/guests.csv": "wordguests",
  "public/old/index.html": "wordstale",
  "README.md": "wordreadme",
};

/** The same site with the names that Hugo has since changed, and a sign of the version that builds it. */
export const forCurrentHugo = (files) => ({
  ...Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      text
        .replace("_build:", "build:")
        .replace("_target:", "target:")
        .replace("paginate: 2", "pagination: {pagerSize: 2}\nsecurity: {allowContent: ['.*']}")
        .replace("published: false", "draft: true")
        .replace(/(?<=\/:(?:slugor)?)filename/, "contentbasename"),
    ]),
  ),
  "netlify.toml": '[build.environment]\nHUGO_VERSION = "0.162.1"',
});

export const CURRENT_HUGO = forCurrentHugo(HUGO);

export const JEKYLL_THEME = {
  "_layouts/page.html": "<main>{{ content }}</main>",
  "_layouts/archive.html": "{{ page.title }}",
};
export const JEKYLL_LAYOUTS = '  - {scope: {path: ""}, values: {layout: page}}';

export const JEKYLL = {
  ...JEKYLL_THEME,
  "_config.yml": `title: Shed
url: https://example.org
baseurl: /blog
timezone: America/New_York
paginate: 2
owner: wordowner
plugins: [jekyll-feed, jekyll-paginate, jekyll-redirect-from, jekyll-archives]
redirect_from: {json: false}
feed: {categories: [tools], tags: true, posts_limit: 6}
jekyll-archives: {enabled: all, permalinks: {tag: "/t/:name/"}}
exclude: [journal, "*.log", notes/private/]
include: [_pages, _kept.txt]
collections:
  recipes: {output: true, permalink: "/cook/:name/"}
  guides: {output: true}
  people: {}
defaults:
${JEKYLL_LAYOUTS}
  - {scope: {path: _posts/wip}, values: {published: false}}
  - {scope: {path: _posts/links, type: posts}, values: {permalink: /l/:slug, category: links}}
`,
  "index.html": post("layout: null", "{% for post in paginator.posts %}{{ post.title }}{% endfor %}"),
  "rss.xml": post(
    "layout: null",
    "<rss><channel>{% for post in site.posts limit: 3 %}<item>{% assign where = post.url | prepend: site.baseurl %}{% if post.guid %}<guid>{{ post.guid }}</guid>{% else %}<guid>{{ site.url }}{{ where | xml_escape }}</guid>{% endif %}</item>{% endfor %}</channel></rss>",
  ),
  "_data/shed.yml": "tools: [wordsaw, wordaxe]",
  "_includes/note.html": "<aside>{{ include.text }}</aside>",
  "_posts/2021-03-04-Rake, mended!.md": post(
    "title: Rake\ncategories: tools Old\ntags: [wood, Hand tools]\nid: 12\nredirect_from: [/rake/, /r.html]",
    `wordrake\n${HEADINGS}`,
  ),
  "_posts/2021-03-05-liquid.md": post(
    "title: Liquid\nguid: urn:x:1",
    '{{ site.owner }} {% for tool in site.data.shed.tools %}{{ tool }} {% endfor %}\n\n{% include note.html text="wordnote" %}\n\n{% comment %}wordcomment{% endcomment %}{% if jekyll.environment == "development" %}worddev{% endif %}\n\n{::comment}\nwordkramdown\n{:/comment}\n\n{% highlight ruby %}\nwordcode\n{% endhighlight %}\n\n{% include_relative part.txt %}',
  ),
  "_posts/part.txt": "wordpart",
  "_posts/2020-01-01-utc.md": post("date: 2020-01-01 01:30:00", "wordutc"),
  "_posts/2020-01-02-local.md": post("date: 2020-01-02 01:30", "wordlocal"),
  "_posts/2020-01-03-quoted.md": post('date: "2020-01-03 01:30:00"', "wordquoted"),
  "_posts/2020-1-4-offset.markdown": post("date: 2020-01-04 01:30:00 +0900\nslug: Own Slug", "wordoffset"),
  "_posts/2019-05-06-bare.md": "wordbare",
  "_posts/2019-05-07-html.html": "<p>wordhtml</p>",
  "_posts/2999-01-01-future.md": post("title: Future", "wordfuture"),
  "_posts/ideas.md": post("title: Ideas", "wordideas"),
  "_posts/wip/2021-01-01-wip.md": post("title: Wip", "wordwip"),
  "_posts/wip/2021-01-02-done.md": post("published: true", "worddone"),
  "_posts/links/2021-02-01-A link.md": post("title: Link", "wordlink"),
  "_posts/_old/2018-01-01-old.md": post("title: Old", "wordold"),
  "garden/_posts/2021-01-05-beds.md": post("category: Soil", "wordbeds"),
  "_drafts/soon.md": post("title: Soon", "wordsoon"),
  "_recipes/Leek Soup.md": post("title: Soup", "wordsoup"),
  "_guides/deep/Saw.md": post("title: Saw", "wordguide"),
  "_guides/deep/plan.txt": "wordplan",
  "_people/ann.md": post("title: Ann", "wordperson"),
  "_pages/now.md": post("permalink: /now/", "wordnow"),
  "_kept.txt": "wordkept",
  "_hidden/a.md": post("title: A", "wordhidden"),
  "about.md": post("title: About", "wordabout"),
  "docs/index.md": post("title: Docs", "worddocs"),
  "docs/off.md": post("published: false", "wordoff"),
  "plain.md": "wordplain",
  "views/demo.html": "wordview",
  "lax.md": post("a: 1", "{% if page.a == 1 && page.b %}wordlax{% endif %} word{{ 450 | divided_by: 200 }}x"),
  "journal/june.md": post("title: June", "wordjune"),
  "notes/private/a.txt": "wordprivate",
  "notes/open.txt": "wordopen",
  "deep/build.log": "wordlog",
  "backup.txt~": "wordbackup",
  "vendor/bundle/a.txt": "wordvendor",
};

export const HEXO_THEME = {
  "package.json": JSON.stringify({
    hexo: { version: "8.0.0" },
    dependencies: Object.fromEntries(
      [
        "hexo",
        ...["index", "archive", "tag", "category", "feed"].map((name) => `hexo-generator-${name}`),
        "hexo-renderer-marked",
        "hexo-renderer-ejs",
      ].map((name) => [name, "*"]),
    ),
  }),
  "themes/landscape/layout/index.ejs":
    "<% if (page.source) { %><main><%- page.content %></main><% } else { %>List<% } %>",
};

const hexoPost = (title, more = "", body = `word${title.toLowerCase()}`) =>
  post(`title: ${title}\ndate: 2021-03-04 23:30:00\n${more}`, body);

export const HEXO = {
  ...HEXO_THEME,
  "_config.yml": `title: Shed
url: https://example.org/blog
timezone: Asia/Tokyo
permalink: :category/:year/:i_month/:title/
new_post_name: :year-:month-:day-:title.md
post_asset_folder: true
future: false
per_page: 2
tag_map: {C++: cpp}
skip_render: [raw/**]
exclude: ["private/**"]
include: [_kept.txt]
feed: {type: [atom, rss2], path: [atom.xml, feed/rss.xml], limit: 0}
`,
  "source/_posts/2021-03-04-rake.md": hexoPost(
    "Rake",
    "tags: [C++, Crème brûlée]\ncategories: [Tools, Hand made]",
    `wordrake\n${HEADINGS}`,
  ),
  "source/_posts/2021-03-04-rake/plan b.txt": "wordplan",
  "source/_posts/2020-05-06-named.md": post("title: Named", "wordnamed"),
  "source/_posts/deep/No date, in name.md": hexoPost("Deep", "categories: [[A, B], C]"),
  "source/_posts/2021-03-04-own.md": hexoPost("Own", "permalink: a/own.html"),
  "source/_posts/2021-03-04-tags.md": hexoPost(
    "Tags",
    "wood: wordash",
    "{{ wood }} {# wordcomment #}{% if false %}wordif{% endif %}\n\n{% blockquote wordauthor %}\nwordquote\n{% endblockquote %}\n\n{% codeblock lang:js %}\nwordcode\n{% endcodeblock %}\n\n`{{ wordspan }}`",
  ),
  "source/downloads/code/saw.txt": "wordsaw",
  "source/_posts/2021-03-04-off.md": hexoPost("Off", "published: false"),
  "source/_posts/2021-03-04-off/cost.txt": "wordcost",
  "source/_posts/2999-01-01-future.md": post("title: Future", "wordfuture"),
  "source/_posts/_old/a.md": hexoPost("Old"),
  "source/_drafts/soon.md": hexoPost("Soon"),
  "source/about/index.md": hexoPost("About"),
  "source/links.md": hexoPost("Links"),
  "source/raw/as is.md": "wordraw",
  "source/private/a.txt": "wordprivate",
  "source/_kept.txt": "wordkept",
  "source/_data/a.yml": "a: worddata",
  "scaffolds/post.md": "wordscaffold",
};

export const PELICAN_THEME = {
  "publishconf.py":
    'import sys\nsys.path.append(".")\nfrom pelicanconf import *\nSITEURL = "https://example.org"\nFEED_ALL_RSS = "rss.xml"\nTHEME = "theme"',
  "theme/templates/article.html": "<main>{{ article.content }}</main>",
  "theme/templates/page.html": "<main>{{ page.content }}</main>",
  ...Object.fromEntries(["index", "tag", "category", "author"].map((name) => [`theme/templates/${name}.html`, "List"])),
};

const article = (title, more = "", body = `word${title.toLowerCase()}`) =>
  `Title: ${title}\nDate: 2021-03-04 23:30\n${more}\n${body}\n`;

export const PELICAN = {
  ...PELICAN_THEME,
  "pelicanconf.py": `import os
SITENAME = 'Shed'
AUTHOR = u'A. Gärtner'
PATH = 'content'
TIMEZONE = 'America/New_York'
PREFIX = os.environ.get('NO_SUCH_VARIABLE', 'posts')  # a comment
ARTICLE_URL = PREFIX + '/{date:%Y}/{date:%b}/{category}/{slug}/'
ARTICLE_SAVE_AS = f'{ARTICLE_URL}index.html'
PAGE_URL = '{slug}'
PAGE_SAVE_AS = '%s.html' % PAGE_URL
DRAFT_SAVE_AS = DRAFT_PAGE_SAVE_AS = ''
YEAR_ARCHIVE_SAVE_AS = 'y/{date:%Y}/index.html'
TAG_FEED_ATOM = 'feeds/tag-{slug}.xml'
DEFAULT_PAGINATION = 2
ARTICLE_EXCLUDES = ['scratch']
IGNORE_FILES = ['*.wip.md']
STATIC_PATHS = ['images', 'blog', 'extra/humans.txt']
STATIC_PATHS.append('files')
EXTRA_PATH_METADATA = {
    'extra/humans.txt': {'path': 'humans.txt'},
    'diary': {'status': 'draft'},
    'blog': {'status': 'draft'},
}
MARKDOWN = {'extension_configs': {'markdown.extensions.extra': {}, 'markdown.extensions.meta': {}, 'markdown.extensions.toc': {}}}
`,
  "content/rake.md": article("Rake", "Tags: Hand tools, C++\n", `wordrake\n${HEADINGS}\n#wordloose`),
  "content/rake-de.md": article("Rechen", "Slug: rake\nLang: de\n"),
  "content/Garden Tools/hoe.md": article(
    "Über Hacken & 茶",
    "Authors: One, Two\n",
    "wordhoe [plan]({static}/docs/plan.txt)",
  ),
  "content/2019-05-06-named.md": "Title: Named\nCategory: Odds\n\nwordnamed",
  "content/own.md": article("Own", "Url: own/\nSave_as: own/index.html\n"),
  "content/hidden.md": article("Hidden", "Status: hidden\n"),
  "content/draft.md": article("Draft", "Status: draft\n"),
  "content/undated.md": "Title: Undated\n\nwordundated",
  "content/next.wip.md": article("Wip"),
  "content/scratch/a.md": article("Scratch"),
  "content/diary/monday.md": article("Monday"),
  "content/pages/about.md": "Title: About me\n\nwordabout",
  "content/blog/open.md": "Title: Open\nDate: 03/04/2021\nStatus: published\n\nwordopen [a]({attach}../att/a.txt)",
  "content/spade.rst": `The \`\`spade\`\`
#############

:date: 2021-03-05 10:00
:tags: Hand tools, Steel
:category: Odds

wordspade, :abbr:\`wordshort (long)\` and \`a link <{filename}rake.md>\`_

.. code-block:: python

   wordcode

.. wordcomment
`,
  "content/fork.rst": "Fork\n####\n\n:date: 2021-03-05\n:status: draft\n\nwordfork\n",
  "content/pages/tools.rst": "Tools\n=====\n\n:slug: all-tools\n\nwordtools\n",
  "content/att/a.txt": "wordattached",
  "content/blog/h.html":
    '<html><head><title>H</title><meta name="date" content="2021-03-04"></head><body>wordhtml</body></html>',
  "content/images/a.txt": "wordimage",
  "content/files/b.txt": "wordfile",
  "content/docs/plan.txt": "wordplan",
  "content/docs/cost.txt": "wordcost",
  "content/extra/humans.txt": "wordhumans",
};

export const ELEVENTY_THEME = {
  "src/_includes/page.njk": "<main>{{ content | safe }}</main>",
  "src/_data/layout.json": '"page.njk"',
};

export const ELEVENTY = {
  ...ELEVENTY_THEME,
  "eleventy.config.mjs": `import { feedPlugin } from "@11ty/eleventy-plugin-rss";
import copies from "./config/copies.mjs";
export default function (config) {
  config.addPlugin(copies);
  config.ignores.add("src/scratch/**");
  config.addPairedShortcode("editor", (text) => "");
  config.addLayoutAlias("private", "parts/hidden.njk");
  config.addPassthroughCopy("papers", { filter: ["**/*.txt"] });
  if (process.env.ELEVENTY_RUN_MODE === "serve") config.addPassthroughCopy("mockups");
  config.addPreprocessor("drafts", "*", (data) => { if (data.draft && process.env.ELEVENTY_RUN_MODE === "build") return false; });
  config.addPlugin(feedPlugin, { type: "atom", outputPath: "/feed/feed.xml", collection: { name: "posts", limit: 3 }, metadata: { title: "Shed", base: "https://example.org/" } });
}
export const config = { dir: { input: "src" }, markdownTemplateEngine: "njk" };
`,
  "config/copies.mjs":
    'export default (config) => { config.addPassthroughCopy({ "./static/": "/" }).addPassthroughCopy("src/files/**/*.txt"); };',
  ".gitignore": "src/local.md",
  "src/.eleventyignore": "wip",
  "src/_data/metadata.js": 'module.exports = { title: "Shed", url: "https://example.org/", owner: "wordowner" };',
  "src/_includes/note.njk": "wordnote",
  "src/rss.njk": post(
    "permalink: /rss.xml\nlayout: false\neleventyExcludeFromCollections: true",
    "<rss>{% for post in collections.tools | reverse %}{% set at = post.url | absoluteUrl(metadata.url) %}<item><guid>{{ at }}#id</guid></item>{% endfor %}</rss>",
  ),
  "src/tag.njk": post(
    "layout: false\npagination:\n  data: collections\n  size: 1\n  alias: tag\n  filter: [all, posts]\npermalink: /topic/{{ tag | slugify }}/",
    "List",
  ),
  "src/posts/posts.11tydata.js": 'module.exports = { tags: ["posts"] };',
  "src/posts/rake.md": dated(
    "Rake",
    "tags: [tools, Größe & Form]",
    '{{ metadata.owner }} {% include "note.njk" %} {# wordcomment #}{% if draft %}wordif{% endif %}',
  ),
  "src/posts/2020-05-06-Named Post.md": post("title: Named", "wordnamed"),
  "src/posts/hoe/hoe.md": post("title: Hoe\ndate: 2021-01-01", "wordhoe"),
  "src/posts/draft.md": dated("Draft", "draft: true"),
  "src/posts/script.md":
    '---js\nconst title = "Script";\nconst date = "2021-02-01";\nconst permalink = "/s.html";\n---\nwordscript',
  "src/notes/notes.json": '{"permalink": "n/{{ page.fileSlug }}/{{ title | slugify }}/index.html"}',
  "src/notes/2021-01-02-sow.md": post("title: Säen & Warten", "wordsow"),
  "src/notes/off.md": post("permalink: false", "wordoff"),
  "src/about.njk": post("title: About", "<p>wordabout</p>"),
  "src/bare.html": "<p>wordbare</p>",
  "src/_includes/parts/hidden.njk": post("permalink: false", "{{ content | safe }}"),
  "src/aliased.md": post("layout: private", "wordaliased"),
  "src/edited.md": "wordedited {% editor %}wordeditor{% endeditor %}",
  "papers/a.txt": "wordpaper",
  "papers/b.csv": "wordunfiltered",
  "mockups/a.txt": "wordmockup",
  "src/scratch/a.md": "wordscratch",
  "src/wip/a.md": "wordwip",
  "src/local.md": "wordlocal",
  "src/files/deep/a.txt": "wordfile",
  "src/files/b.csv": "wordcsv",
  "static/humans.txt": "wordhumans",
  "README.md": "wordreadme",
};
