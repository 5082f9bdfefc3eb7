import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  attachment,
  comment,
  filesIn,
  ghostExport,
  ghostPost,
  item,
  OLD,
  wordPressExport,
} from "../helpers/exports.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";

async function imported(files, ...sources) {
  const cwd = writeFiles(tempFolder(), files);
  const result = await inkhook(["import", ...sources, "blog"], { cwd });
  return { ...result, files: existsSync(join(cwd, "blog")) ? filesIn(join(cwd, "blog")) : null };
}

const PARTS = {
  "parts/old.000.xml": wordPressExport([
    item(2, "tea", "Text.", { meta: { _thumbnail_id: 1 }, inner: comment(1, "Hi") }),
  ]),
  "parts/old.001.xml.gz": gzipSync(
    wordPressExport([attachment(1, `${OLD}/wp-content/uploads/kettle.jpg`), item(3, "cake")]),
  ),
  "parts/sitemap.xml": "<urlset></urlset>",
  "parts/._old.000.xml": "\0\x05",
};

test.each([[["parts"]], [["parts/old.000.xml", "parts/old.001.xml.gz"]], [["parts/old.000.xml", "parts"]]])(
  "a post keeps a cover that is in another file of the export: %j",
  async (sources) => {
    const { status, stdout, files } = await imported(PARTS, ...sources);
    expect(status).toBe(0);
    expect(Object.keys(files).filter((name) => name.startsWith("posts/"))).toHaveLength(2);
    expect(files["posts/2020-01-02-tea.md"]).toContain("/wp-content/uploads/kettle.jpg");
    expect(stdout).toContain("replies import parts/old.000.xml && inkhook replies import parts/old.001.xml.gz");
    expect(stdout.match(/Ignored \S+/g)).toEqual(sources.includes("parts") ? ["Ignored parts/sitemap.xml,"] : null);
  },
);

test("where exports overlap, the newer one wins", async () => {
  const { files } = await imported(
    {
      "a.xml": wordPressExport([item(1, "tea", "Public then."), item(2, "cake")]),
      "b.xml": wordPressExport([item(1, "tea", "Private now.", { status: "private" })]).replace("2021 10", "2022 10"),
    },
    "a.xml",
    "b.xml",
  );
  expect(Object.keys(files).filter((name) => name.endsWith(".md"))).toEqual([
    expect.stringMatching(/^drafts\/.*tea/),
    "posts/2020-01-02-cake.md",
  ]);
});

test("a Ghost export may be in several files too", async () => {
  const [tea, cake] = [ghostPost(1, "tea"), ghostPost(2, "cake")];
  const parts = { "a.json": ghostExport({ posts: [tea] }), "b.json": ghostExport({ posts: [tea, cake] }) };
  const { files } = await imported(parts, "a.json", "b.json");
  expect(Object.keys(files).filter((name) => name.startsWith("posts/"))).toHaveLength(2);
});

test.each([
  [["a.xml", "other.xml"], 1, "import one blog at a time"],
  [["a.xml", "ghost.json"], 1, "import one blog at a time"],
  [["a.xml", "missing.xml"], 1, "there is no file missing.xml"],
  [["empty"], 1, "has no .xml or .json file"],
  [[], 2, "missing required argument 'DIR'"],
])("%j is refused before anything is written", async (sources, status, message) => {
  const files = {
    "a.xml": wordPressExport([item(1, "tea")]),
    "other.xml": wordPressExport([item(1, "cake")], "https://other.example"),
    "ghost.json": ghostExport({ posts: [ghostPost(1, "tea")] }),
    "empty/notes.txt": "",
  };
  expect(await imported(files, ...sources)).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
    files: null,
  });
});

test("with DIR forgotten, the last file of the export is not taken for it", async () => {
  const cwd = writeFiles(tempFolder(), PARTS);
  expect(await inkhook(["import", "parts/old.000.xml", "parts/old.001.xml.gz"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/old\.001\.xml\.gz is a file/),
  });
});

test("a file that is cut short is named, and the others are imported", async () => {
  const whole = wordPressExport([item(1, "tea"), item(2, "lost")]);
  const parts = {
    "a.xml": whole.slice(0, whole.lastIndexOf("<wp:status")),
    "b.xml": wordPressExport([item(3, "cake")]),
  };
  const { status, stderr, files } = await imported(parts, "a.xml", "b.xml");
  expect([status, stderr]).toEqual([1, expect.stringContaining("a.xml is cut short")]);
  expect(Object.keys(files).filter((name) => name.startsWith("posts/"))).toHaveLength(2);
});
