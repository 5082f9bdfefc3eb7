import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { dated } from "../helpers/engines/served.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { serving, start } from "../helpers/processes.js";

test("a draft gets link warnings, and its address redirects when its file is renamed", async () => {
  const draft = dated("A", "draft: true", "[Gone](gone.md), [another draft](b.md) and ![a pot](pot.png)");
  const folder = writeFiles(tempFolder(), { "posts/a.md": draft, "posts/b.md": dated("B", "draft: true") });
  const server = await serving(start(process.execPath, [PROGRAM, "preview", folder, "--port", "0"]));
  expect((await server.get("/2021/03/04/a/")).text.match(/posts\/a\.md:6: warning: [^;]*/g)).toEqual([
    expect.stringContaining("gone.md"),
    expect.stringContaining("pot.png"),
  ]);
  writeFiles(folder, { "posts/a.md": null, "posts/c.md": draft });
  await expect.poll(async () => (await server.get("/2021/03/04/a/")).headers.get("location")).toBe("/2021/03/04/c/");
});
