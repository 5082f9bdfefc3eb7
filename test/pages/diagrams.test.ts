import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, onTestFinished, test, vi } from "vitest";
import { openContentDb } from "../../src/db/open.js";
import { exportSite } from "../../src/ops/export.js";
import { outlineDrawing } from "../../src/pages/diagrams/outlines.js";
import { openEditions } from "../../src/pages/edition.js";
import { createPictureCache } from "../../src/pages/files/pictures.js";
import { postMessage } from "../../src/pages/mail/messages.js";
import { startHelperProcess } from "../../src/support/helper-process.js";
import { post, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

vi.mock("../../src/support/helper-process.js", { spy: true });

const FLOW = '```mermaid title="Making tea"\ngraph LR\nKettle-->茶\n```';
const dated = (body, more = "") => post(`title: A\ndate: 2020-01-02\n${more}`, body);
const drawers = () =>
  vi
    .mocked(startHelperProcess)
    .mock.results.filter((_, at) => vi.mocked(startHelperProcess).mock.calls[at][0].includes("diagram"));

function editionOf({ site }, options = {}) {
  const db = openContentDb(site.contentDb);
  onTestFinished(() => db.close());
  return openEditions(db, { url: "https://example.org", ...options }).live();
}

test("a diagram is SVG on its page, and a picture in feeds, mail and exports until it is a draft", async () => {
  const body = `${FLOW}\n\n${FLOW}\n\n\`\`\`dot alt="Two steps"\ndigraph { a -> b }\n\`\`\`\n\n\`\`\`mermaid\n\ngantt\n\`\`\``;
  const blog = await serveFiles({ "posts/a.md": dated(body) });
  expect(blog.report).toMatch(/a\.md:22: warning: this diagram is shown as code: .*"gantt"/);

  const page = await blog.text("/2020/01/02/a/");
  expect([...page.matchAll(/role="img" aria-label="(.*?)"/g)].map(([, alt]) => alt)).toEqual([
    "Kettle, 茶",
    "Kettle, 茶",
    "Two steps",
  ]);
  expect(page).toContain("<figcaption>Making tea</figcaption>");
  expect(page).toContain('<code class="language-mermaid">\ngantt');
  const ids = [...page.matchAll(/ id="(.*?)"/g)].map(([, id]) => id);
  expect(ids).toEqual([...new Set(ids)]);
  expect(ids).toEqual(expect.arrayContaining([...page.matchAll(/url\(#(.*?)\)/g)].map(([, id]) => id)));
  expect(await blog.text(/href="([^"]*diagrams\.\w+\.css)"/.exec(page)[1])).toContain("currentColor");
  expect(await blog.text("/search?q=kettle")).toContain("/2020/01/02/a/");

  const [{ content_html: inFeed }] = JSON.parse(await blog.text("/feed.json")).items;
  const [, path, key, width] = /<img src="http[^"]*(\/-\/diagram\/(.*?)\.png)" alt="Kettle, 茶" width="(\d+)"/.exec(
    inFeed,
  );
  expect(inFeed).not.toContain("<svg");
  const picture = (await blog.bytes(path).expect(200).expect("Content-Type", "image/png")).body;
  expect((await sharp(picture).metadata()).width).toBe(2 * width);

  const edition = editionOf(blog, { isStatic: true });
  // With no text left in it, the picture needs none of the system's fonts.
  expect(await outlineDrawing(edition.catalog.drawings.find(key))).not.toContain("<text");
  expect(postMessage(edition, edition.catalog.all()[0], "token").html).toContain(
    `<img src="https://example.org${path}"`,
  );
  const folder = join(tempFolder(), "out");
  await exportSite(folder, { edition, pictures: createPictureCache(blog.site.cache), warn: expect.unreachable });
  expect(readFileSync(join(folder, path))).toEqual(picture);

  for (const hidden of [dated(body, "draft: true"), post("title: A\ndate: 2999-01-02", body)]) {
    await blog.change({ "posts/a.md": hidden });
    await blog.http.get(path).expect(404);
    expect(editionOf(blog).catalog.drawings.shownKeys()).toEqual([]);
  }
  // The two edits reused the drawings, and the one process has ended.
  expect(drawers()).toHaveLength(1);
  await expect.poll(() => drawers()[0].value.isRunning()).toBe(false);
});

test("a failure of the drawing process is not stored as the file's mistake", async () => {
  const blog = await serveFiles({ "posts/a.md": dated("Text.") });
  const { startHelperProcess: start } = await vi.importActual("../../src/support/helper-process.js");
  vi.mocked(startHelperProcess).mockImplementationOnce((...args) => {
    const helper = start(...args);
    helper.stop();
    return helper;
  });
  const files = { "posts/a.md": dated("```dot\ndigraph { a }\n```") };
  await expect(blog.change(files)).rejects.toThrow("a diagram could not be drawn");
  expect(await blog.change(files)).not.toContain("warning");
  expect(await blog.text("/2020/01/02/a/")).toContain("<svg");
});

test("a page gets styles and the copy script only if it needs them", async () => {
  const pages = { plain: "Text.", code: "```js\na\n```", numbered: "```js linenos\na\n```" };
  const blog = await serveFiles(
    Object.fromEntries(Object.entries(pages).map(([name, body]) => [`pages/${name}.md`, body])),
  );
  const assets = () =>
    Promise.all(Object.keys(pages).map(async (name) => (await blog.text(`/${name}/`)).match(/(?<=\/-\/code\/)\w+/g)));
  expect(await assets()).toEqual([null, null, ["code"]]);

  await blog.change({ "inkhook.toml": 'language = "de"\n[code]\ncopy_button = true' });
  expect(await assets()).toEqual([null, ["code", "copy"], ["code", "copy"]]);
  const [, script] = /<script src="(.*?)" data-copy="Kopieren"/.exec(await blog.text("/code/"));
  expect(await blog.text(script)).toContain("clipboard");
});
