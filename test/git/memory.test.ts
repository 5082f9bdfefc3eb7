import { expect, test } from "vitest";
import { createClient } from "../../src/git/client.js";
import { createHistory } from "../../src/git/history.js";
import { withoutLargeFiles } from "../../src/git/memory.js";
import { MB } from "../../src/support/sizes.js";
import { prose, tempFolder } from "../helpers/files.js";
import { must } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

test("history skips large files, and still finds every change to the others", async () => {
  const remote = tempFolder();
  await must("git", ["init", "-q", "--bare", remote]);
  const blog = await cloneOf(remote);
  await blog.commit({ "posts/a.md": prose("a"), "audio/old.mp3": "old", "[a]*.zip": "zip", "a.zip": "small" });
  const first = await blog.git("rev-parse", "HEAD");
  blog.move("posts/a.md", "posts/b.md");
  await blog.commit({ "audio/old.mp3": null, "audio/new.mp3": "new" });

  const large = ["audio/new.mp3", "[a]*.zip"].map((path) => [path, { path, size: 200 * MB }]);
  const scope = withoutLargeFiles({ files: new Map(large) }, undefined);
  const history = createHistory(createClient({ folder: blog.folder }), "HEAD", scope);
  const { events } = await history.since([]);
  expect(events.map(({ verb, path }) => `${verb} ${path}`)).toEqual([
    "added a.zip",
    "added posts/a.md",
    "renamed posts/b.md",
  ]);
  expect([...(await history.renames(first))]).toEqual([["posts/a.md", "posts/b.md"]]);
});
