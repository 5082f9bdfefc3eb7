import { join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { must, serving, start } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

// Without what `npm run` sets for the checkout's own scripts, but with the machine's way to the registry.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).map(([name, value]) => [
      name,
      /^npm_(?:package|lifecycle|config_(?:local_)?prefix|config_allow)/.test(name) ? undefined : value,
    ]),
  ),
  JOBS: "max",
};

const SOURCES = {
  "npm pack's tarball": async (folder) =>
    join(
      folder,
      (await must("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: packaged(), env }))
        .split("\n")
        .at(-1),
    ),
  "a git+file URL": async () => `git+file://${packaged()}`,
};

test.each(Object.keys(SOURCES))("installed from %s, it does init, serve, push and read", async (source) => {
  const cwd = writeFiles(tempFolder(), {
    "package.json": '{ "allowScripts": { "bcrypt": true, "better-sqlite3": true } }',
  });
  await must("npm", ["install", "--no-audit", "--no-fund", await SOURCES[source](cwd)], { cwd, env });
  const program = join(cwd, "node_modules/.bin/inkhook");

  const blog = await cloneOf(await must(program, ["init"], { cwd }));
  const server = await serving(start(program, ["serve", "--port", "0"], { cwd }));
  await blog.publish({ "posts/2020-01-02-a.md": "# Installed\n\n```c\nint a;\n```" });
  expect((await server.get("/2020/01/02/a/")).text).toContain("hljs-type");
  expect((await server.get("/feed.xml")).text).toContain("Installed");
  expect((await server.get("/style.css")).status).toBe(200);
  expect(await must(program, ["key", "add", "k"], { cwd })).toMatch(/^ink_/);
  expect(await must(program, ["service", "systemd"], { cwd })).toContain("ExecStart");
});
