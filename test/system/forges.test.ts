import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packaged } from "../../src/support/paths.js";
import { EDITOR_ON } from "../helpers/editor.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { must, run } from "../helpers/processes.js";
import { cloneOf, makeSite, withPassword } from "../helpers/site.js";

const MANUAL = readFileSync(packaged("docs", "forges.md"), "utf8");
const BLOCKS = [...MANUAL.matchAll(/^```\w+\n(.*?)^```/gms)].map((match) => match[1]);
const printed = (text) => BLOCKS.find((block) => block.includes(text));
const at = (url, text) => printed(text).replaceAll("https://example.org/-/git", url);

/** A site, a bare repository whose default branch is master, and a clone of that. */
async function siteAndForge(init) {
  const site = await makeSite({ init });
  const server = await site.serve("--rate-limit", "off");
  const forge = join(tempFolder(), "forge.git");
  await must("git", ["init", "-q", "--bare", "--initial-branch=master", forge]);
  const blog = await cloneOf(`file://${forge}`);
  await blog.git("symbolic-ref", "HEAD", "refs/heads/master");
  const key = await site.key("forge", "push,write");
  const url = `${server.url}/-/git`;

  async function saveInEditor(slug) {
    const body = new URLSearchParams({ content: "From the phone", "mp-slug": slug, access_token: key });
    const { status, headers } = await server.get("/-/micropub", { method: "POST", body });
    expect(status).toBe(201);
    return new URL(headers.get("location")).pathname;
  }
  return { site, server, forge, blog, key, url, urlWithKey: withPassword(url, key), saveInEditor };
}

test("the manual's mirror publishes branches, renders no other ref, and keeps the editor's posts", async () => {
  const { site, server, forge, blog, urlWithKey, saveInEditor } = await siteAndForge([]);
  const follow = (text, cwd) => run("sh", ["-ec", at(urlWithKey, text)], { cwd });
  const mirror = () => follow("--mirror", forge);
  await blog.publish({ "inkhook.toml": EDITOR_ON, "pages/a.md": "A" });
  expect((await follow("push --force", blog.folder)).output).toContain("Published");
  expect(await mirror()).toMatchObject({ status: 1, output: expect.stringContaining("git symbolic-ref HEAD") });
  const onServer = printed("symbolic-ref").replace("sudo -u inkhook", "");
  await must("sh", ["-c", onServer.replace("/var/lib/inkhook/site", site.root)]);

  const others = ["heads/side", "tags/v1", "pull/1/head", "merge-requests/1/head"].map((ref) => `HEAD:refs/${ref}`);
  await blog.publish({ "pages/b.md": "B" }, "origin", ...others);
  expect((await mirror()).output.match(/Preview of \w+/g)).toEqual(["Preview of side"]);
  expect((await server.get("/b/")).status).toBe(404);
  await blog.push("origin", "master", ":side");
  expect((await mirror()).output).toMatch(/1 added.*The preview of side is gone/s);

  const note = await saveInEditor("kept");
  const refused = { status: 1, output: expect.stringMatching(/discard what the editor saved in \S*kept\.md\./) };
  expect(await mirror()).toMatchObject(refused);
  await blog.publish({ "pages/c.md": "C" });
  expect(await mirror()).toMatchObject(refused);
  await must("sh", ["-ec", at(urlWithKey, "--no-edit").replace(" main", " master")], { cwd: blog.folder });
  expect((await mirror()).status).toBe(0);
  expect([(await server.get(note)).status, (await server.get("/c/")).status]).toEqual([200, 200]);

  // A squash keeps the editor's files, so it loses nothing.
  await blog.git("reset", "-q", await blog.git("commit-tree", "-m", "Squash", "HEAD^{tree}"));
  expect((await blog.push("--force", urlWithKey, "master")).status).toBe(0);
  const unwanted = await saveInEditor("unwanted");
  expect((await blog.push("--force", "-o", "discard-edits", urlWithKey, "master")).status).toBe(0);
  expect((await server.get(unwanted)).status).toBe(410);
});

