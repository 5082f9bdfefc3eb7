import { existsSync, readdirSync } from "node:fs";
import { copyFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import type { RedirectRule } from "../content/host-rules/redirect-rule.js";
import { sitePath } from "../content/permalink.js";
import { answer } from "../pages/answer.js";
import { robotsText } from "../pages/crawlers/bots.js";
import type { Edition } from "../pages/edition.js";
import type { LocateFile, PictureCache } from "../pages/files/pictures.js";
import { missingPage } from "../pages/missing.js";
import { redirectedPaths } from "../pages/redirects.js";
import { HTML, type SiteResponse } from "../pages/response.js";
import { find, ROUTES } from "../pages/routes.js";
import { codeOf, HttpError, UserError } from "../support/errors.js";
import { escapeHtml } from "../support/text.js";
import { isExternal, readablePath } from "../support/urls.js";
import { createRewriteTest, headerLines, redirectLines, ruleAt, warningsOfCoveredFiles } from "./export-rules.js";

const MARK = ".inkhook-export";
const COMPRESSIBLE = /\.(?:html?|css|m?js|json|xml|svg|txt|vtt)$/i;

export interface ExportParts {
  edition: Edition;
  locateFile: LocateFile;
  pictures: PictureCache;
  warn(message: string): void;
}

function* publicPaths(edition: Edition): Generator<string> {
  for (const route of ROUTES) yield* route.paths(edition);
  yield* redirectedPaths(edition);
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

  async function store(path: string, response: SiteResponse): Promise<void> {
    const asPage = /\.html?$/.test(path) ? path : join(path, "index.html");
    if (response.is === "file") await write(path, { from: await locateFile(response.file) });
    else if (response.is === "picture" || response.is === "card")
      await write(path, { from: await pictures.locate(response) });
    else if (response.is === "body" && response.status === 200)
      await write(response.type === HTML ? asPage : path, response);
    else if (response.is === "redirect") {
      redirects.push(`${edition.href(path)} ${response.location} ${response.status ?? 301}`);
      if (!/\.(?:xml|json)$/.test(response.location)) await write(asPage, { body: refreshPage(response.location) });
      else if (/\.\w+$/.test(path) && !isExternal(response.location))
        await store(path, answer(edition, sitePath(response.location.slice(edition.base.length))));
    }
  }

  const ownRobots = edition.catalog.fileAt("/robots.txt");
  await write("robots.txt", {
    body: robotsText(edition, ownRobots ? await readFile(await locateFile(ownRobots), "utf8") : null),
  });
  await store("/404.html", { ...missingPage(edition, 404), status: 200 });
  const seen = new Set<string>();
  const served: string[] = [];
  const keptPages = new Map<RedirectRule, string[]>();
  const isShownByRewrite = createRewriteTest(edition);
  for (const path of publicPaths(edition)) {
    if (seen.has(path)) continue;
    seen.add(path);
    const rule = ruleAt(edition, path);
    const hidden = rule && isShownByRewrite(path) ? find(edition, path) : undefined;
    if (rule && !hidden) continue;
    const response = hidden?.respond(new URLSearchParams()) ?? answer(edition, path);
    if (rule) keptPages.get(rule)?.push(path) ?? keptPages.set(rule, [path]);
    else if (response.is !== "redirect" && !(response.is === "body" && response.status !== 200)) served.push(path);
    await store(path, response).catch((error) => {
      const isClash = ["EEXIST", "ENOTDIR", "EISDIR", "ENAMETOOLONG"].includes(codeOf(error));
      if (!isClash && !(error instanceof HttpError)) throw error;
      warn(
        `${readablePath(path)} is left out: ${isClash ? "its path conflicts with another file, or is too long" : error.message}`,
      );
    });
  }
  const textOf = (lines: string[]) => ({ body: lines.map((line) => `${line}\n`).join("") });
  // A host takes the first match, so Inkhook's own redirects come before the author's wildcards.
  await write("_redirects", textOf([...redirects, ...redirectLines(edition, keptPages)]));
  if (edition.settings.headerRules) await write("_headers", textOf(headerLines(edition)));
  for (const message of warningsOfCoveredFiles(edition, served)) warn(message);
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
