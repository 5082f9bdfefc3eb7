import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { inkhook } from "../helpers/processes.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';

/** A theme that puts its own words, pictures and links both around an entry and among its text. */
const themed = (name, content, title = name) => `<!doctype html><title>${title} | Shed</title>
<nav><a href="/">Home</a><a href="https://social.example/@shed">Follow</a></nav>
<main><aside class="toc"><a href="#x">Contents of ${name}</a></aside>
<article class="post post-${name.length}"><h1 id="top">${title}</h1><div class="meta">Posted on 4 March 2021, ${name.length} minutes</div>
${content}
<div class="bio"><img src="/me.svg">The author keeps a shed, and has written about its tools on most Sundays for the last eleven years.</div>
<a href="https://social.example/share?u=https://example.org/${name}/">Tell a friend</a>
<a href="/next-${name}/"><img src="/thumb-${name}.svg">What came after ${name} in the long story of the shed</a>
</article></main><footer>Built with care</footer>`;

/** For each entry: its Markdown, and what the old site showed after its first paragraph. */
const ENTRIES = {
  plain: ["", ""],
  resized: ["![A hoe](/hoe.svg)", '<picture><source srcset="/x.webp"><img src="/Ab3dE-600.svg" alt=""></picture>'],
  code: [
    "```sh\nmake install\n```",
    '<div class="highlight"><div>Shell</div><button>Copy</button><table><td class="gutter">1<td><pre><span>ma</span><span>ke</span> install</pre></table></div>',
  ],
  formula: ["The area is $\\pi r^{two}$ here.", "<p>The area is $\\pi r^{two}$ here.</p>"],
  footnote: [
    "A claim.[^1] It goes on.\n\n[^1]: The source says so.",
    "<p>A claim.<span>The source says so.</span> It goes on.</p>",
  ],
  video: [
    "https://youtu.be/aaaaBBBBccc",
    '<iframe src="https://www.youtube-nocookie.com/embed/aaaaBBBBccc?rel=0"></iframe>',
  ],
  diagram: ["```dot\ndigraph { a -> b }\n```", '<pre><code class="language-dot">digraph { a -> b }</code></pre>'],
  encoded: [
    "<https://example.net/%E6%98%A5>",
    '<p><a href="https://example.net/%E6%98%A5">https://example.net/%E6%98%A5</a>',
  ],
  // The remaining entries are damaged.
  gallery: [
    "That was the whole gallery.",
    '<div class="gallery"><img src="/one.svg"><img src="/two.svg"></div><p>That was the whole gallery.</p>',
    "image: /hoe.svg",
  ],
  missing: ["![A spade](/spade.svg)", '<p><img src="/spade.svg" alt="A spade"></p>'],
  clip: [
    "",
    '<div class="clip"><iframe src="https://player.example/play?id=BV1xx411c7mD"></iframe></div>',
    "clip: BV1xx411c7mD",
  ],
  subtitle: ["", "<p>Never lend your favourite trowel</p>", "motto: Never lend your favourite trowel"],
  included: [
    "The end of it all.",
    '<p class="note">These words came from <a href="https://tools.example/a">another file</a> entirely.</p><p>The end of it all.</p>',
  ],
  raw: ["{% shout loudly %}", ""],
  headings: [
    "## Why rake?\n\nSee [below](#Why-rake-2).\n\n## Why rake?\n\nNo more to say.",
    '<h2 id="Why-rake">Why rake?<a class="anchor" href="#Why-rake">#</a></h2><p>See <a href="#Why-rake-2">below</a>.</p><h2><a name="Why-rake-2"></a>1.2 Why rake?</h2><p>No more to say.</p>',
  ],
};

const all = (fileOf) => Object.fromEntries(Object.entries(ENTRIES).map(([name, parts]) => fileOf(name, ...parts)));
const BLOG = {
  "inkhook.toml": 'url = "https://example.org"\npermalink = "/:slug/"',
  "public/hoe.svg": SVG,
  "pages/see.md": "[Why](/headings/#Why-rake)",
  ...all((name, markdown, _, more = "") => [
    `posts/${name}.md`,
    post(`title: ${name}\ndate: 2021-03-04\n${more}`, `${prose(name)}\n\n${markdown}`),
  ]),
};
const OLD = {
  ...Object.fromEntries(["me", "one", "two", "spade", "Ab3dE-600", "thumb-plain"].map((name) => [`${name}.svg`, SVG])),
  ...Object.fromEntries([480, 800, 1200, 1400].map((width) => [`hoe-${width}.svg`, SVG])),
  ...all((name, _, html) => [`${name}/index.html`, themed(name, `<p>${prose(name)}</p>${html}`)]),
};

