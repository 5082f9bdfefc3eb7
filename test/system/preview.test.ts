import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { faultsOf, openPage } from "../helpers/browser.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { serving, start } from "../helpers/processes.js";

async function previewOf(files) {
  const folder = writeFiles(tempFolder(), files);
  const { url } = await serving(start(process.execPath, [PROGRAM, "preview", folder, "--port", "0"]));
  const page = await openPage({ viewport: { width: 390, height: 700 } });
  return { url, page, save: (more) => writeFiles(folder, more) };
}

test("more tabs than a browser has connections all reload on save", async () => {
  const { url, page, save } = await previewOf({ "pages/a.md": "Before" });
  const context = await page.context().browser().newContext();
  for (let count = 0; count < 8; count += 1) await (await context.newPage()).goto(`${url}/a/`);
  save({ "pages/a.md": "After" });
  for (const tab of context.pages()) await tab.waitForSelector("p:text('After')");
  expect(context.pages()).toHaveLength(8);
});

test("a draft's tab follows it to a new date or slug, and back", async () => {
  const draft = (front, body) => ({ "posts/a.md": post(`title: A\ndraft: true\n${front}`, body) });
  const { url, page, save } = await previewOf(draft("date: 2020-01-02", "Text."));
  await page.goto(`${url}/2020/01/02/a/`);
  for (const [front, path] of [
    ["date: 2999-05-06", "/2999/05/06/a/"],
    ["date: 2020-01-02\nslug: b", "/2020/01/02/b/"],
    ["date: 2020-01-02", "/2020/01/02/a/"],
  ]) {
    save(draft(front, `At ${path}`));
    await page.waitForSelector(`p:text('At ${path}')`);
    expect(page.url()).toBe(url + path);
  }
});

test("a problem is in view at the end of a long page, and can be folded away", async () => {
  const long = "A paragraph.\n\n".repeat(100);
  const { url, page, save } = await previewOf({ "pages/a.md": post("title: A", long) });
  await page.goto(`${url}/a/`);
  await page.evaluate("scrollTo(0, document.body.scrollHeight)");
  save({ "pages/a.md": `---\ntitle: A\n${long}` });
  const alert = page.locator("[role=alert]");
  expect(await alert.textContent()).toContain("pages/a.md:1: error");
  await expect.poll(() => page.evaluate("scrollY")).toBeGreaterThan(700);
  const open = await alert.boundingBox();
  expect([open.y > 0, Math.round(open.y + open.height)]).toEqual([true, 700]);
  await page.evaluate("scrollTo(0, document.documentElement.scrollHeight)");
  const footer = await page.locator("footer").last().boundingBox();
  expect(footer.y + footer.height).toBeLessThan(open.y);
  expect(await faultsOf(page)).toEqual([]);
  await alert.locator("summary").click();
  expect((await alert.boundingBox()).height).toBeLessThan(open.height);
});
