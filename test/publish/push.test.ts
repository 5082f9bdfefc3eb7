import { existsSync, mkdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { curl, must, run } from "../helpers/processes.js";
import { cloneOf, feedItems, makeSite, runningSite, serve } from "../helpers/site.js";

const A = "posts/2020-01-02-a.md";
const A_URL = "/2020/01/02/a/";

test("a new user's first post and first paste", async () => {
  const site = await makeSite({ init: [] });
  const server = await site.serve();
  await expect.poll(() => server.seen.stdout).toContain(`git clone ${site.remote} blog`);
  expect((await server.get("/")).text).toContain("Hello, world");
  expect((await site.cli("status")).stdout).toMatch(/running on .*2 posts, 1 page.*0 errors, 0 warnings/s);

  await site.blog.commit({ "posts/first.md": "# My first post\n" }, { GIT_AUTHOR_DATE: "2021-03-04T23:30:00-08:00" });
  expect((await site.blog.push()).output).toContain(`added     ${server.url}/2021/03/04/first/`);
  expect((await server.get("/2021/03/04/first/")).text).toContain("My first post");
  expect((await server.get("/feed.xml")).text).toContain(`<link>${server.url}/2021/03/04/first/</link>`);
  expect(readFileSync(join(site.root, "tree/posts/first.md"), "utf8")).toBe("# My first post\n");

  const { body } = await curl(["-F", `key=${await site.key("laptop")}`, "-F", "upload=@-", `${server.url}/paste`], {
    input: "hello",
  });
  expect((await server.get(body.trim())).text).toBe("hello");
});

test("edits, deletions, force pushes and non-ASCII names end right", async () => {
  const { site, server, blog } = await runningSite({ [A]: "One", "posts/2020-01-03-日本 語.md": "Two" });
  const japanese = encodeURI("/2020/01/03/日本-語/");
  expect((await server.get(japanese)).status).toBe(200);

  const output = await blog.publish({ [A]: "Edited", "posts/2020-01-03-日本 語.md": null });
  expect(output).toContain(`changed   ${server.url}${A_URL}`);
  expect(output).toContain(`removed   ${server.url}${decodeURI(japanese)}`);
  expect([(await server.get(A_URL)).text, (await server.get(japanese)).status]).toEqual([
    expect.stringContaining("Edited"),
    410,
  ]);
  expect(existsSync(join(site.root, "tree/posts/2020-01-03-日本 語.md"))).toBe(false);

  await blog.git("reset", "--hard", "HEAD~");
  await blog.push("--force");
  expect([(await server.get(A_URL)).text, (await server.get(japanese)).status]).toEqual([
    expect.stringContaining("One"),
    200,
  ]);
  await blog.publish({ [A]: null, "posts/2020-01-03-日本 語.md": null });
  expect(await feedItems(server)).toEqual([]);
});

test("an empty site serves, and a push of another branch says which to push", async () => {
  const { server, blog } = await runningSite();
  expect((await server.get("/")).text).toContain("Nothing here yet");
  expect(await blog.publish({ [A]: "One" }, "origin", "HEAD:refs/heads/master")).toContain(
    "git push origin master:main",
  );
  await blog.git("tag", "v1");
  expect((await blog.push("origin", "v1")).status).toBe(0);
  expect((await server.get(A_URL)).status).toBe(404);
});

test("a large push is summed up", async () => {
  const { server, blog } = await runningSite();
  const output = await blog.publish(
    Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`posts/2020-01-02-p${at}.md`, `Post ${at}`])),
  );
  expect(output).toMatch(/Published \w+: 400 added.*and 390 more/s);
  expect((await server.get("/2020/01/02/p399/")).text).toContain("Post 399");
  expect(await blog.publish({ "posts/2020-01-02-p7.md": "Edited" })).toContain(": 1 changed");
});

test("pushes at once leave the site at the branch's tip", async () => {
  const { site, server } = await runningSite({ [A]: "Start" });
  const clones = await Promise.all([1, 2, 3].map(() => cloneOf(site.remote)));
  for (const round of [1, 2, 3]) {
    await Promise.all(clones.map((clone, at) => clone.commit({ [A]: `Clone ${at} round ${round}` })));
    await Promise.all(clones.map((clone) => clone.push("--force")));
    const winner = await must("git", ["--git-dir", site.remote, "show", `main:${A}`]);
    expect(winner).toContain(`round ${round}`);
    expect([(await server.get(A_URL)).text, readFileSync(join(site.root, "tree", A), "utf8")]).toEqual([
      expect.stringContaining(winner),
      winner,
    ]);
  }
});

test("with the server down a push is checked, says so, and is published at the next start", async () => {
  const site = await makeSite();
  await site.blog.commit({ [A]: post("tags: [a") });
  expect((await site.blog.push("origin", "HEAD:refs/heads/master")).output).toContain("git push origin master:main");
  expect(await site.blog.push()).toMatchObject({ status: 1, output: expect.stringContaining(`${A}:2: error`) });
  expect(await site.blog.publish({ [A]: "Mended" })).toContain("will be published at its next start");
  expect((await site.cli("status")).stdout).toMatch(/not running.*Waiting/s);
  expect((await (await site.serve()).get(A_URL)).text).toContain("Mended");
});

