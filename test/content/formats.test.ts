import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { FORMATS } from "../../src/content/formats.js";
import { ContentError } from "../../src/content/problems.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

test("a format can render asynchronously; its errors belong to the file, and its failures to the job", async () => {
  FORMATS.textile.toHtmlAsync = async (body) => {
    await setImmediate();
    if (body.includes("invalid")) throw new ContentError("this is invalid", 2);
    if (body.includes("crash")) throw new Error("the converter crashed");
    return `<h2>Later</h2><a href="${body.trim()}">B</a>`;
  };
  onTestFinished(() => {
    delete FORMATS.textile.toHtmlAsync;
  });
  const { entry, errors } = await read({
    "pages/a.textile": post("title: A", "{% link pages/b.md %}"),
    "pages/b.md": "B",
    "pages/c.textile": "---\ntitle: C\n---\nvalid\ninvalid",
  });
  expect(entry.html).toMatch(/<h2 id="later">.*<a href="\/b\/">/);
  expect(errors).toEqual(["pages/c.textile:5: this is invalid"]);
  await expect(read({ "pages/a.textile": "crash" })).rejects.toThrow("the converter crashed");
});
