import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  attachment,
  comment,
  expectAnswers,
  filesIn,
  importAndPush,
  item,
  OLD,
  term,
  wordPressExport,
  wordsIn,
} from "../helpers/exports.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";
import { feedItems } from "../helpers/site.js";

const UPLOADS = `${OLD}/wp-content/uploads/2020/01`;
const page = (id, name, link, more) => item(id, name, `About ${name}.`, { post_type: "page", link, ...more });

async function imported(content, ...flags) {
  const folder = writeFiles(tempFolder(), { export: content });
  const result = await inkhook(["import", join(folder, "export"), join(folder, "blog"), ...flags]);
  return { ...result, folder, files: result.output.includes("Imported") ? filesIn(join(folder, "blog")) : {} };
}

async function bodyOf(content, more = {}, others = []) {
  const { files, stdout } = await imported(wordPressExport([item(1, "a", content, more), ...others]));
  return { body: files["posts/2020-01-02-a.md"].split("---\n\n")[1].trimEnd(), stdout };
}

test("addresses, feed ids, dates, terms and settings carry over, and it is pushed with no warning", async () => {
  const category = (id, slug, name, parent = "") =>
    `<wp:category><wp:term_id>${id}</wp:term_id><wp:category_nicename>${slug}</wp:category_nicename><wp:category_parent>${parent}</wp:category_parent><wp:cat_name>${name}</wp:cat_name></wp:category>`;
  const menuItem = (id, meta) =>
    item(id, `m${id}`, "", { title: "", post_type: "nav_menu_item", inner: term("nav_menu", "main"), meta });
  const site = await importAndPush(
    wordPressExport([
      ...[category(3, "food", "Food"), category(4, "tea-2", "Green tea", "food")],
      item(
        12,
        "tea",
        `A <a href="${OLD}/category/food/tea-2/">list</a> and <a href="http://www.old.example/about/team/">us</a>.`,
        {
          ...{ title: "Tea &amp; <em>List&lt;T&gt;</em>", excerpt: "<p>In short.</p>", meta: { _wp_old_slug: "chai" } },
          inner:
            term("category", "tea-2", "Green tea") +
            term("post_tag", "c-sharp", "C#") +
            term("post_tag", "plain") +
            term("post_format", "aside"),
        },
      ),
      item(13, "%e8%8c%b6", "One<!--nextpage-->Two", { title: "茶", guid: `${OLD}/?post_type=post&#038;p=13` }),
      item(14, "later", "Soon.", {
        status: "future",
        link: "/?p=14",
        post_date: "2099-07-01 12:00:00",
        post_date_gmt: "2099-07-01 10:00:00",
      }),
      ...[
        page(21, "team", "/about/team/", { post_parent: 20 }),
        page(20, "about", "/about/"),
        page(22, "old", "/drafts/old/"),
        page(23, "home", "/"),
      ],
      menuItem(30, { _menu_item_type: "post_type", _menu_item_object_id: 21 }),
    ]),
  );
  expect(site.pushed).not.toMatch(/warning/);
  expect(site.files["posts/2020-01-02-tea.md"]).toBe(`---
title: Tea & List<T>
date: 2020-01-02T00:30:00+01:00
authors: [The Owner]
categories: [Food, Green tea]
tags: [C#, plain]
description: In short.
permalink: /2020/01/tea/
aliases: ["/?p=12", "/2020/01/chai/"]
guid: https://old.example/?p=12
---

A [list](/tags/green-tea/) and [us](/about/team/).
`);
  expect(site.files["inkhook.toml"]).toMatch(
    /^title = "Tea & toast"\ndescription = "Notes"\nauthor = "The Owner"\nurl = "https:\/\/old.example"\nlanguage = "de-DE"\ntimezone = "Europe\/Berlin"\npermalink = "\/:year\/:month\/:slug\/"\nmenu = \[ "\/about\/team\/", /,
  );
  for (const _time of ["first", "with the home page cached"])
    await expectAnswers(site, {
      ...{ "/": 200, "/2020/01/tea/": 200, "/2020/01/%e8%8c%b6/": 200, "/about/team/": 200, "/drafts/old/": 200 },
      ...{ "/?p=12": "/2020/01/tea/", "/index.php?p=12&utm_source=x": "/2020/01/tea/", "/?page_id=21": "/about/team/" },
      ...{
        "/2020/01/chai/": "/2020/01/tea/",
        "/2020/01/%e8%8c%b6/2/": "/2020/01/%E8%8C%B6/",
        "/?p=14": 200,
        "/2099/07/later/": 404,
      },
      ...{ "/feed/": "/feed.xml", "/feed/atom/": "/atom.xml", "/feed/rss2/": "/feed.xml", "/?feed=rss2": "/feed.xml" },
      ...{
        "/tag/plain/": "/tags/plain/",
        "/tag/c-sharp/": "/tags/c%23/",
        "/category/food/": "/tags/food/",
        "/tags/c%23/": 200,
      },
      ...{
        "/category/food/tea-2/feed/": "/tags/green-tea/feed.xml",
        "/tag/plain/feed/": "/tags/plain/feed.xml",
        "/tag/none/feed/": 404,
      },
      ...{
        "/tag/plain/page/9/": "/tags/plain/",
        "/author/owner/": "/",
        "/author/owner/feed/": "/feed.xml",
        "/page/9/": 404,
      },
    });
  expect((await feedItems(site.server)).map(({ id }) => id).sort()).toEqual([
    `${OLD}/?p=12`,
    `${OLD}/?post_type=post&p=13`,
  ]);
  expect(site.report).toContain("2 posts, 4 pages, 1 scheduled");
});

test("a site in a sub-path, and one whose addresses are all queries", async () => {
  const site = `${OLD}/blog`;
  const html = `<img src="${site}/wp-content/uploads/a.jpg"> <a href="/shop/">Shop</a>`;
  const nested = await importAndPush(
    wordPressExport([item(1, "a", html, { site, link: "/archives/1", inner: term("category", "c") })], site),
  );
  expect(nested.files["posts/2020-01-02-a.md"]).toContain(`![](/wp-content/uploads/a.jpg) [Shop](${OLD}/shop/)`);
  await expectAnswers(nested, {
    "/blog/archives/1": 200,
    "/blog/?p=1": "/blog/archives/1",
    "/blog/archives/category/c": "/blog/tags/c/",
  });

  const plain = await importAndPush(
    wordPressExport([item(1, "a", "A.", { link: "/?p=1", inner: term("post_tag", "t") }), page(2, "b", "/?page_id=2")]),
  );
  await expectAnswers(plain, {
    "/?p=1": "/2020/01/02/a/",
    "/2020/01/02/a/": 200,
    "/?page_id=2": "/b/",
    "/?tag=t": "/tags/t/",
  });
});

test("nothing hidden becomes public, and no address or password enters the folder", async () => {
  const hidden = [
    ...["draft", "pending", "private", "trash", "auto-draft", "odd", "future"].map((status) => ({ status })),
    ...[
      { post_password: "sesame" },
      { meta: { _jetpack_newsletter_access: "paid_subscribers" } },
      { post_type: "feedback" },
    ],
  ].map((more, at) =>
    item(at + 1, `s${at}`, `Secret <img src="${UPLOADS}/s.png">`, {
      inner: term("post_tag", "secret-2", "Secret"),
      ...more,
    }),
  );
  const media = writeFiles(tempFolder(), { "2020/01/s.png": "s", "2020/01/t.pdf": "t", "2020/01/open.pdf": "o" });
  const site = await importAndPush(
    wordPressExport([
      ...hidden,
      item(20, "gated", "Open. [members]Secret[/members]"),
      item(21, "open", '<!-- wp:block {"ref":22} /-->', { inner: comment(1, "Hello") }),
      item(22, "pattern", "Secret", { post_type: "wp_block", status: "draft" }),
      ...[
        attachment(30, `${UPLOADS}/s.png`),
        attachment(31, `${UPLOADS}/t.pdf`, { post_parent: 3 }),
        attachment(32, `${UPLOADS}/open.pdf`),
      ],
    ]),
    ...["--media", media],
  );
  const outside = Object.entries(site.files).filter(([name]) => !name.startsWith("drafts/"));
  expect(outside.filter(([, text]) => /secret/i.test(text))).toEqual([]);
  expect(Object.keys(site.files).filter((name) => name.startsWith("drafts/"))).toHaveLength(8);
  expect(Object.values(site.files).join()).not.toMatch(/sesame|private\.example|203\.0\.113/);
  await expectAnswers(site, {
    ...Object.fromEntries(hidden.map((_, at) => [`/2020/01/s${at}/`, 404])),
    ...Object.fromEntries(
      ["s.png", "t.pdf"].flatMap((name) =>
        ["", "/files"].map((top) => [`${top}/wp-content/uploads/2020/01/${name}`, 404]),
      ),
    ),
    ...{ "/2020/01/gated/": 404, "/?p=3": 200, "/tags/secret/": 404, "/wp-content/uploads/2020/01/open.pdf": 200 },
  });
  expect(await feedItems(site.server)).toHaveLength(1);
  expect(site.report).toMatch(/1 password-protected.*\nSkipped: 1 in the trash.*1 of the type feedback/);

  const draft = "2020-01-02-s0.md";
  await site.site.blog.publish({
    [`drafts/${draft}`]: null,
    [`posts/${draft}`]: site.files[`drafts/${draft}`].replace(/^draft:.*\n/m, ""),
  });
  await expectAnswers(site, { "/2020/01/s0/": 200, "/files/wp-content/uploads/2020/01/s.png": 200 });
});

const PICTURES = [
  attachment(7, `${UPLOADS}/b.jpg`, { post_parent: 1, menu_order: 2, link: "/2020/01/a/b/" }),
  attachment(8, `${UPLOADS}/c.jpg`, {
    post_parent: 1,
    menu_order: 1,
    excerpt: "Sea",
    meta: { _wp_attachment_image_alt: "C" },
  }),
];
const [B, C] = ["![](/wp-content/uploads/2020/01/b.jpg)", '![C](/wp-content/uploads/2020/01/c.jpg "Sea")'];

test.each([
  [
    `[caption id="x" align="aligncenter"]<a href="${OLD}/2020/01/a/b/"><img src="${UPLOADS}/b-300x200.jpg" width="300"></a> Pot[/caption]`,
    '[![](/wp-content/uploads/2020/01/b-300x200.jpg "Pot")](/wp-content/uploads/2020/01/b.jpg)',
  ],
  [
    '[caption caption="Old way"]<img src="https://i0.wp.com/former.example/wp-content/uploads/2020/01/b.jpg?w=9">[/caption]',
    B.replace(")", ' "Old way")'),
  ],
  [
    '[gallery]\n\n[gallery ids="7"]',
    `<div class="gallery">\n\n${C}\n\n${B}\n\n</div>\n\n<div class="gallery">\n\n${B}\n\n</div>`,
  ],
  [
    "[embed]https://video.example/?v=1&amp;t=2[/embed]\n\n[youtube abc]",
    "<https://video.example/?v=1&t=2>\n\n<https://www.youtube.com/watch?v=abc>",
  ],
  ['[audio mp3="/a.mp3"][/audio]', '<audio controls="" preload="none" src="/a.mp3"></audio>'],
  [
    '[sourcecode language="c" title="a.c"]\n#include <a.h>\n\nx[gallery] &amp;\n[/sourcecode]',
    '```c title="a.c"\n#include <a.h>\n\nx[gallery] &amp;\n```',
  ],
  ['[php]a &lt; b[/php]<pre lang="java">List<String> a;</pre>', "```php\na < b\n```\n\n```java\nList<String> a;\n```"],
  [
    "[[gallery]] [sic] <code>Map<K, V></code> $latex a_1 < b&s=2$, \\[\\sqrt[3]{x}\\]",
    "\\[gallery] \\[sic] `Map<K, V>` $a_1 < b$, $$\\sqrt[3]{x}$$",
  ],
  ["One<!--more Read on-->Two", "One\n\n<!--more-->\n\nTwo"],
  [
    "<!-- wp:paragraph -->\n<p>One\nline</p>\n<!-- /wp:paragraph -->\n\nClassic\n\ntext\n\n<!-- wp:more -->\n<!--more-->\n<!-- /wp:more -->",
    "One line\n\nClassic\n\ntext\n\n<!--more-->",
  ],
  [
    '<!-- wp:embed {"url":"x"} --><figure class="wp-block-embed"><div class="wp-block-embed__wrapper">\nhttps://video.example/1\n</div></figure><!-- /wp:embed -->',
    "<https://video.example/1>",
  ],
  [
    '<!-- wp:code --><pre class="wp-block-code"><code>a&#91;0] &lt; 1</code></pre><!-- /wp:code --><!-- wp:block {"ref":9} /-->',
    "```\na[0] < 1\n```\n\nReused",
  ],
])("%s", async (content, markdown) => {
  const pattern = item(9, "p", '<!-- wp:paragraph --><p>Reused</p><!-- /wp:paragraph --><!-- wp:block {"ref":9} /-->', {
    post_type: "wp_block",
  });
  expect((await bodyOf(content, {}, [...PICTURES, pattern])).body).toBe(markdown);
});

test("what cannot be converted is named with its file", async () => {
  const { body, stdout } = await bodyOf(
    '[tabs kind="a"]Words[/tabs] [contact-form to="me@private.example"][/contact-form]<!-- wp:calendar /-->',
  );
  expect(body).toBe('\\[tabs kind="a"]Words\\[/tabs]');
  expect(stdout).toMatch(
    /\[tabs\].*\n +posts\/2020-01-02-a\.md\n.*a form.*\n.*\n.*calendar.*Could not convert: parts of 1 entry/s,
  );
});

test("no word is lost from a malformed export, however it was saved", async () => {
  const script = "Before <script>//<![CDATA[\nif (a[b[0]]>1) go();\n//]]></script> after";
  const text = `Warning: a PHP notice\n${wordPressExport([
    item(1, "a", "Bell\x07 and\vtab &#11; CAFE").replace("</item>", ""),
    item(2, "b", "SCRIPT").replace("SCRIPT", script),
    item(3, "c", "RAW").replace("<![CDATA[RAW]]>", "Fish & chips<br>with <b>bare</b>&nbsp;tags"),
    ...[
      item(4, "d", "Once"),
      item(4, "d", "Once"),
      item(4, "d", "Twice"),
      item(4, "e", "Same id"),
      item(5, "d", "Same address"),
    ],
    ...[item(6, "paste", "Reserved", { link: "/paste/" }), item(7, "projects", "Listed", { link: "/projects/" })],
  ])}`;
  const mixed = Buffer.concat(
    text
      .split("CAFE")
      .flatMap((part, at) => [Buffer.from(at ? "caf\xe9 " : "", "latin1"), Buffer.from(at ? `茶${part}` : part)]),
  );
  const site = await importAndPush(mixed);
  const expected = {
    ...{
      "/2020/01/a/": "Bell and tab café 茶",
      "/2020/01/b/": "Before after",
      "/2020/01/c/": "Fish chips with bare tags",
    },
    ...{
      "/2020/01/d/": "Once",
      "/2020/01/e/": "Same id",
      "/2020/01/d-2/": "Same address",
      "/paste-2/": "Reserved",
      "/projects/": "Listed",
    },
  };
  for (const [path, words] of Object.entries(expected))
    expect(wordsIn((await site.server.get(path)).text).join(" ")).toContain(words);
  expect(site.files["posts/2020-01-02-b.md"]).toContain("a[b[0]]>1");
  expect(site.files["drafts/2020-01-02-d.md"]).toContain("Twice");
  expect(site.pushed).not.toMatch(/warning/);

  const plain = wordPressExport([item(1, "a", "Café\n\nTwo")]);
  const { files } = await imported(plain);
  const latin = Buffer.from(plain.replace("UTF-8", "ISO-8859-1"), "latin1");
  for (const saved of [
    gzipSync(plain),
    latin,
    `\ufeff${plain.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${plain}`, "utf16le"),
  ])
    expect((await imported(saved)).files).toEqual(files);
});