const inFolder = (files) => writeFiles(tempFolder(), files);
const compare = async (blog, old) => JSON.parse((await inkhook(["check", blog, "--against", old, "--json"])).stdout);

test("check --against finds what each page has lost and why, and takes nothing of the old theme for a loss", async () => {
  const [blog, old] = [inFolder(BLOG), inFolder(OLD)];
  const { contents } = (await compare(blog, old)).against;
  expect(
    contents.damage.map(({ kind, cause, pages }) => [
      kind,
      cause,
      ...pages.flatMap(({ file, lost }) => [file, ...lost]),
    ]),
  ).toEqual([
    [
      "word",
      "a template or a plugin wrote it, in p.note",
      "posts/included.md",
      "these words came from another file entirely",
    ],
    ["word", "`motto` in front matter", "posts/subtitle.md", "never lend your favourite trowel"],
    ["picture", "a template or a plugin wrote it, in div.gallery", "posts/gallery.md", "/one.svg", "/two.svg"],
    ["embed", "`clip` in front matter", "posts/clip.md", "https://player.example/play?id=BV1xx411c7mD"],
    ["picture", "the file is not in the repository, or is not served", "posts/missing.md", "/spade.svg"],
    ["tag", "the shortcode `shout`", "posts/raw.md", "{% shout"],
    ["link", "a template or a plugin wrote it, in p.note", "posts/included.md", "https://tools.example/a"],
    ["heading", expect.stringContaining("inkhook adopt"), "posts/headings.md", "Why-rake", "Why-rake-2"],
  ]);
  expect(contents).toMatchObject({ compared: 15, intact: 8, notCompared: [] });
  const { stdout } = await inkhook(["check", blog, "--against", old]);
  expect(stdout).toMatch(
    /^lost pictures 2 on 1 page; cause: .*div.gallery\n +posts\/gallery.md: \/one.svg, and 1 more$/m,
  );
  expect(stdout).toMatch(/^lost +\/two.svg\nlost +5 resized pictures, such as \/Ab3dE-600.svg; /m);
  expect(stdout).toContain(
    "15 pages compared, 8 intact, 2 lost words, 2 lost pictures, 1 lost embeds, 1 show raw tags",
  );
});

test("adopt keeps old heading ids on the page alone, links to them are not reported, and a second run changes nothing", async () => {
  const [blog, old] = [inFolder(BLOG), inFolder(OLD)];
  const ofIds = ({ problems }) => problems.filter(({ message }) => message.includes("#Why-rake")).length;
  expect(ofIds(await compare(blog, old))).toBe(2);
  const adopt = async () =>
    (await inkhook(["adopt", old, blog])) && readFileSync(join(blog, "inkhook-addresses.toml"), "utf8");
  const written = await adopt();
  expect(written).toContain('[entries."posts/headings.md".headings]\nWhy-rake = "why-rake"\nWhy-rake-2 = "why-rake-1"');
  expect(await adopt()).toBe(written);
  const after = await compare(blog, old);
  expect(ofIds(after)).toBe(0);
  expect(after.against.contents.damage.map(({ kind }) => kind)).not.toContain("heading");

  const site = await serveFiles({
    ...BLOG,
    "inkhook-addresses.toml": written.replace("Why-rake =", `'"><b' = "why-rake-1"\n$&`),
  });
  const text = await site.text("/headings/");
  expect(text).toContain('<h2 id="why-rake"><span id="Why-rake"></span>');
  expect(text).toContain('<h2 id="why-rake-1"><span id="&quot;&gt;&lt;b"></span><span id="Why-rake-2"></span>');
  expect(await site.text("/feed.xml")).not.toContain('id="Why-rake');
});