test("the manual's CI jobs publish from a shallow, detached checkout, and print no secret", async () => {
  const { site, server, forge, blog, key, url, urlWithKey, saveInEditor } = await siteAndForge(["--empty"]);
  const home = tempFolder();
  const env = { GIT_CONFIG_GLOBAL: join(home, "config"), GIT_LFS_SKIP_SMUDGE: "1", INKHOOK_KEY: key };
  await must("git", ["lfs", "install", "--skip-repo"], { env, cwd: home });
  await blog.git("lfs", "install", "--local");
  const github = parse(printed("runs-on")).jobs.publish.steps.at(-1).run;
  const gitlab = parse(printed("resource_group")).publish.script.join("\n");

  async function job(command, branch = "master", revision = branch) {
    const cwd = tempFolder();
    const commit = await must("git", ["--git-dir", forge, "rev-parse", revision]);
    const checkout = `git init -q && git remote add origin "$0" && git fetch -q --depth=1 origin $1:refs/remotes/origin/$2 && git checkout -q $1`;
    await must("sh", ["-c", checkout, `file://${forge}`, commit, branch], { cwd, env });
    const names =
      command === github
        ? { GITHUB_REF_NAME: branch, DEFAULT_BRANCH: "master" }
        : { CI_COMMIT_BRANCH: branch, CI_DEFAULT_BRANCH: "master" };
    const result = await run("sh", ["-ec", command], { cwd, env: { ...env, ...names } });
    expect(result.output).not.toContain(key);
    expect(result.output).not.toMatch(/\/-\/(?:preview|draft)\/[0-9a-f]/);
    const downloads = await must("sh", ["-c", "find .git -path '*/lfs/objects/*' -type f | wc -l"], { cwd });
    return { ...result, downloads: Number(downloads) };
  }
  const ended = (status, text) => ({ status, output: expect.stringContaining(text) });

  writeFiles(blog.folder, { ".gitattributes": "*.bin filter=lfs -text\n", ".publish.sh": at(url, "# Usage") });
  await blog.commit(
    { "inkhook.toml": EDITOR_ON, "posts/old.md": "Old", "public/one.bin": "Replaced" },
    { GIT_AUTHOR_DATE: "2011-02-03T12:00:00Z" },
  );
  await blog.publish({ "public/one.bin": "One", "posts/tea.md": "---\ndraft: true\nshare: true\n---\nTea" });
  expect(await job(github)).toMatchObject(ended(0, "/-/draft/HIDDEN/"));
  expect((await server.get("/2011/02/03/old/")).status).toBe(200);

  await blog.commit({ "public/two é.bin": "Two" });
  await blog.publish({ "pages/a.md": "A" });
  expect(await job(gitlab)).toMatchObject({ ...ended(0, "Published"), downloads: 1 });
  expect([(await server.get("/one.bin")).text, (await server.get("/two é.bin")).text]).toEqual(["One", "Two"]);
  expect(await job(gitlab, "master", "master~2")).toMatchObject(ended(0, "already has this commit"));

  // This branch has the name of the site's live branch, but is not the forge's default.
  await blog.publish({ "pages/bad.md": "---\ntags: [a\n---\n" }, "origin", "master", "HEAD:refs/heads/main");
  expect(await job(github, "main")).toMatchObject(ended(0, "/-/preview/HIDDEN/"));
  expect((await site.cli("status")).stdout).toMatch(/preview\/main.*\/-\/preview\/[0-9a-f]{32}/);
  expect(await job(gitlab)).toMatchObject(ended(1, "Push refused: 1 error"));

  const note = await saveInEditor("kept");
  await blog.publish({ "pages/bad.md": "Fixed" });
  expect(await job(github)).toMatchObject(ended(1, "The site has commits that master lacks"));
  await must("sh", ["-ec", at(urlWithKey, "--no-edit")], { cwd: blog.folder });
  expect(await job(github)).toMatchObject(ended(0, "1 added"));
  expect((await server.get(note)).status).toBe(200);
});
