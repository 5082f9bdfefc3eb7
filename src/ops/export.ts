import { existsSync, readdirSync } from "node:fs";
import { copyFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { sitePath } from "../content/permalink.js";
import { copiesOf, jpegCopyOf } from "../content/picture-sizes.js";
import { hasQuery } from "../content/query-addresses.js";
import { FEED_ALIASES } from "../content/routes.js";
import { answer } from "../pages/answer.js";
import { cardPath } from "../pages/cards/card.js";
import { robotsText } from "../pages/crawlers/bots.js";
import { sitemapParts } from "../pages/crawlers/sitemap.js";
import type { Edition } from "../pages/edition.js";
import { showFeedPath } from "../pages/entries/page.js";
import { SITE_FEEDS } from "../pages/feeds/pages.js";
import { usedAssets } from "../pages/files/assets.js";
import type { LocateFile, PictureCache } from "../pages/files/pictures.js";
import { themeFiles } from "../pages/files/theme-files.js";
import { missing } from "../pages/lists/pages.js";
import { tagsOf } from "../pages/lists/tags.js";
import { listUrls } from "../pages/lists/urls.js";
import { HTML, type Reply } from "../pages/reply.js";
import { homesOf } from "../pages/translations.js";
import { codeOf, HttpError, UserError } from "../support/errors.js";
import { escapeHtml } from "../support/text.js";
import { readablePath } from "../support/urls.js";

const MARK = ".inkhook-export";
const COMPRESSIBLE = /\.(?:html?|css|m?js|json|xml|svg|txt|vtt)$/i;

export interface ExportParts {
  edition: Edition;
  locateFile: LocateFile;
  pictures: PictureCache;
  warn(message: string): void;
}

function* publicPaths(edition: Edition): Generator<string> {
  const { catalog, settings } = edition;
  const entries = catalog.all();
  const feeds = homesOf(edition).flatMap(({ path }) => [...SITE_FEEDS.keys()].map((name) => path + name));
  yield* [
    ...listUrls(edition),
    ...feeds,
    "/sitemap.xml",
    ...sitemapParts(edition),
    ...themeFiles().keys(),
    ...catalog.fileUrls(),
  ];
  for (const tag of tagsOf(edition).keys()) yield `/tags/${tag}/feed.xml`;
  for (const entry of entries) {
    yield entry.url;
    if (entry.show) yield showFeedPath(entry);
    const card = cardPath(edition, entry);
    if (card) yield card;
    for (const [written, { picture }] of Object.entries(entry.links)) {
      if (picture?.resizable) yield* copiesOf(picture).map(({ path }) => path);
      if (picture?.replaced && written === entry.image) yield jpegCopyOf(picture.hash);
    }
  }
  // Known only now that the pages have asked for them.
  yield* usedAssets(edition);
  // A file cannot answer a query.
  const isPath = (address: string) => !hasQuery(address);
  yield* [...entries.flatMap(({ aliases }) => aliases.filter(isPath)), ...catalog.formerUrls(), ...FEED_ALIASES];
  const redirected = [...Object.keys({ ...settings.redirects, ...settings.formerLists }), ...settings.feed.aliases];
  yield* redirected.filter(isPath).map(sitePath);
}

/** Writes the public site into a folder that is new, empty or an earlier export. Returns the number of files. */
export async function exportSite(
  folder: string,
  { edition, locateFile, pictures, warn }: ExportParts,
): Promise<number> {
  const present = existsSync(folder) ? readdirSync(folder) : [];
  if (present.length > 0 && !present.includes(MARK))
    throw new UserError(`${folder} is neither empty nor an earlier export; choose another folder`);
  for (const name of present.filter((entry) => entry !== ".git" && entry !== MARK))
    await rm(join(folder, name), { recursive: true });
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, MARK), "`inkhook export` replaces everything here but .git.\n");

  const written = new Set<string>();
  const redirects: string[] = [];
  async function write(name: string, content: { body: string | Buffer } | { from: string }): Promise<void> {
    const path = join(folder, name);
    if (written.has(path)) return;
    await mkdir(dirname(path), { recursive: true });
    await ("body" in content ? writeFile(path, content.body) : copyFile(content.from, path));
    written.add(path);
    if (COMPRESSIBLE.test(name)) await precompress(path);
  }

  async function store(path: string, reply: Reply): Promise<void> {
    const asPage = /\.html?$/.test(path) ? path : join(path, "index.html");
    if (reply.is === "file") await write(path, { from: await locateFile(reply.file) });
    else if (reply.is === "picture" || reply.is === "card") await write(path, { from: await pictures.locate(reply) });
    else if (reply.is === "body" && reply.status === 200) await write(reply.type === HTML ? asPage : path, reply);
    else if (reply.is === "redirect") {
      redirects.push(`${edition.href(path)} ${reply.location} 301\n`);
      if (!/\.(?:xml|json)$/.test(reply.location)) await write(asPage, { body: refreshPage(reply.location) });
      else if (/\.\w+$/.test(path))
        await store(path, answer(edition, sitePath(reply.location.slice(edition.base.length))));
    }
  }

  const ownRobots = edition.catalog.fileAt("/robots.txt");
  await write("robots.txt", {
    body: robotsText(edition, ownRobots ? await readFile(await locateFile(ownRobots), "utf8") : null),
  });
  await store("/404.html", { ...missing(edition, 404), status: 200 } as Reply);
  const seen = new Set<string>();
  for (const path of publicPaths(edition)) {
    if (seen.has(path)) continue;
    seen.add(path);
    await store(path, answer(edition, path)).catch((error) => {
      const isClash = ["EEXIST", "ENOTDIR", "EISDIR", "ENAMETOOLONG"].includes(codeOf(error));
      if (!isClash && !(error instanceof HttpError)) throw error;
      warn(
        `${readablePath(path)} is left out: ${isClash ? "no file can have that path beside the others" : error.message}`,
      );
    });
  }
  const own = written.delete(join(folder, "_redirects"))
    ? `${await readFile(join(folder, "_redirects"), "utf8")}\n`
    : "";
  await write("_redirects", { body: own + redirects.join("") });
  return written.size;
}

async function precompress(path: string): Promise<void> {
  const bytes = await readFile(path);
  // Quality 11 takes ten times as long for a few per cent.
  const brotli = promisify(brotliCompress)(bytes, {
    params: { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
  });
  await Promise.all([
    writeFile(`${path}.gz`, await promisify(gzip)(bytes, { level: 9 })),
    brotli.then((packed) => writeFile(`${path}.br`, packed)),
  ]);
}

/** For hosts that do not read _redirects. */
function refreshPage(location: string): string {
  const url = escapeHtml(location);
  return `<!doctype html><meta charset="utf-8"><title>Moved</title><link rel="canonical" href="${url}"><meta http-equiv="refresh" content="0; url=${url}"><a href="${url}">${url}</a>\n`;
}