test("a second run changes nothing, and no file is overwritten", async () => {
  const { folder, files } = await imported(wordPressExport([item(1, "a"), item(2, "b")]));
  const again = () => inkhook(["import", join(folder, "export"), join(folder, "blog")]);
  expect((await again()).stdout).toContain("Already there");
  expect(filesIn(join(folder, "blog"))).toEqual(files);
  const edits = { "posts/2020-01-02-a.md": "Mine", "inkhook.toml": 'title = "Mine"' };
  writeFiles(join(folder, "blog"), edits);
  expect((await again()).stdout).toMatch(/left as it is +posts\/2020-01-02-a\.md.*own inkhook\.toml was kept/s);
  expect(filesIn(join(folder, "blog"))).toEqual({ ...files, ...edits, "inkhook.imported.toml": files["inkhook.toml"] });
});

test("an export that is cut short gives what it holds, and any other file says how to make one", async () => {
  const whole = wordPressExport([item(1, "a"), item(2, "b", "Last")]);
  const cut = await imported(whole.slice(0, whole.indexOf("Last")));
  expect([cut.status, Object.keys(cut.files)]).toEqual([1, ["inkhook.toml", "posts/2020-01-02-a.md"]]);
  expect(cut.stderr).toContain("cut short");
  for (const other of [
    "",
    "Hello",
    '{"a": 1}',
    '{"users": []}',
    "<rss><channel></channel></rss>",
    Buffer.from([0, 255, 7]),
  ]) {
    const { status, stderr, folder } = await imported(other);
    expect([status, Object.keys(filesIn(folder))]).toEqual([1, ["export"]]);
    expect(stderr).toMatch(/Tools > Export.*Ghost/s);
  }
});