test("words that an approximation shows and the old site did not are reported first", async () => {
  const body = `${prose("a")}\n\n{{< aside >}}This was never meant for readers{{< /aside >}}\n\n{{< box >}}This one was on the page{{< /box >}}`;
  const blog = inFolder({ "hugo.toml": 'title = "Shed"', "content/a.md": post("title: a\ndate: 2021-03-04", body) });
  const old = inFolder({ "a/index.html": themed("a", `<p>${prose("a")}</p><div>This one was on the page</div>`) });
  expect((await compare(blog, old)).against.contents.damage[0]).toMatchObject({
    kind: "addition",
    cause: "the shortcode `aside`",
    pages: [{ lost: [expect.stringMatching(/this was never meant for readers/)] }],
  });
});

test("damage alone does not change the exit status", async () => {
  const blog = inFolder({ "inkhook.toml": BLOG["inkhook.toml"], "posts/clip.md": BLOG["posts/clip.md"] });
  const checked = await inkhook(["check", blog, "--against", inFolder({ "clip/index.html": OLD["clip/index.html"] })]);
  expect(checked).toMatchObject({ status: 0, stdout: expect.stringContaining("lost embeds") });
});

test("adopt matches entries that are hard to tell, and spells an address as the old host did", async () => {
  const page = (title, body, links = "") =>
    `<!doctype html><title>${title}</title><h1>${title}</h1><time datetime="2021-03-04"></time>${body}${links}`;
  const entry = (title, body) => post(`title: ${title}\ndate: 2021-03-04`, body);
  const blog = inFolder({
    "posts/retitled.md": entry("The `*new*` title", prose("retitled")),
    "posts/party.md": entry("🎉", prose("party")),
    "posts/week-1.md": entry("Weekly", ""),
    "posts/week-2.md": entry("Weekly", ""),
    "posts/all-tags.md": entry("All tags", "one two three four five six seven eight nine ten eleven twelve"),
    "posts/kept.md": entry("Kept", prose("kept")),
    "posts/about.md": entry("Another thing", prose("secret")),
  });
  const old = inFolder({
    "index.html": page(
      "Home",
      "",
      '<a href="n/retitled">a</a><a href="./n/7">b</a><a href="n/week-1">c</a><a href="/n/kept.html">d</a>',
    ),
    "n/retitled.html": page("Something else", prose("retitled")),
    "n/7.html": page("🎉", prose("party")),
    "n/week-1.html": page("Weekly", ""),
    "n/week-2.html": page("Weekly", ""),
    "n/all-tags.html": page("All tags", "Written by a shortcode"),
    "n/kept.html": page("Kept", prose("kept")),
    "n/about.html": page("About", prose("about")),
    "n/guest.html": '<meta http-equiv="refresh" content="0;url=https://elsewhere.example/guest">',
  });
  await inkhook(["adopt", old, blog]);
  const written = readFileSync(join(blog, "inkhook-addresses.toml"), "utf8");
  for (const [what, name, url] of [
    ["a page with another title, by its name and text", "retitled", "/n/retitled"],
    ["a title without letters", "party", "/n/7"],
    ["one of two empty posts that have one title and date", "week-1", "/n/week-1"],
    ["a page that no link leads to, and spells it as the other pages are spelt", "week-2", "/n/week-2"],
    ["a page whose text is all different, by its title, name and date", "all-tags", "/n/all-tags"],
    ["a page whose links have the extension", "kept", "/n/kept.html"],
  ])
    expect(written, what).toContain(`[entries."posts/${name}.md"]\nurl = "${url}"`);
  expect(written).toContain('"/n/guest.html" = "https://elsewhere.example/guest"');
  expect(written, "a page that shares only a name and a date").not.toContain("about");
});

test("a page that the old site has as NAME.html is compared with the entry at NAME, without its byline", async () => {
  const text = prose("hoe");
  const byline = "<p>Posted on Thu 04 March 2021 by The Keeper of the Shed</p>";
  const paragraphs = text.replace(/.+/g, "<p>$&</p>");
  const blog = inFolder({
    "_config.yml": "permalink: /:title",
    "_posts/2021-03-04-hoe.md": post("title: Hoe\nauthor: The Keeper of the Shed", text),
  });
  const old = inFolder({
    "hoe.html": `<title>Hoe</title><main>${paragraphs.replace("\n", byline)}</main>`,
  });
  expect((await compare(blog, old)).against.contents).toMatchObject({ compared: 1, intact: 1 });
});
