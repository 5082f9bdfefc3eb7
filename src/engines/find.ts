import { inFile, type Problem, warning } from "../content/problems.js";
import { RULES_OF_0_1 } from "../content/rules-version.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { openBlogFiles } from "./blog-files.js";
import type { Engine, Site } from "./engine.js";
import type { SiteGenerator } from "./generator.js";
import { generatorEngine } from "./generator-engine.js";
import { GENERATORS } from "./generators.js";
import { inkhook } from "./inkhook/index.js";
import { obsidian } from "./obsidian/index.js";
import { locateVault, recogniseVault, wasVault } from "./obsidian/recognise.js";
import type { FoundGenerator } from "./open-generator.js";
import { version01Engine } from "./version-01.js";

/** Matches the name of any generator's settings file. */
export const ENGINE_FILE = new RegExp(
  `^(?:${GENERATORS.flatMap(({ settingsFiles }) => settingsFiles)
    .join("|")
    .replaceAll(".", "\\.")})$`,
);

/** The folders that may hold a generator's blog: the top folder, and one subfolder if the top holds no blog. */
function candidateFolders({ snapshot: { files }, settings }: Site): string[] {
  const below: string[] = [];
  let isAtTop = false;
  let hasOwnBlog = files.has(SETTINGS_FILE) && settings.engine === undefined;
  for (const path of files.keys()) {
    const top = path.slice(0, path.indexOf("/") + 1);
    const rest = path.slice(top.length);
    hasOwnBlog ||= /^(?:_?posts|content|source|articles)\/$/.test(top);
    if (top === "config/" || top === "_layouts/" || (top === "" && (rest === "package.json" || ENGINE_FILE.test(rest))))
      isAtTop = true;
    else if (ENGINE_FILE.test(rest.replace(/^config\/_default\//, ""))) below.push(top);
  }
  const inner = below.includes("docs/") ? ["docs/"] : [...new Set(below)];
  return [...(isAtTop ? [""] : []), ...(!hasOwnBlog && inner.length === 1 ? inner : [])];
}

async function recognise(site: Site, generators: SiteGenerator[]): Promise<FoundGenerator | undefined> {
  for (const folder of generators.length > 0 ? candidateFolders(site) : []) {
    const blogFiles = openBlogFiles(site.snapshot, folder, site.readSmall, new Map());
    for (const generator of generators) {
      const file = await generator.recognise(blogFiles);
      if (file) return { generator, file: folder + file, folder };
    }
  }
  return undefined;
}

const notice = (found: FoundGenerator | undefined, message: (title: string, name: string) => string): Problem[] =>
  found ? [inFile(found.file, warning(1, message(found.generator.title, found.generator.name)))] : [];

/** The `engine` setting decides. Without it, a generator is detected only if it is no newer than the site. */
export async function chooseEngine(site: Site): Promise<{ engine: Engine; notices: Problem[] }> {
  const named = GENERATORS.find(({ name }) => name === site.settings.engine);
  if (named) {
    const located = named === obsidian ? locateVault(site) : await recognise(site, [named]);
    const found = located ?? { generator: named, file: SETTINGS_FILE, folder: "" };
    return { engine: generatorEngine(found), notices: [] };
  }
  const candidates = site.settings.engine === "none" ? [] : GENERATORS;
  // A site of version 0.1 hides what the generators of the next version hide.
  const isKnown = ({ since }: SiteGenerator) => since <= Math.max(site.rulesVersion, RULES_OF_0_1 + 1);
  const found = await recognise(site, candidates.filter(isKnown));
  const newer = candidates.filter((generator) => !isKnown(generator));
  const notices = notice(
    (await recognise(site, newer)) ?? (!found && newer.includes(obsidian) ? locateVault(site) : undefined),
    (title, name) =>
      `Inkhook can now read ${title} blogs, but it reads this site as before; to switch, set engine = "${name}" in inkhook.toml`,
  );
  // An older site stays a vault once its author has made it one.
  if (candidates.includes(obsidian) && (isKnown(obsidian) || wasVault(site))) {
    const { vault, notices: ofVault } = await recogniseVault(site, found);
    if (vault) return { engine: generatorEngine(vault), notices: ofVault };
    notices.push(...ofVault);
  }
  if (site.rulesVersion === RULES_OF_0_1) return { engine: version01Engine(found), notices };
  const detected = notice(
    found,
    (title) =>
      `this blog is read as ${title} reads it; compare it with the old site using \`inkhook check --against\`, or set engine = "none" in inkhook.toml`,
  );
  return { engine: found ? generatorEngine(found) : inkhook, notices: [...detected, ...notices] };
}
