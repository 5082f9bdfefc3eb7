import { chmodSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createCommitReader } from "../../src/git/commit-snapshot.js";
import { createGit } from "../../src/git/run.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { must } from "../helpers/processes.js";

async function contentsOf(snapshot) {
  const files = [...snapshot.files.values()];
  const contents = [];
  for (const file of files.filter(({ type }) => type !== "submodule"))
    for await (const [, bytes] of snapshot.read([file])) contents.push(bytes.toString("latin1", 0, 50));
  return { files, contents };
}

test("a commit that is listed by its difference from the last is the same as one listed whole", async () => {
  const folder = tempFolder();
  const git = (...args) => must("git", args, { cwd: folder });
  const write = (files) => () => writeFiles(folder, files);
  const inLatin1 = (name) => Buffer.from(join(folder, name), "latin1");
  await git("init", "-q");
  const changes = [
    write({ "a/b.md": "B", "a.md": "A", "z.md": "Z", "e\u0301.md": "Decomposed" }),
    write({ "a/b.md": "Edited", "a-b.md": "", "a/new line\n\t.md": "blob 1\n", "\u00e9.md": "Composed" }),
    write({ "a.md": null, "e\u0301.md": null, "large.bin": "x".repeat(5 << 20) }),
    () => {
      rmSync(join(folder, "a"), { recursive: true });
      symlinkSync("z.md", join(folder, "a"));
      chmodSync(join(folder, "z.md"), 0o755);
    },
    async () => {
      await git("clone", "-q", ".", "theme");
    },
    write(Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`many/${at}.md`, "Same"]))),
    () => writeFileSync(inLatin1("caf\xe9.md"), "Acute"),
    () => writeFileSync(inLatin1("caf\xe8.md"), "Grave"),
    () => rmSync(inLatin1("caf\xe8.md")),
    () => writeFileSync(inLatin1("caf\xe7.md"), "Cedilla"),
    () => {},
  ];
  const [repository, follow] = [createGit(["-C", folder]), createCommitReader()];
  for (const change of changes) {
    await change();
    await git("add", "-A");
    await git("commit", "-qm", "Change", "--allow-empty");
    const commit = await git("rev-parse", "HEAD");
    expect(await contentsOf(await follow(repository, commit))).toEqual(
      await contentsOf(await createCommitReader()(repository, commit)),
    );
  }
  const { contents } = await contentsOf(await follow(repository, await git("rev-parse", "HEAD")));
  expect(contents).toEqual(expect.arrayContaining(["Acute", "Cedilla"]));
});