test("errors refuse a push, all at once, and skip-invalid publishes the rest", async () => {
  const { server, blog } = await runningSite({ [A]: "Good", "inkhook.toml": 'title = "Mine"' });
  await blog.commit({
    [A]: "---\ndraft: true\n",
    "posts/2020-01-03-b.md": "B",
    "posts/2020-01-03-c.md": post("slug: b"),
    "inkhook.toml": '\ntitel = "x"',
    "views/post.njk": "one\n{% if %}",
  });
  const refused = await blog.push();
  expect(refused.status).toBe(1);
  for (const place of [`${A}:1`, "posts/2020-01-03-c.md:2", "inkhook.toml:2", "views/post.njk:2"])
    expect(refused.output).toContain(`${place}: error: `);
  expect((await server.get("/2020/01/03/b/")).status).toBe(404);

  expect((await blog.push("-o", "skip-invalid")).status).toBe(0);
  expect((await server.get("/2020/01/03/b/")).status).toBe(200);
  expect((await server.get(A_URL)).text).toMatch(/Mine.*Good/s);
  expect(await blog.publish({ "posts/2020-01-04-d.md": "D" })).toContain("Still skipped: 4 earlier errors");
  await blog.commit({ [A]: "---\ndraft: true\nstill: broken\n" });
  expect((await blog.push()).status).toBe(1);
  expect((await blog.push("origin", ":main")).output).toContain("main is the live branch, and cannot be deleted");
});

test.each([
  [
    "views/partials/comments.njk",
    "\n{{ entry.nothing() }}",
    /partials\/comments\.njk:2: error: this fails for \/2020\/01\/02\/a\//,
  ],
  ["views/layout.njk", "\n\n{{ site | nofilter }}", /layout\.njk:3: error: .*nofilter/],
  ["views/tags.njk", '{% include "gone.njk" %}', /tags\.njk:1: error: .*gone\.njk/],
  ["views/404.njk", "{% block content %}\nopen", /404\.njk:2: error: this does not compile/],
])("%s that cannot render refuses the push", async (name, text, message) => {
  const { blog } = await runningSite({ [A]: "Good" });
  await blog.commit({ [name]: text });
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringMatching(message) });
});

test("warnings pass, and only new ones are shown", async () => {
  const { blog } = await runningSite();
  symlinkSync("/etc/passwd", join(blog.folder, "link.md"));
  writeFiles(blog.folder, {
    [A]: "[x](gone.md)",
    "static/big.png": `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 1\n`,
  });
  mkdirSync(join(blog.folder, "theme"));
  await blog.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},theme`);
  const first = await blog.publish({});
  for (const words of ["gone.md is broken", "LFS pointer", "symlink", "submodule"]) expect(first).toContain(words);
  const second = await blog.publish({ [A]: "\n[x](gone.md) [y](lost.md)" });
  expect(second.match(/warning: .*/g)).toEqual([expect.stringContaining("lost.md")]);
});

test("hooks work without Perl, in a site whose path is long and has spaces", async () => {
  const site = await makeSite({ name: `my site's ${"long ".repeat(25)}name` });
  const server = await site.serve();
  expect(await site.blog.publish({ [A]: "One" })).toContain("added");
  const broken = tempFolder();
  writeFileSync(join(broken, "perl"), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  await site.blog.commit({ [A]: "Without Perl" });
  const { output } = await run("git", ["push"], {
    cwd: site.blog.folder,
    env: { PATH: `${broken}:${process.env.PATH}` },
  });
  expect([output, (await server.get(A_URL)).text]).toEqual([
    expect.stringContaining("changed"),
    expect.stringContaining("Without Perl"),
  ]);
});

test("a lock left by a killed git is no obstacle", async () => {
  const { site, blog } = await runningSite({ [A]: "One" });
  for (const lock of ["repo.git/refs/heads/main.lock", "run/tree.index.lock"]) {
    writeFileSync(join(site.root, lock), "");
    utimesSync(join(site.root, lock), 1, 1);
  }
  expect(await blog.publish({ [A]: "Two" })).not.toContain("could not");
});

test("--tree works with a two-line hook of one's own, and a bad file keeps its last good version", async () => {
  const root = tempFolder();
  const [repository, tree, pidFile] = ["repo.git", "tree", "pid"].map((name) => join(root, name));
  mkdirSync(tree);
  await must("git", ["init", "-q", "--bare", "-b", "main", repository]);
  writeFileSync(
    join(repository, "hooks/post-update"),
    `#!/bin/sh\nGIT_WORK_TREE=${tree} git checkout -f\nkill -1 $(cat ${pidFile})\n`,
    { mode: 0o755 },
  );
  const server = await serve(join(root, "site"), ["--tree", tree, "--pid-file", pidFile]);
  const blog = await cloneOf(repository);

  await blog.publish({ [A]: prose("first") });
  await expect.poll(async () => (await server.get(A_URL)).status).toBe(200);
  const [{ id }] = await feedItems(server);
  blog.move(A, "posts/2020-01-02-b.md");
  await blog.publish({});
  await expect.poll(async () => (await server.get(A_URL)).status).toBe(301);
  await blog.publish({ "posts/2020-01-02-b.md": post("title: T\ntags: [a") });
  await expect.poll(() => server.seen.stderr).toContain("posts/2020-01-02-b.md:3: error: unreadable YAML");
  expect(await feedItems(server)).toMatchObject([{ id, content_html: expect.stringContaining("first") }]);
});
