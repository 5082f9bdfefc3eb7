import { expect, test } from "vitest";
import { faultsOf, openPage } from "../helpers/browser.js";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

const BODY = "```js linenos\nlet a;\nlet b;\n```\n\n```mermaid\ngraph LR\nOne-->Two-->Three-->Four-->Five-->Six\n```";

test("on a phone, code is copied without its numbers, and a diagram follows any theme's colours", async () => {
  const blog = await serveFiles({ "pages/a.md": post("title: A", BODY), "inkhook.toml": "[code]\ncopy_button = true" });
  const page = await openPage({
    viewport: { width: 390, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await page.goto(`${blog.url}/a/`);
  expect(await faultsOf(page)).toEqual([]);
  await page.getByRole("button", { name: "Copy" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  expect(await page.evaluate("navigator.clipboard.readText()")).toBe("let a;\nlet b;");

  /** Whether a label and its box are light. */
  const lightness = () =>
    page.evaluate(`[".diagram text", ".diagram rect"].map((selector) => {
      const canvas = new OffscreenCanvas(1, 1).getContext("2d");
      canvas.fillStyle = getComputedStyle(document.querySelector(selector)).fill;
      canvas.fillRect(0, 0, 1, 1);
      return canvas.getImageData(0, 0, 1, 1).data[1] > 128;
    })`);
  expect(await lightness()).toEqual([false, true]);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await lightness()).toEqual([true, false]);

  await page.emulateMedia({ colorScheme: "light" });
  await blog.change({ "public/style.css": "body { background: #012; color: #eee }" });
  await page.reload();
  expect(await lightness()).toEqual([true, false]);
});
