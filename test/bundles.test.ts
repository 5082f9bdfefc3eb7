import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin, SourceMap } from "node:module";
import { dirname, join, relative } from "node:path";
import { parseAst } from "rolldown/parseAst";
import { Visitor } from "rolldown/utils";
import { expect, test } from "vitest";
import { BUNDLED, BUNDLED_ALONE } from "../scripts/package/bundled.js";
import { PROGRAM, packaged } from "../src/support/paths.js";
import { tempFolder, writeFiles } from "./helpers/files.js";
import { must } from "./helpers/processes.js";

const { dependencies } = JSON.parse(readFileSync(packaged("package.json"), "utf8"));
const packageOf = (id) => /^(?:@[^/]+\/)?[^/]+/.exec(id)[0];
const isInstalled = (id) => packageOf(id) in dependencies && !BUNDLED.includes(packageOf(id));
const readMap = (file) => JSON.parse(readFileSync(`${file}.map`, "utf8"));

/** The packages that the bundles import, require, and pass to `lazyPackage`. */
function namesInBundles() {
  const imported = new Set();
  const required = new Set();
  const lazy = new Set();
  const add = ({ source }) => source.value && imported.add(source.value);
  const visitor = new Visitor({
    ImportDeclaration: add,
    ImportExpression: add,
    CallExpression({ callee, arguments: [name] }) {
      if (callee.name === "require" && name.value) required.add(name.value);
      if ((callee.property ?? callee).name === "lazyPackage") lazy.add(name.value);
    },
  });
  for (const name of readdirSync(packaged("dist"), { recursive: true }).filter((one) => one.endsWith(".js")))
    visitor.visit(parseAst(readFileSync(packaged("dist", name), "utf8")));
  const packages = (ids) => [...ids].filter((id) => !id.startsWith(".") && !isBuiltin(id));
  return { imported: packages(imported), required: packages(required), lazy: [...lazy] };
}

// The Debian package has no copy of a bundled package in node_modules.
test("the bundles load only packages that are installed beside them, or bundled alone", () => {
  const { imported, required, lazy } = namesInBundles();
  expect(imported).toContain("better-sqlite3");
  // Nunjucks asks for this optional package only to watch files.
  expect([...imported, ...required].filter((id) => !isInstalled(id))).toEqual(["chokidar"]);
  expect(lazy.filter((id) => !isInstalled(id)).sort()).toEqual(BUNDLED_ALONE);
});

// The package's tests run this too, because the package keeps only one module format of some dependencies.
test("each installed package loads in the way that the bundles load it", async () => {
  const { imported, required, lazy } = namesInBundles();
  const script = [
    ...[...required, ...lazy].filter(isInstalled).map((id) => `require("${id}");`),
    ...imported.filter(isInstalled).map((id) => `import("${id}");`),
  ];
  expect(script).toContain('require("nodemailer");');
  await must(process.execPath, ["--input-type=commonjs", "-e", script.join("\n")], { cwd: packaged() });
});

test("the licence of each bundled package ships with it", () => {
  const licences = readFileSync(packaged("dist", "cli", "LICENCES.txt"), "utf8");
  for (const name of BUNDLED) expect(licences).toMatch(new RegExp(`^${name} \\d.*\\n=+\\n\\n.`, "m"));
});

test("a source map leads from a bundle to the source", () => {
  const file = packaged("dist", "indexer", "bundle.js");
  const line = readFileSync(file, "utf8")
    .split("\n")
    .findIndex((text) => text.startsWith("function placeEntries("));
  const { originalSource, originalLine } = new SourceMap(readMap(file)).findEntry(line, 0);
  expect(readFileSync(join(dirname(file), originalSource), "utf8").split("\n")[originalLine]).toMatch(
    /^export function placeEntries\(/,
  );
});

/** The source files whose code a command loads, from V8's list of the scripts that it has run. */
async function loadedBy(...args) {
  const folder = tempFolder();
  await must(process.execPath, [PROGRAM, ...args], { env: { NODE_V8_COVERAGE: folder } });
  return readdirSync(folder)
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name), "utf8")).result)
    .flatMap(({ url }) => (url.startsWith("file:") ? decodeURI(new URL(url).pathname) : []))
    .flatMap((file) => {
      const isBundle = file.startsWith(packaged("dist")) && !file.includes("rolldown-runtime");
      return isBundle ? readMap(file).sources.map((source) => join(dirname(file), source)) : file;
    })
    .map((file) => relative(packaged(), file).replace(/^.*node_modules\//, ""))
    .join("\n");
}

test("the program's help loads no command", async () => {
  const loaded = await loadedBy("--help");
  expect(loaded).toContain("src/cli/program.ts");
  expect(loaded).not.toMatch(/^src\/(?:db|ops|content)\/|^better-sqlite3/m);
  expect(await must(process.execPath, [PROGRAM, "help", "serve"])).toContain("--ready-fd");
});

test("a post loads no generator, YAML parser or highlighter that it does not use", async () => {
  const optional = /^(?:yaml|highlight\.js)(?=\/)|^src\/engines\/(?:script|\w+\/blog)/gm;
  const used = async (text) => {
    const loaded = await loadedBy("check", writeFiles(tempFolder(), { "posts/a.md": text }));
    return [...new Set(loaded.match(optional))].sort();
  };
  expect(await used('+++\ntitle = "A"\n+++\nText.')).toEqual([]);
  expect(await used("---\ntitle: A\n---\n```c\nint a;\n```")).toEqual(["highlight.js", "yaml"]);
});

test("YAML data reaches a post that is the first to need the YAML parser", async () => {
  const blog = writeFiles(tempFolder(), {
    "eleventy.config.js": "export default function () {}",
    "_data/town.yaml": "name: Hamar",
    "posts/a.md": "In {{ town.name }}.",
  });
  const { entries } = JSON.parse(await must(process.execPath, [PROGRAM, "check", "--html", blog]));
  expect(entries.map(({ html }) => html)).toEqual(["<p>In Hamar.</p>\n"]);
});
