import { readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LICENCE_FILE } from "./licences.js";

/** By a path below node_modules. The package tests run against what is left. */
const UNUSED = [
  /(?:^|\/)\.[^/]+$/,
  /\.(?:md|markdown|map|[mc]?ts|flow|h|c|cc|gypi?|s?css|html|ico|png|svg|ya?ml)$/,
  /^(?:@[^/]+\/)?[^/]+\/(?:tests?|docs?|examples?|benchmarks?|browser)\//,
  /^(?:@types|node-addon-api|fsevents)\//,
  /^@viz-js\/viz\/(?:src\/|lib\/|dist\/(?!viz\.js$))/,
  /^csv-(?:parse|stringify)\/dist\/(?!cjs\/)/,
  /^dayjs\/(?:esm|locale)\//,
  /^katex\/(?!package\.json$|dist\/katex\.mjs$)/,
  /^nodemailer\/dist\/esm\//,
  /^elkjs\/lib\/(?!elk\.bundled\.js$)/,
  /^highlight\.js\/(?:es|styles)\//,
  /^jschardet\/(?:dist\/|build\/(?!index\.cjs))/,
  /^liquidjs\/dist\/liquid\.browser/,
  /^temml\/(?:src\/|contrib\/|dist\/(?!temml\.cjs|Temml))/,
  /^@orama\/stemmers\/dist\/.*\.js$/,
  /^@fontsource-variable\/[^/]+\/files\/(?!.*-wght-normal\.woff2$)/,
];

/** Deletes what no run needs, and other machines' binaries. Licences stay. */
export function prune(modules: string, cpu: string, below = ""): void {
  for (const entry of readdirSync(join(modules, below), { withFileTypes: true })) {
    const path = below + entry.name;
    const inner = path.replace(/^.*\/node_modules\//, "");
    const isForeign =
      inner.startsWith("bcrypt/prebuilds/") && inner !== `bcrypt/prebuilds/linux-${cpu}/bcrypt.glibc.node`;
    if (entry.isDirectory()) prune(modules, cpu, `${path}/`);
    else if (!LICENCE_FILE.test(entry.name) && (isForeign || UNUSED.some((pattern) => pattern.test(inner))))
      rmSync(join(modules, path));
  }
  if (readdirSync(join(modules, below)).length === 0) rmdirSync(join(modules, below));
}
