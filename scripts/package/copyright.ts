import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Manifest, PROJECT, readJson } from "./project.js";
import { LICENCE_FILE } from "./prune.js";

/** What a package's own files leave out. The Eclipse Public License requires saying where the source code is. */
const NOTICES: Record<string, string> = {
  "@viz-js/viz": readFileSync(join(PROJECT, "scripts/package/viz-licences.txt"), "utf8"),
  elkjs: "The source code is at https://github.com/kieler/elkjs and https://github.com/eclipse-elk/elk.",
};

/** Inkhook's licence, and that of everything that ships with it. Call it before pruning, as some are only in a README. */
export function copyrightOf(home: string, nodeVersion: string): string {
  const modules = join(home, "node_modules");
  const manifests = readdirSync(modules, { recursive: true, encoding: "utf8" })
    .filter((path) => /^(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+\/package\.json$/.test(path))
    .sort();
  const sections = manifests.map((path) => {
    const folder = join(modules, dirname(path));
    const { name, version, license = "see below" } = readJson<Manifest>(join(modules, path));
    const files = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? entry.name : []));
    const read = (pattern: RegExp) =>
      files.filter((file) => pattern.test(file)).map((file) => readFileSync(join(folder, file), "utf8"));
    const inReadme = read(/^readme/i).map((text) => /^#+ *licen[cs].*/ims.exec(text)?.[0] ?? "");
    return [
      `${name} ${version} (${license})`,
      (files.some((file) => LICENCE_FILE.test(file)) ? read(LICENCE_FILE) : inReadme)
        .concat(NOTICES[name] ?? [])
        .join("\n"),
    ];
  });
  const all = [
    ["Inkhook", readFileSync(join(PROJECT, "LICENSE"), "utf8")],
    [`Node.js ${nodeVersion}`, readFileSync(join(home, "node/LICENSE"), "utf8")],
    [
      "The LGPL",
      "The GNU LGPL, version 3, is in /usr/share/common-licenses/LGPL-3 and at https://www.gnu.org/licenses/.",
    ],
    ...sections,
  ];
  return all.map(([title, text]) => `${title}\n${"=".repeat(79)}\n\n${text?.trim()}\n`).join("\n\n");
}