test("a pasted picture becomes a file, and an entry over the limit does not stop the push", async () => {
  const pasted = Buffer.alloc(6_000_000, 1);
  const site = await importAndPush(
    wordPressExport([
      item(1, "a", `<img src="data:image/png;base64,${pasted.toString("base64")}">`),
      item(2, "b", "word ".repeat(2_200_000)),
    ]),
  );
  expect(Object.keys(site.files).join(" ")).toMatch(/public\/pasted\/\w+\.png too-long\/posts-2020-01-02-b\.md\.txt/);
  expect(site.report).toMatch(/over the limit.*1 post,/s);
});

test("approved comments and pingbacks come with their threads, once", async () => {
  const inner = [
    comment(3, "Thanks", { parent: 2, user_id: 1 }),
    comment(1, "First\n\n<b>Second</b><script>x</script>", { author_url: "https://reader.example" }),
    ...[
      comment(2, "Held", { approved: 0, parent: 1 }),
      comment(4, "Buy", { approved: "spam" }),
      comment(5, "Paid", { type: "order_note" }),
    ],
    comment(6, "[&#8230;] cited [&#8230;]", { type: "pingback", author_url: "https://other.example/post" }),
    comment(6, "Same id"),
  ].join("");
  const { site, server, file } = await importAndPush(
    wordPressExport([
      item(1, "a", "A.", { link: "/?p=1", inner }),
      page(2, "home", "/"),
      item(3, "b", "B.", { post_type: "book", link: "/?p=3", inner }),
    ]),
  );
  expect((await site.cli("replies", "import", file)).output).toMatch(/Imported 4 replies\.\n.*No entry is at .*\?p=3/s);
  expect((await site.cli("replies", "import", file)).stdout).toContain("Imported 0 replies; 4 had");
  const replies = JSON.parse((await site.cli("replies", "list", "--json")).stdout).sort((a, b) =>
    a.date.localeCompare(b.date),
  );
  expect(replies.map(({ kind, text, parent, owner }) => [kind, text, parent, owner])).toEqual([
    ["comment", "First\nSecond", null, false],
    ["comment", "", replies[0].id, false],
    ["comment", "Thanks", replies[1].id, true],
    ["mention", "[…] cited […]", null, false],
    ["comment", "Same id", null, false],
  ]);
  await expect.poll(async () => (await server.get("/2020/01/02/a/")).text).toContain("Thanks");
  expect((await site.cli("replies", "export")).stdout).not.toMatch(/private\.example|203\.0\.113/);
});

test("addresses by category are not taken for the site's prefix; a scheduled page stays under its parent", async () => {
  const inCategory = (id, name, slug, more) =>
    item(id, name, "Text.", { link: `/${slug}/${name}/`, inner: term("category", slug), ...more });
  const later = {
    status: "future",
    link: "/?p=9",
    post_date: "2999-01-01 00:00:00",
    post_date_gmt: "2999-01-01 00:00:00",
  };
  const imported = await importAndPush(
    wordPressExport([
      ...[
        inCategory(1, "a", "tea"),
        inCategory(2, "b", "tea"),
        inCategory(3, "c", "food"),
        inCategory(4, "d", "food", later),
      ],
      item(5, "about", "Write <code>[private]x[/private]</code>.", { post_type: "page", link: "/about/" }),
      item(6, "team", "Text.", { post_type: "page", post_parent: 5, ...later }),
    ]),
  );
  expect(imported.files["inkhook.toml"]).toContain('permalink = "/:slug/"');
  expect(Object.values(imported.files).join()).toMatch(/permalink: \/about\/team\/.*permalink: \/food\/d\//s);
  await expectAnswers(imported, { "/food/c/": 200, "/about/": 200, "/author/owner/": "/" });
});
