import { expect, test } from "vitest";
import { siteWithEditor } from "../helpers/editor.js";
import { post } from "../helpers/files.js";

const RST = "Hoe\n###\n\n:status: draft\n\nDig.\n";
const MDX = post("title: Rake", 'import A from "a"\n\nLevel {1}.\n');

test("the editor changes reStructuredText only as a whole file, and MDX in its form", async () => {
  const { edit, save, send, file } = await siteWithEditor({ "posts/hoe.rst": RST, "posts/rake.mdx": MDX });
  const hoe = await edit("posts/hoe.rst");
  expect(hoe.form.fields).toMatchObject({ whole: "1", body: RST });
  expect((await send(hoe, { whole: "", title: "Other", do: "publish" })).said).toContain("edit the whole file instead");
  await save(hoe, { body: RST.replace("Dig", "Weed"), do: "save" });
  expect(await file("posts/hoe.rst")).toBe(RST.replace("Dig", "Weed").trim());

  const rake = await edit("posts/rake.mdx");
  expect((await send(rake, { body: "a <br> b", do: "save" })).said).toContain("close every tag");
  await save(rake, { title: "Wide rake", do: "save" });
  expect(await file("posts/rake.mdx")).toBe(MDX.replace("Rake", "Wide rake").trim());
});
