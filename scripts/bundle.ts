/**
 * Bundles src/ into dist/, as the configuration of `rolldown`. Loading hundreds of small modules would take most of the
 * time of a command, and of a push that has to start the indexer.
 */
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { OutputOptions, Plugin, RolldownOptions } from "rolldown";
import { ENTRY_POINTS } from "../src/support/entry-points.js";
import { BUNDLED, BUNDLED_ALONE } from "./package/bundled.js";
import { BUNDLED_LICENCES, licenceOf, packageFolderOf } from "./package/licences.js";

/** Adds the licences of the bundled packages, and removes only the files that this build did not write again. */
const finishFolder: Plugin = {
  name: "finish-folder",
  generateBundle(_, files) {
    const modules = Object.values(files).flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
    const folders = [...new Set(modules.flatMap((path) => packageFolderOf(path) ?? []))].sort();
    if (folders.length > 0)
      this.emitFile({ type: "asset", fileName: BUNDLED_LICENCES, source: folders.map(licenceOf).join("\n\n") });
  },
  writeBundle({ dir = "" }, files) {
    for (const name of readdirSync(dir)) {
      const file = files[name];
      if (!file) rmSync(join(dir, name), { recursive: true });
      else if (file.type === "chunk" && file.code.startsWith("#!")) chmodSync(join(dir, name), 0o755);
    }
  },
};

/** markdown-it is published with its class fields turned into calls of a helper, which is slow for every token. */
const plainFields: Plugin = {
  name: "plain-fields",
  transform(code, id) {
    if (!/node_modules\/markdown-it\/dist\//.test(id)) return null;
    // The lines stay where they are, so the source map holds.
    const call = /_defineProperty\((\s*)this,((?:\s|\/\*\*[\s\S]*?\*\/)*)"(\w+)",/g;
    return { code: code.replace(call, "void ($1this$2.$3 ="), map: null };
  },
};

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8")) as { dependencies: object };
const unbundled = Object.keys(dependencies).filter((name) => !BUNDLED.includes(name));
const isUnbundled = (id: string) => unbundled.some((name) => id === name || id.startsWith(`${name}/`));

const bundle = (folder: string, input: Record<string, string>, output: OutputOptions = {}): RolldownOptions => ({
  input,
  platform: "node",
  // A bundled package shares a module in node_modules only if that is the version it asks for.
  external: (id, importer = "") =>
    isUnbundled(id) && !existsSync(join(packageFolderOf(importer) ?? "src", "node_modules", id)),
  plugins: [plainFields, finishFolder],
  output: {
    dir: `dist/${folder}`,
    sourcemap: true,
    sourcemapExcludeSources: true,
    // V8 keeps a source text in half the memory if it is all ASCII. Names stay, so that stack traces can be read.
    charset: "ascii",
    comments: false,
    ...output,
  },
});

/** Node 20 can cache the bytecode only of a script, so the indexer is CommonJS. Its entry point loads bundle.js. */
const COMMONJS: OutputOptions = {
  format: "cjs",
  strict: true,
  dynamicImportInCjs: false,
  plugins: [
    {
      name: "mark-commonjs",
      renderStart() {
        this.emitFile({ type: "asset", fileName: "package.json", source: '{ "type": "commonjs" }\n' });
      },
    },
  ],
};

const { indexer, ...others } = ENTRY_POINTS;
const alone = Object.fromEntries(BUNDLED_ALONE.map((name) => [name, createRequire(import.meta.url).resolve(name)]));

export default [
  // The man page and the completions are made from program.js.
  bundle("cli", { main: "src/cli/main.ts", "lfs-transfer": "src/cli/lfs-transfer.ts", program: "src/cli/program.ts" }),
  bundle("indexer", { main: `src/${indexer}.ts`, bundle: "src/server/indexer-process.ts" }, COMMONJS),
  ...Object.entries(others).map(([name, module]) => bundle(name, { main: `src/${module}.ts` })),
  bundle("packages", alone, { format: "cjs", entryFileNames: "[name].cjs", chunkFileNames: "[name]-[hash].cjs" }),
];
