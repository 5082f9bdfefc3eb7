import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectAnswers, filesIn, ghostExport, ghostId, ghostPost, importAndPush, OLD } from "../helpers/exports.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";
import { feedItems } from "../helpers/site.js";

async function imported(content, ...flags) {
  const folder = writeFiles(tempFolder(), { export: content });
  const result = await inkhook(["import", join(folder, "export"), join(folder, "blog"), ...flags]);
  return { ...result, files: filesIn(folder) };
}

const bodyOf = async (html, more) =>
  (await imported(ghostExport({ posts: [ghostPost(1, "a", html, more)] }))).files["blog/posts/2020-01-01-a.md"]
    .split("---\n\n")[1]
    .trimEnd();

const TABLES = {
  posts_tags: [2, 1, 3].map((tag, at) => ({ post_id: ghostId(1), tag_id: `t${tag}`, sort_order: at })),
  posts_authors: [{ post_id: ghostId(1), author_id: "u1" }],
  tags: [
    { id: "t1", name: "News", slug: "news" },
    { id: "t2", name: "茶", slug: "cha" },
    { id: "t3", name: "#inner", slug: "hash-inner", visibility: "internal" },
  ],
  users: [{ id: "u1", name: "The Owner", slug: "owner", email: "owner@private.example", password: "$2a$10$hash" }],
  api_keys: [{ secret: "topsecret" }],
};

test("addresses, feed ids, dates, tags and settings carry over, and secrets do not", async () => {
  const navigation = JSON.stringify([
    { label: "Us", url: "/about/" },
    { label: "Join", url: "#/portal/signup" },
  ]);
  const site = await importAndPush(
    ghostExport({
      posts: [
        ghostPost(1, "tea", '<p><a href="__GHOST_URL__/tag/cha/">More</a></p>', {
          custom_excerpt: "In short.",
          feature_image: "__GHOST_URL__/content/images/size/w600/a.svg",
        }),
        ghostPost(2, "about", "<p>Us.</p>", { type: "page" }),
        ghostPost(3, "later", "<p>Soon.</p>", { status: "scheduled", published_at: "2099-01-01 10:00:00" }),
      ],
      posts_meta: [{ post_id: ghostId(1), feature_image_alt: "A pot", feature_image_caption: "By <b>me</b>" }],
      ...TABLES,
      settings: {
        timezone: "Asia/Tokyo",
        locale: "ja",
        navigation,
        members_private_key: "topsecret",
        password: "topsecret",
      },
    }),
    ...["--url", OLD, "--media", writeFiles(tempFolder(), { "images/a.svg": "<svg/>", "data/ghost.db": "topsecret" })],
  );
  expect(site.pushed).not.toMatch(/warning/);
  expect(site.files["posts/2020-01-02-tea.md"]).toBe(`---
title: tea
date: 2020-01-02T08:30:00+09:00
authors: [The Owner]
tags: [茶, News]
description: In short.
image: /content/images/a.svg
image_alt: A pot
image_caption: By me
permalink: /tea/
guid: ${ghostId(1)}
---

[More](/tags/茶/)
`);
  expect(site.files["inkhook.toml"]).toMatch(
    /language = "ja"\ntimezone = "Asia\/Tokyo"\npermalink = "\/:slug\/"\nmenu = .*"Us".*"\/search" \]/s,
  );
  expect(Object.values(site.files).join()).not.toMatch(/topsecret|\$2a\$|private\.example|Join|inner/);
  await expectAnswers(site, {
    ...{
      "/tea/": 200,
      "/about/": 200,
      "/later/": 404,
      "/content/images/a.svg": 200,
      "/rss/": "/feed.xml",
      "/author/owner/": "/",
    },
    ...{ "/tag/news/": "/tags/news/", "/tag/cha/rss/": "/tags/%E8%8C%B6/feed.xml" },
  });
  expect((await feedItems(site.server)).map(({ id }) => id)).toEqual([ghostId(1)]);
});

