import axe from "axe-core";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { faultsOf, openPage } from "../helpers/browser.js";
import { post, recording } from "../helpers/files.js";
import { picture } from "../helpers/pictures.js";
import { curl } from "../helpers/processes.js";
import { sampleBlog } from "../helpers/sample-blog.js";
import { runningSite } from "../helpers/site.js";

const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const spans = (classes) => classes.map((name) => `<span class="${name}">text</span>`).join(" ");
const fenced = (info, code) => `~~~${info}\n${code}\n~~~`;
const RICH = [
  "[[toc]]",
  "## Main",
  fenced('rust title="a.rs" {2}', `${"long ".repeat(60)}\nfn f() -> u8 { g("a", 1) } // b\nlast`),
  fenced("", "long ".repeat(60)),
  `<pre tabindex="0"><code>${COLOURS.map((name) => spans([`ansi-${name}`, `ansi-red ansi-bg-${name}`])).join("\n")}</code></pre>`,
  "Inline $x_i$.",
  `$$${"a + ".repeat(30)}b$$`,
].join("\n\n");
const SENTENCE = "This cell holds a whole sentence, which nobody wants to read with one word on each line of it.";
const TABLE = `|${" column |".repeat(9)}\n|${"---|".repeat(9)}\n|${" value |".repeat(8)} ${SENTENCE} |`;
const LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1z"/></svg>';
const ORGANISED = 'taxonomies = ["places"]\n[sections.notes]\n';
const PROFILE = 'logo = "/logo.svg"\nlinks = [{ title = "Elsewhere", url = "https://example.org/me" }]\n';

test.each(["light", "dark"])(
  "%s: no kind of page has an axe violation, overflows at 320px or loads from elsewhere",
  async (colorScheme) => {
    const sample = await sampleBlog();
    const { site, server, blog } = await runningSite({
      ...sample,
      "inkhook.toml": sample["inkhook.toml"] + PROFILE + ORGANISED,
      "public/logo.svg": LOGO,
      "pages/old.md": "Old",
      "notes/_index.md": "Short things.",
      "notes/2020-01-02-short.md": post("pinned: true", "A short note."),
      "notes/2020-01-03-link.md": post("title: A link\nlink: https://example.org/a\nseries: The shed", "Worth a look."),
      "posts/2022-02-02-rich.md": post(
        "title: Rich\ntags: [C]\nimage: rich.jpg\nseries: The shed\nplaces: [Garden]\nauthors: [One, Two]",
        RICH,
      ),
      "posts/rich.jpg": await picture(1600, 900).jpeg().toBuffer(),
      "ar/posts/2022-02-02-rich.md": post("title: مرحبا", RICH),
    });
    await blog.publish({ "pages/old.md": null });
    const preview = /\/-\/preview\/\w+\//.exec(
      await blog.publish({ "drafts/d.md": "# Draft" }, "origin", "HEAD:next"),
    )[0];
    const key = await site.key("k");
    const paste = async (field) =>
      (await curl(["-u", `:${key}`, "-F", `${field}=@${PROGRAM}`, `${server.url}/paste`])).body.trim();
    const paths = [
      ...[
        "/",
        "/page/2/",
        "/archive/",
        "/2021/",
        "/2021/03/",
        "/tags/",
        "/tags/c%23/",
        "/search",
        "/search?q=code",
        "/about/",
      ],
      ...[
        "/2021/03/04/formatting/",
        "/2021/03/05/wide/",
        "/2021/04/01/photo/",
        "/2022/01/02/note/",
        "/projects/",
        "/projects/engine/",
      ],
      ...["/podcasts/", "/podcasts/talk/", "/podcasts/talk/one/", "/nothing/", "/old/", preview],
      ...["/2022/02/02/rich/", "/ar/2022/02/02/rich/", "/ar/", "/-/feeds/", "/-/feeds/podcasts/talk/"],
      ...["/notes/", "/notes/link/", "/series/", "/series/the-shed/", "/authors/one/"],
      ...["/paste", `${await paste("file")}/view`, await paste("oneshot")],
    ];

    // The policy of the paste pages would keep axe itself from running.
    const page = await openPage({ colorScheme, viewport: { width: 320, height: 640 }, bypassCSP: true });
    const faults = [];
    page.on(
      "request",
      (request) =>
        request.url().startsWith(server.url) || request.url().startsWith("data:") || faults.push(request.url()),
    );
    for (const path of paths) {
      const response = await page.goto(new URL(path, server.url).href);
      expect(response.ok(), path).toBe(!["/nothing/", "/old/"].includes(path));
      await page.evaluate(axe.source);
      const { violations, passes } = await page.evaluate("axe.run()");
      expect(passes.length, path).toBeGreaterThan(10);
      // axe cannot measure text on a background image, and reports no violation for it.
      expect(
        passes.map(({ id }) => id),
        path,
      ).toContain("color-contrast");
      faults.push(...violations.map(({ id, nodes }) => `${path}: ${id}: ${nodes[0].html.slice(0, 150)}`));
      const width = await page.evaluate("document.documentElement.scrollWidth");
      if (width > 320) faults.push(`${path}: ${width}px wide`);
    }
    expect(faults).toEqual([]);
  },
);

