import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BUNDLED_LICENCES, licenceOf, section } from "./licences.js";
import { PROJECT } from "./project.js";

/** What a package's own files leave out. The Eclipse Public License requires saying where the source code is. */
const NOTICES: Record<string, string> = {
  "@viz-js/viz": readFileSync(join(PROJECT, "scripts/package/viz-licences.txt"), "utf8"),
  elkjs: "The source code is at https://github.com/kieler/elkjs and https://github.com/eclipse-elk/elk.",
};

/** Inkhook's licence, and that of everything that ships with it. Call it before pruning, as some are only in a README. */
export function copyrightOf(home: string, nodeVersion: string): string {
  const modules = join(home, "node_modules");
  const installed = readdirSync(modules, { recursive: true, encoding: "utf8" })
    .sort()
    .filter((path) => /^(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+\/package\.json$/.test(path))
    .map((path) => licenceOf(join(modules, dirname(path))) + (NOTICES[dirname(path)] ?? ""));
  return [
    section("Inkhook", readFileSync(join(PROJECT, "LICENSE"), "utf8")),
    section(`Node.js ${nodeVersion}`, readFileSync(join(home, "node/LICENSE"), "utf8")),
    section(
      "The LGPL",
      "The GNU LGPL, version 3, is in /usr/share/common-licenses/LGPL-3 and at https://www.gnu.org/licenses/.",
    ),
    ...installed,
    // The commands use every bundled package.
    readFileSync(join(home, "dist", "cli", BUNDLED_LICENCES), "utf8"),
  ].join("\n\n");
}
