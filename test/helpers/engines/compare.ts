import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { packaged } from "../../../src/support/paths.js";
import { encodePath } from "../../../src/support/urls.js";
import { tempFolder, writeFiles } from "../files.js";
import { serveFiles } from "../in-process.js";
import { must } from "../processes.js";

const MODULES = packaged("test", "generators", "node_modules");
const CURRENT_HUGO = packaged("test", "generators", "hugo", "bin", "hugo");

/** Each generator's command, and the folder that it writes. */
const GENERATORS = {
  hugo: [["hugo", "--quiet", "--destination", "built"], "built"],
  "current hugo": [[CURRENT_HUGO, "--destination", "built"], "built"],
  jekyll: [["jekyll", "build", "--quiet", "--destination", "_site"], "_site"],
  pelican: [["pelican", "content", "--quiet", "-s", "publishconf.py", "-o", "output"], "output"],
  hexo: [[process.execPath, join(MODULES, "hexo", "bin", "hexo"), "generate", "--silent"], "public"],
  eleventy: [[process.execPath, join(MODULES, "@11ty", "eleventy", "cmd.cjs"), "--quiet"], "_site"],
};

/** What the real generator makes of some files. `zone` is that of the machine that builds. */
export async function build(engine, files, zone = "UTC") {
  const folder = writeFiles(tempFolder(), files);
  const [[command, ...args], output] = GENERATORS[engine];
  if (command === process.execPath) symlinkSync(MODULES, join(folder, "node_modules"));
  await must(command, args, { cwd: folder, env: { TZ: zone, LANG: "C.UTF-8", JEKYLL_ENV: "production" } });
  return join(folder, output);
}

/** Every text of a fixture is one such word, so that what is published can be told by its words. */
const wordsIn = (text) => [...new Set(text.replace(/<!--.*?-->/gs, "").match(/\bword[a-z0-9]+/g))].sort();
const idsIn = (text) =>
  [...text.matchAll(/<(?:item|entry)[\s>].*?<(?:guid|id)\b[^>]*>([^<]*)/gs)]
    .map(([, id]) =>
      id
        .replaceAll("&amp;", "&")
        .replace(/&#43;/g, "+")
        .replace(/&(?:#39|apos);/g, "'"),
    )
    .sort();

/**
 * Builds a repository with its own generator, serves it with Inkhook, and holds the two to the same addresses, feed ids,
 * heading ids and words. The fixtures' layouts put each page's body in `<main>`.
 */
export async function expectSameSite(engine, files, { zone, base = "" } = {}) {
  const built = await build(engine, files, zone);
  const site = await serveFiles(files);
  const get = async (path) => {
    const first = await site.bytes(base + encodePath(path));
    const { status, body } = first.status === 301 ? await site.bytes(first.headers.location) : first;
    return { isDirect: first.status === 200, status, text: body.toString() };
  };
  const entries = site.publisher.editions.liveEntries(Object.keys(files).map((path) => path.normalize()));
  const open = entries.filter(({ draft, opensAt }) => !draft && opensAt < Date.now()).map(({ url }) => url);
  const [theirs, ours] = [{}, {}];
  const [oldTexts, newTexts, oldPages] = [[], [], []];

  for (const name of readdirSync(built, { recursive: true }).filter((path) => statSync(join(built, path)).isFile())) {
    const path = `/${name}`.replace(/\/index\.html$/, "/").normalize();
    const old = readFileSync(join(built, name), "utf8");
    const now = await get(path);
    // A feed has a body's comments in escaped form, and no reader shows them.
    oldTexts.push(old.replace(/&lt;!--.*?--&gt;/gs, (comment) => (name.endsWith(".xml") ? "" : comment)));
    newTexts.push(now.text);
    const body = /<main>(.*)<\/main>/s.exec(old)?.[1];
    if (body !== undefined) {
      oldPages.push(path.replace(/\.html$/, ""));
      const headings = [...body.matchAll(/<h\d id="([^"]*)"/g)].map(([, id]) => id);
      const prose =
        /<div class="prose[^>]*>(.*?)(?:<\/article>|<ul class="lines">|<article class="teaser|$)/s.exec(
          now.text,
        )?.[1] ?? "";
      theirs[path] = { isDirect: true, words: wordsIn(body), headings };
      ours[path] = {
        isDirect: now.isDirect,
        words: wordsIn(prose),
        headings: headings.filter((id) => prose.includes(` id="${id}"`)),
      };
    } else if (
      /<(?:rss|feed)\b/.test(old) &&
      /^\/(?:\w\w\/)?(?:tags|categories|series)\/index\.xml$/.test(path) === false &&
      idsIn(old).length > 0
    ) {
      const [before, after] = [idsIn(old), idsIn(now.text)];
      [theirs[path], ours[path]] = [
        before.filter((id) => !after.includes(id)),
        after.filter((id) => !before.includes(id)),
      ];
    } else if ((/\.(?:html|xml)$/.test(name) && !Object.values(files).includes(old)) || old === "List")
      [theirs[path], ours[path]] = [200, now.status];
    else [theirs[path], ours[path]] = [old, now.isDirect && now.text];
  }
  const differing = Object.keys(theirs).filter((path) => !isDeepStrictEqual(ours[path], theirs[path]));
  expect(
    differing.map((path) => JSON.stringify([path, theirs[path], ours[path]]).slice(0, 2000)),
    open.join(" ").slice(0, 400),
  ).toEqual([]);

  expect(
    open.filter((url) => !oldPages.includes(url.replace(/\.html$/, "")) && url !== "/"),
    "newly public",
  ).toEqual([]);
  const guesses = Object.keys(files).flatMap((path) =>
    path.split("/").map((_, at, parts) => `/${parts.slice(at).join("/")}`),
  );
  for (const path of [...open, ...guesses, "/feed.json"]) newTexts.push((await get(path)).text);
  expect(wordsIn(newTexts.join(" "))).toEqual(wordsIn(oldTexts.join(" ")));
  return { built, site, count: Object.keys(theirs).length };
}
