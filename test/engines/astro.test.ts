import { expect, test } from "vitest";
import { dated, idsAt, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';
const page = (script) => `---\nimport { getCollection, render } from "astro:content";\n${script}\n---\n<main />`;
const route = (entries, slug = "entry.id", more = "") =>
  page(`export const getStaticPaths = async () =>
    (${entries}).map((entry) => ({ params: { slug: ${slug} }, props: { entry } }));
  ${more}
  const { Content } = await render(Astro.props.entry);`);
const settings = (more = "") => ({
  "package.json": '{ "dependencies": { "astro": "^5.1.0" } }',
  "astro.config.mjs": `import directives from "remark-directive";\nexport default { site: "https://example.org", ${more} };`,
});

const BLOG = {
  ...settings('redirects: { "/old": "/2021/rake/" }, ...(process.env.HOSTED && { adapter: 1 })'),
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"], } } } // aliases',
  "src/consts.ts": `export const SITE = { title: "Shed" } as const;
    export const NAV_LINKS = [{ href: "/about/", label: "Who digs" }];
    export const SOCIALS = [{ name: "GitHub", href: "https://github.com/shed" }];`,
  "src/content.config.ts": `import { defineCollection, z } from "astro:content";
    import { glob } from "astro/loaders";
    const schema = z.object({ date: z.coerce.date(), tags: z.array(z.string()).default(["misc"]), hide: z.boolean().optional() });
    export const collections = { blog: defineCollection({ loader: glob({ pattern: "**/[^_]*.{md,mdx}", base: "./writing" }), schema }) };`,
  "src/posts.ts": `import { getCollection } from "astro:content";
    export const shown = () => getCollection("blog", ({ data }) => import.meta.env.DEV || !data.hide);
    export const pathOf = (entry) => entry.data.date.getFullYear() + "/" + entry.id;`,
  "src/pages/[...slug].astro": route("await shown()", "pathOf(entry)", 'import { pathOf, shown } from "@/posts";'),
  "src/pages/topic/[tag]/[...page].astro": page(`import { shown } from "@/posts";
    export async function getStaticPaths({ paginate }) {
      const all = await shown();
      return [...new Set(all.flatMap((one) => one.data.tags))].flatMap((tag) =>
        paginate(all.filter((one) => one.data.tags.includes(tag)), { params: { tag } }));
    }`),
  "src/pages/rss.xml.js": `import rss from "@astrojs/rss";
    import { pathOf, shown } from "../posts";
    export const GET = async ({ site }) => rss({ site, items: (await shown()).slice(0, 2).map((one) => ({ link: "/" + pathOf(one) })) });`,
  "src/pages/about.md": post("title: About"),
  "src/pages/_notes.md": post("title: Notes"),
  "src/pages/shop.astro": "<h1>Shop</h1>",
  "src/assets/rake.svg": PICTURE,
  "src/assets/unused.svg": PICTURE,
  "public/plan.txt": "Dig first.",
  "writing/Rake.md": post(
    "title: Rake\ndate: 2021-03-06\ntags: [wood]",
    '## Why rake ?\n\n![A rake](@/assets/rake.svg)\n\n:::tip[Oil it]\nOnce a *year*.\n:::\n\n::github{repo="shed/rake"}\n\n:::secret\nUnder the pot\n:::\n\n```\n:::note\n```',
  ),
  "writing/hoe/index.mdx": post("title: Hoe\ndate: 2021-03-05\nslug: draw-hoe"),
  "writing/fork.md": dated("Fork"),
  "writing/axe.md": dated("Axe", "hide: true"),
  "writing/_saw.md": dated("Saw"),
  "writing/later.md": post("title: Later\ndate: 2999-01-01"),
};

test("a blog keeps its addresses, lists, feed and files, and what it did not publish stays private", async () => {
  const site = await serveFiles(BLOG);
  const expected = {
    "/2021/rake/": 200,
    "/2021/draw-hoe/": 200,
    "/about/": 200,
    "/plan.txt": 200,
    "/topic/wood/": 200,
    "/topic/misc/": 200,
    "/topic/misc/2/": 301,
    "/old": 301,
    "/2021/axe/": 404,
    "/2021/_saw/": 404,
    "/2999/later/": 404,
    "/_notes/": 404,
    "/_astro/assets/rake.svg": 200,
    "/_astro/assets/unused.svg": 404,
  };
  expect(await statusesAt(site, Object.keys(expected))).toEqual(expected);
  expect(await idsAt(site, "/rss.xml")).toEqual([
    "https://example.org/2021/rake/",
    "https://example.org/2021/draw-hoe/",
  ]);

  const html = await site.text("/2021/rake/");
  const shown = ['id="why-rake"', "Oil it", "<em>year</em>", "github.com/shed/rake", ":::note", "Who digs"];
  expect(shown.filter((text) => !html.includes(text))).toEqual([]);
  expect(await site.text("/")).toContain('rel="me" href="https://github.com/shed"');
  expect(html).not.toMatch(/:::tip|::github|Under the pot/);
});

test("the pages that only Astro can build are named", async () => {
  expect((await read(BLOG)).warnings.join()).toContain("do not carry over: src/pages/shop.astro;");
});

const ALL = 'await getCollection("blog")';
const readPost = (text, more = "") =>
  read({ "src/content/blog/Old Rake.md": dated("Rake"), ...settings(more), "src/pages/b/[slug].astro": text });

test.each([
  ["", "entry.slug", "/b/old-rake/"],
  ['trailingSlash: "never"', "entry.slug", "/b/old-rake"],
  ['build: { format: "file" }', "entry.data.title", "/b/Rake.html"],
])("with the settings {%s}, %s of a legacy collection gives %s", async (more, slug, url) => {
  expect((await readPost(route(ALL, slug), more)).entry).toMatchObject({ url, draft: false });
});

test.each([
  ["a filter from a package", route(`(${ALL}).filter(isReady)`, "entry.slug", 'import { isReady } from "ready";')],
  ["a choice by position", route(`(${ALL}).slice(0, 3)`, "entry.slug")],
  ["a page that may refuse", route(ALL, "entry.slug", "if (!Astro.locals.user) return Astro.redirect('/');")],
  ["a loop that does not end", route(ALL, "entry.slug", "while (true) {}")],
  ["a route that cannot be parsed", page("export const = ;")],
])("%s keeps a post private, with a warning", async (_, text) => {
  const { entry, warnings } = await readPost(text);
  expect(entry.draft).toBe(true);
  expect(warnings.join()).toMatch(/Old Rake.md:1: [^,]*, so it is kept private/);
});

const readFlagged = (text, frontMatter, files = {}) =>
  read({
    "src/content/blog/rake.md": dated("Rake", frontMatter),
    ...settings(),
    "src/pages/b/[slug].astro": text,
    ...files,
  });
const withMarkup = (markup) =>
  route(ALL, "entry.slug", 'import Gate from "../../Gate.astro"; const { entry } = Astro.props;').replace(
    "<main />",
    markup,
  );
const GATE = { "src/Gate.astro": "---\nconst { closed } = Astro.props;\n---\n<hr>{!closed && <slot />}" };

test.each([
  "{entry.data.wip ? <p>It's coming</p> : <Content />}",
  "<!-- <Content /> --><style>p { top: 0 }</style>{!entry.data.wip && (<br><div class=a><Content /></div>)}",
  "{[entry].map((one) => { if (one.data.wip) return null; return <Content />; })}",
  "<Gate closed={await entry.data.wip}><Content /></Gate>",
])("%s publishes only the text that it shows", async (markup) => {
  const hidden = await readFlagged(withMarkup(markup), "wip: true", GATE);
  expect(hidden.entry.draft).toBe(true);
  expect(hidden.entry.isInDoubt).toBeUndefined();
  expect(hidden.warnings.join()).toContain("only under a condition");
  expect((await readFlagged(withMarkup(markup), "wip: false", GATE)).entry.draft).toBe(false);
});

test.each([
  ["{Astro.locals.user && <Content />}", true],
  ["{Astro.locals.isWide ? <Content /> : <div><Content /></div>}", false],
])("with an unknown condition in %s, being private is %s", async (markup, draft) => {
  expect((await readFlagged(withMarkup(markup), "", GATE)).entry.draft).toBe(draft);
});

test("a page that redirects to another site becomes a link post without its text", async () => {
  const text = route(ALL, "entry.slug", "const { to } = Astro.props.entry.data; if (to) return Astro.redirect(to);");
  const site = await serveFiles({
    ...settings(),
    "src/pages/b/[slug].astro": text,
    "src/content/blog/rake.md": post("title: Rake\ndate: 2021-03-06\nto: https://example.net/rake/", "Under the pot"),
    "src/content/blog/hoe.mdx": post("title: Hoe\ndate: 2021-03-05\nto: https://example.net/hoe/", "Under the mat"),
  });
  for (const path of ["/", "/b/rake/", "/b/hoe/", "/feed.xml"]) {
    const html = await site.text(path);
    expect(html).toContain("https://example.net/");
    expect(html).not.toContain("Under the");
  }
});

test("a flag that a route filters by makes a draft, and any other filter gets a notice", async () => {
  const text = route(`(${ALL}).filter(({ data }) => !data.wip)`, "entry.slug");
  const flagged = await readFlagged(text, "wip: true");
  expect(flagged.entry.draft).toBe(true);
  expect(flagged.warnings.join()).not.toContain("rake.md");
  expect((await readFlagged(text, "wip: until May")).warnings.join()).toContain("its route leaves this file out");
});

test.each([
  ['date.toLocaleString("default", { month: "2-digit" })', "03"],
  ['date.toLocaleDateString("en-CA", { timeZone: "America/Lima" })', "2021-03-05"],
  ['new Intl.DateTimeFormat("de", { month: "short" }).formatToParts(date)[0].type', "month"],
  ['date.getDate().toLocaleString("en", { minimumIntegerDigits: 2 })', "06"],
])("%s is evaluated in an address", async (code, slug) => {
  const { entry } = await readPost(
    route(ALL, code, 'const date = new Date("2021-03-06");').replace("const date", "export const date"),
  );
  expect(entry).toMatchObject({ url: `/b/${slug}/`, draft: false });
});

test("a helper may render the posts and name them with limax, as AstroWind's does", async () => {
  const { entry } = await readFlagged(
    `---\nimport { load } from "../../load";\nexport const getStaticPaths = () => load();\nconst { post } = Astro.props;\n---
    {post.Content ? <post.Content /> : <Fragment set:html={post.content} />}`,
    "name: Old_rake (v2.0)",
    {
      "src/load.ts": `import { getCollection } from "astro:content";
        import slugify from "limax";
        export const load = async () => Promise.all((${ALL}).map(async (one) =>
          ({ params: { slug: slugify(one.data.name) }, props: { post: { Content: (await one.render()).Content } } })));`,
    },
  );
  expect(entry).toMatchObject({ url: "/b/old_rake-v2-0/", draft: false });
});

test("settings that cannot be parsed publish nothing", async () => {
  await expect(read({ ...BLOG, "src/content.config.ts": "export const = ;" })).rejects.toThrow(/Nothing is published/);
});
