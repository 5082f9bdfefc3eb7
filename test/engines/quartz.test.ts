import { expect, test } from "vitest";
import { dated, idsAt, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';

const config = ({ filters = "[Plugin.RemoveDrafts()]", ignored = '["private", "**/*.tmp"]', after = "" } = {}) => ({
  "quartz.config.ts": `import type { QuartzConfig } from "./quartz/cfg"
import * as Plugin from "./quartz/plugins"

interface Extra { sizes?: Record<string, number> }
const host = \`example.org/garden\` as const

/** It's a comment, with filters: [] in it. */
const config: QuartzConfig = {
  configuration: { pageTitle: "Shed", baseUrl: host, locale: "en-GB", ignorePatterns: ${ignored} },
  plugins: {
    transformers: [Plugin.FrontMatter(), Plugin.Other({ sort: (a: Page, b: Page): number => a.n! - b.n! })],
    filters: ${filters},
    emitters: [Plugin.ContentIndex({ enableRSS: true, rssLimit: 2 })],
  },
}
${after}
export default config
`,
});

const yaml = (plugins = "  []") => ({
  "quartz.config.default.yaml": "configuration: { ignorePatterns: [] }",
  "quartz.config.yaml": `configuration:\n  baseUrl: example.org\n  ignorePatterns: [private]\nplugins:\n${plugins}`,
});

const NOTES = {
  "content/Plain.md": "Text.",
  "content/Marked.md": post("publish: true"),
  "content/Draft.md": post("draft: true\npublish: true"),
  "content/private/Diary.md": post("publish: true"),
};
const urlsIn = ({ entries }) => entries.flatMap(({ draft, url }) => (draft ? [] : url)).sort();

// The addresses and ids are of the forms that Quartz 4.2.3 builds.
test("a garden keeps its addresses, lists, aliases and feed", async () => {
  const site = await serveFiles(
    {
      ...config(),
      ".obsidian/app.json": "{}",
      "README.md": "Text.",
      "quartz/static/icon.svg": SVG,
      "content/.gitignore": "scratch/",
      "content/index.md": "Welcome.",
      "content/Tools/index.md": "All about tools.",
      "content/Tools/Rake & Hoe?.md": post("date: 2021-03-06\ntags: [hand/long]\naliases: [Old Rake]\npermalink: r"),
      "content/Tools/Old/Über.md": post("created: 2021-03-05", "#hand/short"),
      "content/projects/Shed.md": dated("The shed"),
      "content/tags/hand.md": "Things with handles.",
      "content/Tools/A plan.svg": SVG,
      "content/Tools/a.tmp": "Text.",
      "content/Tools/scratch/a.md": "Text.",
      "content/private/a.svg": SVG,
    },
    { url: "http://localhost" },
  );
  const expected = Object.fromEntries([
    ...["/Tools/Rake--and--Hoe", "/Tools/Old/", "/Tools/A-plan.svg", "/static/icon.svg"].map((url) => [url, 200]),
    ...["/Old-Rake", "/Tools/Old Rake", "/r", "/tags/hand"].map((url) => [url, 301]),
    ...["/README", "/Tools/a.tmp", "/Tools/scratch/a", "/private/a.svg", "/private/"].map((url) => [url, 404]),
  ]);
  expect(await statusesAt(site, Object.keys(expected))).toEqual(expected);
  expect(await site.text("/")).toContain("Welcome.");
  expect(await site.text("/Tools/")).toMatch(/All about tools.*Rake &amp; Hoe\?/s);
  expect(await site.text("/projects/")).toContain("The shed");
  expect(await site.text("/tags/hand/")).toMatch(/Things with handles.*Rake.*Über/s);
  expect(await site.text("/tags/hand/short")).toContain("Über");
  expect(await idsAt(site, "/index.xml")).toEqual([
    "https://example.org/garden/Tools/Rake--and--Hoe",
    "https://example.org/garden/Tools/Old/%C3%9Cber",
  ]);
});

test.for([
  ["RemoveDrafts", config(), ["/Marked", "/Plain"]],
  ["ExplicitPublish", config({ filters: "[Plugin.ExplicitPublish()]" }), ["/Marked"]],
  ["Quartz 5", yaml("  - { source: '@quartz-community/explicit-publish', enabled: false }"), ["/marked", "/plain"]],
  ["explicit-publish", yaml("  - { source: 'github:quartz-community/explicit-publish', enabled: true }"), ["/marked"]],
])("%s decides what is public", async ([, files, urls]) => {
  expect(urlsIn(await read({ ...files, ...NOTES }))).toEqual(urls);
});

test.for([
  ["the filter OnlyMine", config({ filters: "[Plugin.RemoveDrafts(), Plugin.OnlyMine()]" })],
  ["the code that gives `filters`", config({ filters: "process.env.CI ? [Plugin.ExplicitPublish()] : []" })],
  ["the code that gives `filters`", config({ after: "config.plugins.filters.push(Plugin.ExplicitPublish())" })],
  ["the code that gives `filters`", config({ filters: "[], ...others" })],
  ["the code that gives `ignorePatterns`", config({ ignored: '["a", ...others]' })],
  ["settings that list no `plugins`", { "quartz.config.yaml": "" }],
  ["the plugin ./mine", yaml("  - { source: ./mine, enabled: true }")],
])("%s keeps everything private, until the author decides", async ([cause, files]) => {
  const garden = await read({ ...files, ...NOTES });
  expect(urlsIn(garden)).toEqual([]);
  expect(garden.warnings).toContainEqual(expect.stringContaining(`Inkhook cannot run ${cause}`));
  const decided = await read({ ...files, ...NOTES, "inkhook.toml": '[obsidian]\npublish = "marked"' });
  expect(urlsIn(decided).map((url) => url.toLowerCase())).toEqual(["/marked"]);
});

test("with ExplicitPublish, only the attachments of public notes are served", async () => {
  const site = await serveFiles({
    ...config({ filters: "[Plugin.ExplicitPublish()]" }),
    "content/A.md": post("publish: true", "![[a b.svg]]"),
    "content/B.md": "![[b.svg]]",
    "content/a b.svg": SVG,
    "content/b.svg": SVG,
  });
  const statuses = await statusesAt(site, ["/garden/a-b.svg", "/garden/b.svg"]);
  expect(Object.values(statuses)).toEqual([200, 404]);
});

test.for([
  [{ ...config(), "package.json": '{ "version": "4.2.1" }' }, ["/A/A", "/Why-q-&-How"]],
  [yaml(), ["/a/", "/why--and--how"]],
])("addresses follow the version of Quartz", async ([files, urls]) => {
  expect(urlsIn(await read({ ...files, "content/A/A.md": "Text.", "content/Why? & How.md": "Text." }))).toEqual(urls);
});

test("`defaultDateType` chooses the date", async () => {
  const note = { "content/a.md": post("date: 2020-01-01\nlastmod: 2021-01-01") };
  const modified = yaml(
    "  - { source: '@quartz-community/created-modified-date', options: { defaultDateType: modified } }",
  );
  const years = [await read({ ...note, ...yaml() }), await read({ ...note, ...modified })];
  expect(years.map(({ entry }) => entry.iso.slice(0, 4))).toEqual(["2020", "2021"]);
});

test("settings that cannot be read publish nothing", async () => {
  await expect(read({ "quartz.config.ts": 'export default { a: "', ...NOTES })).rejects.toThrow(/Nothing is published/);
});
