import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PROGRAM, packaged } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { must, run, serving, start } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

// Without what `npm run` sets for the checkout's own scripts, but with the machine's way to the registry.
const env = Object.fromEntries(
  Object.entries(process.env).map(([name, value]) => [
    name,
    /^npm_(?:package|lifecycle|config_(?:local_|global_)?prefix|config_allow)/.test(name) ? undefined : value,
  ]),
);

const pack = async (folder, ...what) =>
  join(
    folder,
    (await must("npm", ["pack", "--silent", "--pack-destination", folder, ...what], { cwd: packaged(), env }))
      .split("\n")
      .at(-1),
  );

/** Offers the SQLite that `npm ci` compiled as a prebuilt one, so that each install need not compile it again. */
async function prebuiltSqlite() {
  const [folder, home] = [tempFolder(), packaged("node_modules/better-sqlite3")];
  const { version } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await must("tar", ["czf", join(folder, name), "-C", home, "build/Release/better_sqlite3.node"]);
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}

const SOURCES = {
  "npm pack's tarball": pack,
  "a git+file URL": async () => `git+file://${packaged()}`,
};

test.each(Object.keys(SOURCES))(
  "installed globally from %s, twice, it does init, serve, push and read",
  async (kind) => {
    const [cwd, prefix] = [tempFolder(), tempFolder()];
    const install = ["install", "--global", "--prefix", prefix, "--no-audit", "--no-fund", await SOURCES[kind](cwd)];
    const options = { cwd, env: { ...env, ...(await prebuiltSqlite()) } };
    const program = join(prefix, "bin/inkhook");
    await must("npm", install, options);
    const blog = await cloneOf(await must(program, ["init"], { cwd }));
    await must("npm", install, options);

    const server = await serving(start(program, ["serve", "--port", "0"], { cwd }));
    await blog.publish({
      "inkhook.toml": 'language = "de"',
      "posts/2020-01-02-a.md": "# Installed\n\n```c\nint a;\n```",
    });
    expect((await server.get("/2020/01/02/a/")).text).toMatch(/Archiv<.*hljs-type/s);
    expect((await server.get("/feed.xml")).text).toContain("Installed");
    expect((await server.get("/style.css")).status).toBe(200);
    expect(await must(program, ["key", "add", "k"], { cwd })).toMatch(/^ink_/);
    expect(await must(program, ["service", "systemd"], { cwd })).toContain("ExecStart");
  },
);

test("Node 18 gets one clear line, from the program and from `npm start`", async () => {
  const folder = tempFolder();
  await must("tar", ["xf", await pack(folder, `node-linux-${process.arch}@18.20.4`), "-C", folder, "package/bin/node"]);
  const node = join(folder, "package/bin/node");
  const results = [
    await run(node, [PROGRAM, "--help"]),
    await run("sh", [packaged("scripts/start.sh")], { env: { PATH: `${dirname(node)}:${process.env.PATH}` } }),
  ];
  for (const { status, output } of results)
    expect([status, output]).toEqual([1, expect.stringMatching(/^inkhook: Node v18.* is too old; install 20.19.*\n$/)]);
});