test("nothing that was for members, for mail or for nobody becomes public", async () => {
  const secret = '<p>Secret <img src="__GHOST_URL__/content/images/s.svg"></p>';
  const gate = (rule, html) =>
    `<!--kg-gated-block:begin nonMember:${rule} memberSegment:"status:free" -->${html}<!--kg-gated-block:end-->`;
  const hidden = [
    { status: "draft" },
    { status: "sent" },
    { status: "scheduled" },
    ...["members", "paid", "tiers"].map((visibility) => ({ visibility })),
    {},
  ];
  const site = await importAndPush(
    ghostExport({
      posts: [
        ...hidden.map((more, at) => ghostPost(at, `s${at}`, secret, more)),
        ghostPost(9, "open", gate(true, "<p>For all</p>") + gate(false, secret)),
      ],
      posts_meta: [{ post_id: ghostId(6), email_only: 1 }],
    }),
    ...["--media", writeFiles(tempFolder(), { "s.svg": "<svg/>" })],
  );
  expect(Object.keys(site.files).filter((name) => site.files[name].includes("Secret"))).toEqual(
    hidden.map((_, at) => `drafts/2020-01-01-s${at}.md`),
  );
  await expectAnswers(site, {
    ...Object.fromEntries(hidden.map((_, at) => [`/s${at}/`, 404])),
    "/content/images/s.svg": 404,
    "/files/content/images/s.svg": 404,
  });
  expect((await site.server.get("/open/")).text).toContain("For all");
  expect(site.report).toContain("only members saw");

  const closed = ghostExport({ posts: [ghostPost(1, "a")], settings: { is_private: "true" } });
  expect(Object.keys((await imported(closed)).files)).toEqual([
    "blog/drafts/2020-01-01-a.md",
    "blog/inkhook.toml",
    "export",
  ]);
  const cut = await imported(closed.slice(0, -30));
  expect([cut.status, Object.keys(cut.files)]).toEqual([1, ["export"]]);
});

test("an export of version 0 has its own ids and its permalink, and routes.yaml's can be given", async () => {
  const old = {
    ...ghostPost(1, "a", null),
    id: 7,
    type: undefined,
    page: 0,
    markdown: "Some *text*",
    published_at: Date.parse("2015-03-04"),
    author_id: "u1",
  };
  const site = await importAndPush(
    ghostExport({ posts: [old], ...TABLES, settings: { permalinks: "/:year/:month/:day/:slug/" } }, "003"),
  );
  expect((await site.server.get("/2015/03/04/a/")).text).toMatch(/Some <em>text/);
  expect([site.pushed.includes("warning"), (await feedItems(site.server))[0].id]).toEqual([false, old.uuid]);

  const content = ghostExport({ posts: [ghostPost(1, "a")], ...TABLES });
  const { files } = await imported(content, "--permalink", "/{primary_tag}/{slug}");
  expect(files["blog/posts/2020-01-01-a.md"]).toContain("permalink: /cha/a/");
  expect((await imported(content, "--permalink", "/{title}/")).stderr).toContain("routes.yaml");
  expect((await imported(content, "--download")).stderr).toContain("--url");
});

const card = (name, inner, tag = "div") => `<${tag} class="kg-card kg-${name}-card">${inner}</${tag}>`;
const part = (name, inner) => `<div class="kg-${name}">${inner}</div>`;

test.each([
  [
    card(
      "image",
      '<img src="/a.png" class="kg-image" alt="A" width="200"><figcaption><span style="white-space: pre-wrap;">Pot</span></figcaption>',
      "figure",
    ),
    '![A](/a.png "Pot")',
  ],
  [
    card("gallery", part("gallery-row", part("gallery-image", '<img src="/a.png" width="2000">').repeat(2)), "figure"),
    '<div class="gallery">\n\n![](/a.png)\n\n![](/a.png)\n\n</div>',
  ],
  [
    card(
      "bookmark",
      `<a href="https://a.example/">${part("bookmark-title", "T")}${part("bookmark-description", "D")}${part("bookmark-author", "P")}<img src="/i.png"></a>`,
      "figure",
    ),
    "> [T](https://a.example/)\n>\n> D\n>\n> P",
  ],
  [
    card("callout", part("callout-emoji", "💡") + part("callout-text", "Mind <b>this</b>")),
    "> [!NOTE]\n> 💡 Mind **this**",
  ],
  [
    card(
      "toggle",
      `<h4 class="kg-toggle-heading-text">Why</h4><button><svg></svg></button>${part("toggle-content", "<p>So</p>")}`,
    ),
    "<details>\n\n<summary>Why</summary>\n\nSo\n\n</details>",
  ],
  [
    card("code", '<pre><code class="language-js">a()</code></pre><figcaption><p>a.js</p></figcaption>', "figure"),
    '```js title="a.js"\na()\n```',
  ],
  [card("button", '<a href="/go/" class="kg-btn kg-btn-accent">Go</a>'), "[Go](/go/)"],
  [
    card("audio", `<audio src="/a.mp3"></audio>${part("audio-title", "Song")}${part("audio-player", "0:00")}`),
    '<figure>\n\n<audio controls="" preload="none" src="/a.mp3"></audio>\n\n<figcaption>Song</figcaption>\n\n</figure>',
  ],
  [
    card(
      "file",
      `<a href="/a.pdf">${part("file-card-title", "Plan")}${part("file-card-filename", "a.pdf")}${part("file-card-filesize", "2 KB")}</a>`,
    ),
    "[Plan](/a.pdf) (a.pdf, 2 KB)",
  ],
  [
    card("embed", '<iframe src="https://a.example/v"></iframe>', "figure"),
    '<iframe src="https://a.example/v"></iframe>',
  ],
  [
    '<!--kg-card-begin: html--><div class="chart"></div><script>a()</script><!--kg-card-end: html-->',
    '<div class="chart"></div>\n\n<script>a()</script>',
  ],
  [
    '<p>A<sup class="footnote-ref"><a href="#fn1" id="fnref1">[1]</a></sup></p><hr class="footnotes-sep"><section class="footnotes"><ol><li id="fn1"><p>Note <a href="#fnref1">↩</a></p></li></ol></section>',
    "A[^1]\n\n[^1]: Note",
  ],
])("%s", async (html, markdown) => expect(await bodyOf(html)).toBe(markdown));

