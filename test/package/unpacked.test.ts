import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, inject, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { must, serving, start } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

async function unpack(kind, name = "root") {
  const root = join(tempFolder(), name);
  mkdirSync(root);
  await (kind === "deb" ? must("dpkg-deb", ["-x", inject(kind), root]) : must("tar", ["xf", inject(kind), "-C", root]));
  return root;
}

test("the tarball holds what the package does, and runs from anywhere, by a link, with no other Node", async () => {
  const [root, cwd] = [await unpack("tarball", "my programs"), tempFolder()];
  await must("diff", ["-r", root, await unpack("deb")]);
  const program = join(cwd, "inkhook");
  symlinkSync(join(root, "usr/bin/inkhook"), program);
  const tools = join(cwd, "tools");
  mkdirSync(tools);
  for (const tool of ["git", "readlink", "sh"]) symlinkSync(`/usr/bin/${tool}`, join(tools, tool));
  const options = { cwd, env: { PATH: tools } };

  const blog = await cloneOf(await must(program, ["init"], options));
  await blog.publish({ "posts/2020-01-02-a.md": "# While it was down" });
  const server = await serving(start(program, ["serve", "--port", "0"], options));
  expect((await server.get("/2020/01/02/a/")).text).toContain("While it was down");
});

test("it has the manual, the licences, a man page and completions", async () => {
  const share = join(await unpack("deb"), "usr/share");
  expect(existsSync(join(share, "doc/inkhook/docs/deploying.md"))).toBe(true);
  const copyright = readFileSync(join(share, "doc/inkhook/copyright"), "utf8");
  for (const name of Object.keys(JSON.parse(readFileSync(packaged("package.json"), "utf8")).dependencies))
    expect(copyright).toContain(name);
  expect(copyright).toMatch(/Graphviz is Copyright.*Expat is Copyright.*elkjs \S+ \(EPL-2\.0\)/s);
  expect(await must("man", ["--warnings", "-l", join(share, "man/man1/inkhook.1.gz")])).toMatch(/doctor.*--keep/s);

  const bash = `. "$0"; COMP_WORDS=(inkhook setup --dr); COMP_CWORD=2; _inkhook; echo "\${COMPREPLY[@]}"`;
  expect(await must("bash", ["-c", bash, join(share, "bash-completion/completions/inkhook")])).toBe("--dry-run");
  const fish = ["-c", "source $argv[1]; complete -C 'inkhook key rev'"];
  expect(await must("fish", [...fish, join(share, "fish/vendor_completions.d/inkhook.fish")])).toMatch(/^revoke/);
  await must("zsh", ["-n", join(share, "zsh/vendor-completions/_inkhook")]);
});

/** These use the threads, the native modules and most dependencies. All of `npm test` would take too long to run twice. */
const MAIN_TESTS = [
  ...["remote/", "support/", "server/server", "stats/", "paste/paste", "feeds/podcasts", "publish/large-push"],
  ...[
    "bundles",
    "server/indexer",
    "web/http",
    "web/files",
    "web/backstop",
    "pages/search",
    "pages/theme",
    "import/parts",
    "followers/smtp",
  ],
  ...["engines/bodies", "engines/mdx", "engines/astro", "engines/script", "content/diagram", "ops/old-contents"],
].map((name) => `test/${name}`);

test("the main tests pass on its Node, against its build of the program", async () => {
  const root = await unpack("deb");
  const home = join(root, "usr/lib/inkhook");
  for (const name of [
    "src",
    "scripts",
    "test",
    "docs",
    "README.md",
    "package-lock.json",
    "package.json",
    "vitest.config.ts",
  ])
    cpSync(packaged(name), join(home, name), { recursive: true, filter: (path) => !/generators$/.test(path) });
  // The tests' own tools are found further up, and so is any package that was pruned as a whole.
  symlinkSync(packaged("node_modules"), join(root, "node_modules"));
  const node = join(home, "node/bin/node");
  expect(await must(node, ["--version"])).toMatch(/^v24\./);
  const files = process.env.WHOLE_SUITE ? [] : MAIN_TESTS;
  const said = await must(node, [packaged("node_modules/vitest/vitest.mjs"), "run", "--project", "default", ...files], {
    cwd: home,
    env: { PATH: `${dirname(node)}:${process.env.PATH}`, NO_COLOR: "1" },
  });
  expect(said).toMatch(/Tests +\d+ passed \(/);
});
