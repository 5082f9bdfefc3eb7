import { expect, test } from "vitest";
import { expectSameSite } from "../helpers/engines/compare.js";
import { seededSite } from "../helpers/engines/seeded.js";
import { CURRENT_HUGO, ELEVENTY, forCurrentHugo, HEXO, HUGO, JEKYLL, PELICAN } from "../helpers/engines/sites.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";

const SEEDS = Number(process.env.ENGINE_SEEDS ?? 6);

const SITES = [
  ["hugo", HUGO, {}],
  ["current hugo", CURRENT_HUGO, {}],
  ["jekyll", JEKYLL, { base: "/blog" }],
  ["hexo", HEXO, { base: "/blog", zone: "Asia/Tokyo" }],
  ["pelican", PELICAN, {}],
  ["eleventy", ELEVENTY, {}],
];

test.each(SITES)(
  "a site that tries %s's rules is the one that it builds, and check --against agrees",
  async (engine, files, options) => {
    const { built, count } = await expectSameSite(engine, files, options);
    expect(count).toBeGreaterThan(12);
    const checked = await inkhook(["check", writeFiles(tempFolder(), files), "--against", built]);
    expect(checked.status, checked.output).toBe(0);
  },
);

test.each(SITES.flatMap(([engine]) => Array.from({ length: SEEDS }, (_, seed) => [engine, seed + 1])))(
  "%s builds the same site from the names, titles, dates and settings of seed %i",
  async (engine, seed) => {
    const { files, ...options } = seededSite(engine.replace("current ", ""), seed);
    const site = engine === "current hugo" ? forCurrentHugo(files) : files;
    expect((await expectSameSite(engine, site, options)).count).toBeGreaterThan(9);
  },
);
