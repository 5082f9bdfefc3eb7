import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { post, prose, tempFolder } from "../helpers/files.js";
import { ENVIRONMENT, inkhook, must } from "../helpers/processes.js";
import { feedItems, makeSite, serve, withPassword } from "../helpers/site.js";

/** Has every process that this test starts use another Debian release's git. */
async function useGitOf(release, configuration) {
  const root = join(await must("sh", [packaged(".ci", "other-suites")]), release, "usr");
  const [before, file] = [{ ...ENVIRONMENT }, join(tempFolder(), "gitconfig")];
  writeFileSync(file, configuration);
  const own = { GIT_EXEC_PATH: `${root}/lib/git-core`, GIT_TEMPLATE_DIR: `${root}/share/git-core/templates` };
  Object.assign(ENVIRONMENT, own, { PATH: `${root}/bin:${before.PATH}`, GIT_CONFIG_GLOBAL: file });
  onTestFinished(() => {
    for (const name of Object.keys(own)) delete ENVIRONMENT[name];
    Object.assign(ENVIRONMENT, before);
  });
  return before;
}

test.each([
  ["bullseye", "2.30", ""],
  ["trixie", "2.47", "[init]\ndefaultRefFormat = reftable\n"],
])("a site's whole life with the git of %s", async (release, version, configuration) => {
  const ordinary = await useGitOf(release, configuration);
  expect(await must("git", ["version"])).toContain(version);
  const site = await makeSite({ init: [] });
  if (configuration)
    expect(await must("git", ["--git-dir", site.remote, "rev-parse", "--show-ref-format"])).toBe("reftable");
  const { blog } = site;
  expect(await blog.publish({ "posts/2001-01-01-a.md": prose("a") })).toContain("at its next start");
  const server = await site.serve();
  const { id } = (await feedItems(server)).at(-1);

  blog.move("posts/2001-01-01-a.md", "posts/2001-01-01-b.md");
  expect(await blog.publish({})).toContain("1 moved");
  expect(await blog.publish({ "pages/side.md": "Side" }, "origin", "HEAD:refs/heads/side")).toContain("/-/preview/");
  await blog.commit({ "pages/bad.md": post("tags: [a") });
  expect((await blog.push()).output).toContain("Push refused");
  await blog.git("reset", "-q", "--hard", "HEAD~3");
  await blog.publish({ "posts/2001-01-01-a.md": `${prose("a")}\nMore.` }, "--force", "origin", "HEAD", ":side");
  expect((await site.cli("rollback")).status).toBe(0);
  expect((await site.cli("status")).stdout).toMatch(/Live +\w+ of main\nHeld/);

  // A fetch runs no hook.
  await blog.commit({ "pages/fetched.md": "Fetched" });
  await must("git", ["--git-dir", site.remote, "fetch", blog.folder, "main:main"]);
  await expect.poll(async () => (await server.get("/fetched/")).status).toBe(200);
  await blog.commit({ "pages/http.md": "Over HTTP" });
  const env = { PATH: ordinary.PATH, GIT_EXEC_PATH: undefined };
  await must("git", ["init", "-q", "--bare", join(blog.folder, ".git", "plain")], { env });
  await blog.git("push", join(blog.folder, ".git", "plain"), "main");
  const remote = withPassword(`${server.url}/-/git`, await site.key("k", "push"));
  await must("git", ["--git-dir", join(blog.folder, ".git", "plain"), "push", remote, "main"], { env });
  expect((await site.cli("purge")).stdout).toMatch(/Purged [1-9]/);

  const [archive, root] = ["site.tar.gz", "restored"].map((name) => join(tempFolder(), name));
  expect([
    (await site.cli("backup", archive)).status,
    (await inkhook(["restore", archive, "--site", root])).status,
  ]).toEqual([0, 0]);
  const restored = await serve(root);
  expect(await blog.publish({ "pages/last.md": "Last" }, join(root, "repo.git"), "main")).toContain("1 added");
  expect([(await feedItems(restored)).at(-1).id, (await restored.get("/http/")).status]).toEqual([id, 200]);
});