test("a post with no HTML is read from its Lexical or its Mobiledoc", async () => {
  const text = (value, format = 0) => ({ type: "extended-text", text: value, format });
  const children = [
    {
      type: "paragraph",
      children: [text("A "), text("bold", 1), { type: "link", url: "/a/", children: [text(" link")] }],
    },
    { type: "list", tag: "ul", children: [{ type: "listitem", children: [text("<item>")] }] },
    { type: "codeblock", code: "a()", language: "js" },
    { type: "html", html: "<p>Secret</p>", visibility: { web: { nonMember: false } } },
    { type: "email", html: "<p>Secret</p>" },
  ];
  const mobiledoc = {
    ...{ markups: [["b"], ["a", ["href", "/a/"]]], atoms: [], cards: [["code", { code: "a()", language: "js" }]] },
    sections: [
      [
        1,
        "p",
        [
          [0, [], 0, "A "],
          [0, [0], 1, "bold"],
          [0, [1], 1, " link"],
        ],
      ],
      [3, "ul", [[[0, [], 0, "<item>"]]]],
      [10, 0],
    ],
  };
  for (const more of [
    { lexical: JSON.stringify({ root: { type: "root", children } }) },
    { mobiledoc: JSON.stringify(mobiledoc) },
  ])
    expect(await bodyOf(null, more)).toBe("A **bold** [link](/a/)\n\n- \\<item>\n\n```js\na()\n```");
});

test("a fresher export names the files that it outdates, and writes no entry twice", async () => {
  const { site, file } = await importAndPush(ghostExport({ posts: [ghostPost(1, "a"), ghostPost(2, "b")] }));
  const posts = [
    ghostPost(1, "a", "<p>Text.</p>", { visibility: "paid" }),
    ghostPost(2, "b", "<p>Text.</p>", { published_at: "2020-02-02" }),
  ];
  writeFileSync(file, ghostExport({ posts }));
  const before = filesIn(site.blog.folder);
  const { status, stdout } = await inkhook(["import", file, site.blog.folder]);
  expect([status, filesIn(site.blog.folder)]).toEqual([1, before]);
  expect(stdout).toContain("posts/2020-01-01-a.md is out of date: that entry is now members-only");
  expect(stdout).toContain("posts/2020-01-01-b.md is out of date: that entry is now posts/2020-02-02-b.md");
});

test("formulas, headers, players, the menu and a collection's feed do without Ghost's theme and scripts", async () => {
  const foreign = "https://other.example/content/images/size/w600/a.png";
  const html = `<p>Let \\(k\\) be $$a_n$$ <code>\\(k\\)</code> <img src="${foreign}"></p>
    <div class="kg-card kg-header-card"><h2 style="color: #FFFFFF" data-text-color="#FFFFFF">Head</h2></div>
    <figure class="kg-card kg-embed-card"><iframe width="200" height="113" src="https://www.youtube.com/embed/x"></iframe></figure>`;
  const navigation = JSON.stringify(["/blog/a/", "/rss/", "/archive/"].map((url) => ({ label: "Item", url })));
  const settings = { codeinjection_head: '<script src="/katex.js"></script>', navigation };
  const imported = await importAndPush(
    ghostExport({ posts: [ghostPost(1, "a", html)], settings }),
    "--permalink",
    "/blog/{slug}/",
  );
  const text = imported.files["posts/2020-01-01-a.md"];
  for (const part of ["Let $k$ be", "$$a_n$$", "`\\(k\\)`", foreign, "\n## Head\n", 'width="640" height="362"'])
    expect(text).toContain(part);
  expect(imported.report).toContain("injected code is left out");
  expect(imported.files["inkhook.toml"].match(/"\/(?:blog\/a\/|feed\.xml|archive\/)"/g)).toHaveLength(3);
  await expectAnswers(imported, { "/blog/": "/", "/blog/rss/": "/feed.xml", "/blog/page/2/": "/" });
});
