import { expect, test, vi } from "vitest";
import { findConflict } from "../../src/content/conflicts.js";
import { dated } from "../helpers/engines/served.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { run } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

vi.mock("../../src/content/conflicts.js", { spy: true });

const conflict = (ours = "Two eggs.", theirs = "Three eggs.") =>
  `${"<".repeat(7)} HEAD\n${ours}\n${"=".repeat(7)}\n${theirs}\n${">".repeat(7)} origin/main`;

test("a push is refused if a merge has left its markers", async () => {
  const { blog, server } = await runningSite({ "posts/a.md": dated("Eggs", "", "One egg.") });
  await blog.git("checkout", "-q", "-b", "other");
  await blog.commit({ "posts/a.md": dated("Eggs", "", "Three eggs.") });
  await blog.git("checkout", "-q", "-");
  await blog.commit({ "posts/a.md": dated("Eggs", "", "Two eggs.") });
  await run("git", ["-c", "merge.conflictStyle=diff3", "merge", "other"], { cwd: blog.folder });
  await blog.commit();
  expect(await blog.push()).toMatchObject({
    status: 1,
    output: expect.stringMatching(/posts\/a\.md:6: error: .*merge conflict/),
  });
  expect((await server.get("/2021/03/04/a/")).text).toContain("One egg.");
});

test.each([
  ["posts/a.md", dated("A", conflict("tags: [a]", "tags: [b]")), 4],
  ["posts/a.md", dated("A", "", conflict()).replaceAll("\n", "\r\n"), 6],
  ["posts/a.md", dated("A", "", `~~~\n${conflict()}\n~~~\n\n${conflict()}`), 14],
  ["posts/a.md", dated("A", "", `Kept.\n${conflict().split("\n").slice(2).join("\n")}`), 9],
  ["posts/a.textile", dated("A", "", conflict()), 6],
  ["posts/a.html", dated("A", "", conflict("<p>Two</p>", "<p>Three</p>")), 6],
  ["views/partials/footer.njk", conflict(), 1],
])("a conflict in %s is an error at its line (%#)", async (path, text, line) => {
  const { entries, errors } = await read({ [path]: text });
  expect(errors).toEqual([expect.stringContaining(`${path}:${line}: this line is left from a merge conflict`)]);
  expect(entries).toEqual([]);
});

test.each([
  `\`\`\`\n${conflict()}\n\`\`\``,
  `\`\`\`diff\n${conflict()}\n\`\`\``,
  `\`\`\`js\n${conflict()}\n\`\`\``,
  `{% highlight text %}\n${conflict()}\n{% endhighlight %}`,
  conflict().replace(/^/gm, "    "),
  `Heading\n=======\n\n${">".repeat(7)} A deep quotation from a mail.`,
])("markers in code, and lines that only look like markers, are published: %j", async (body) => {
  expect(await read({ "posts/a.md": dated("A", "", body) })).toMatchObject({ errors: [], warnings: [] });
});

test("a folder with a conflict keeps serving the last good version", async () => {
  const site = await serveFiles({ "posts/a.md": dated("Eggs", "", "One egg.") });
  expect(await site.change({ "posts/a.md": dated("Eggs", "", conflict()) })).toContain("merge conflict");
  await site.change({ "inkhook.toml": 'language = "de"' });
  expect(await site.text("/2021/03/04/a/")).toMatch(/^(?!.*Two eggs).*One egg/s);
});

test("an entry that an earlier version published with markers stays until it is edited", async () => {
  vi.mocked(findConflict).mockReturnValueOnce(undefined);
  const site = await serveFiles({ "posts/a.md": dated("Eggs", "", conflict()) });
  expect(site.report).not.toContain("merge conflict");
  // A new language renders every file again, as an upgrade does.
  expect(await site.change({ "inkhook.toml": 'language = "de"' })).toMatch(/warning: .*merge conflict/);
  expect(await site.change({ "posts/a.md": dated("Eggs", "", conflict("Four eggs.")) })).toMatch(
    /error: .*merge conflict/,
  );
  expect(await site.text("/2021/03/04/a/")).toContain("Two eggs.");
});