test.each(["en", "ar"])("%s: wide code is centred, a marked line fills it, and a subscript hangs", async (language) => {
  const { server } = await runningSite({
    "inkhook.toml": `language = "${language}"`,
    "pages/a.md": post("title: A", RICH),
    "public/custom.css": ":root { --width: 500px }",
  });
  const page = await openPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(`${server.url}/a/`);
  await page.evaluate("document.fonts.ready");
  const box = (selector) => page.locator(selector).first().boundingBox();
  expect((await box("main")).width).toBe(500);
  for (const selector of ["figure.code", ".prose > pre"]) {
    const { x, width } = await box(selector);
    expect([width > 600, Math.round(x + width / 2)], selector).toEqual([true, 600]);
  }
  const scrollWidth = await page.evaluate("document.querySelector('.code pre').scrollWidth");
  expect((await box("mark.line")).width).toBeCloseTo(scrollWidth, -0.5);

  const [base, script] = [await box("msub > :first-child"), await box("msub > :last-child")];
  expect(script.x).toBeGreaterThan(base.x);
  expect(script.y + script.height - (base.y + base.height)).toBeGreaterThan(2);
  expect(await page.evaluate("[...document.fonts].find(({ family }) => /Inkhook/.test(family)).status")).toBe("loaded");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(1200);
});

test("pictures, tables, the contents and the pagers are laid out for a desktop and a phone, in both directions", async () => {
  const body = [
    TABLE,
    "![Hills](/hills.jpg)",
    "![Diagram](/logo.svg)",
    "## One",
    "Text.\n\n".repeat(60),
    "## Two",
    `    ${"long ".repeat(60)}`,
  ];
  const files = {
    "inkhook.toml": "per_page = 1",
    "public/custom.css": ":root { --width: 640px }",
    "public/hills.jpg": await picture(1600, 900).jpeg().toBuffer(),
    "public/logo.svg": LOGO,
  };
  for (const home of ["", "ar/"]) {
    files[`${home}posts/2020-01-01-note.md`] = "A note.";
    files[`${home}posts/2020-01-02-a.md`] = post("title: A\ntoc: true", body.join("\n\n"));
    files[`${home}posts/2020-01-03-b.md`] = post("title: B");
  }
  const { server } = await runningSite(files);
  const page = await openPage({ colorScheme: "dark" });
  const box = (selector) => page.locator(selector).first().boundingBox();
  const open = async (path, width) => {
    await page.setViewportSize({ width, height: 800 });
    await page.goto(server.url + path);
  };

  for (const home of ["/", "/ar/"]) {
    /** A box's distance from the side of the window where lines start. */
    const start = ({ x, width }) => (home === "/" ? x : 1440 - x - width);
    await open(`${home}2020/01/02/a/`, 1440);
    for (const selector of ["[alt=Hills]", "table"]) expect(await box(selector)).toMatchObject({ x: 304, width: 832 });
    expect(start(await box(".pager .onward[rel=prev]"))).toBeGreaterThan(720);
    await page.evaluate("scrollTo(0, 1500)");
    const contents = await box(".toc");
    expect([start(contents), contents.y]).toEqual([304 + 832, 32]);
    expect(await faultsOf(page)).toEqual([]);

    await open(`${home}page/2/`, 1440);
    expect(start(await box(`.pager > [href="${home}page/3/"]`))).toBeGreaterThan(720);
  }

  await open("/2020/01/02/a/", 390);
  expect((await box("td:last-child")).width).toBeGreaterThan(240);
  for (const selector of [".toc", "[alt=Hills]", "table"])
    expect(await box(selector)).toMatchObject({ x: 18, width: 354 });
  const backdrop = "getComputedStyle(document.querySelector('[alt=Diagram]')).backgroundColor";
  expect(await page.evaluate(backdrop)).toBe("rgb(244, 242, 237)");
  await open("/page/3/", 390);
  expect((await box(".teaser")).height).toBeLessThan(60);

  // A width in `ch` must not be measured in the code's own font.
  await open("/2020/01/02/a/", 1280);
  await page.addStyleTag({ content: ":root { --width: 60ch }" });
  const code = await box("pre");
  expect(code.x + code.width).toBeLessThanOrEqual((await box(".toc")).x + 1);

  // With no margin to stand in, the contents stay in the text, and must not slide over it.
  await open("/2020/01/02/a/", 1440);
  await page.addStyleTag({ content: ":root { --width: 1300px }" });
  await page.evaluate("scrollTo(0, 1500)");
  const { x, y, width } = await box(".toc");
  expect([x + width <= 1440, y < 0]).toEqual([true, true]);
});

test("the paste form and a one-shot's button work, a pasted script does not run, and pasted audio plays", async () => {
  const { site, server } = await runningSite();
  const key = await site.key("phone");
  const page = await openPage();
  await page.goto(`${server.url}/paste`);
  await page.fill("#key", key);
  await page.fill("#text", "one\ntwo");
  await page.check("[name=once]");
  await page.click("button");
  await page.click(".made a");
  await page.click("button");
  await expect.poll(() => page.textContent("body")).toBe("one\ntwo");

  const upload = async (name, input) =>
    (await curl(["-u", `:${key}`, "-F", `file=@-;filename=${name}`, `${server.url}/paste`], { input })).body.trim();
  await page.goto(await upload("a.html", "<script>document.title = 'ran'</script>"));
  expect([await page.title(), await page.textContent("body")]).toEqual(["", expect.stringContaining("<script>")]);
  const audio = await upload("a.wav", recording(3));
  for (const url of [audio, `${audio}/view`]) {
    await page.goto(url);
    await expect.poll(() => page.evaluate("document.querySelector('audio, video').duration"), { message: url }).toBe(3);
  }
});
