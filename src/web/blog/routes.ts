import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import type { Request, RequestHandler, Response } from "express";
import { contentType } from "mime-types";
import { SHARED_PATH } from "../../content/sharing.js";
import { answer } from "../../pages/answer.js";
import { cardKey } from "../../pages/cards/card.js";
import { robotsText } from "../../pages/crawlers/bots.js";
import type { Edition } from "../../pages/edition.js";
import { linkHeader } from "../../pages/endpoints.js";
import type { ReadFile } from "../../pages/files/file-reader.js";
import type { PictureCache } from "../../pages/files/pictures.js";
import { rulesFor, withSuffix } from "../../pages/follow-rules.js";
import { missingPage } from "../../pages/missing.js";
import { frameBranchPreview, frameLocalPreview } from "../../pages/preview/frame.js";
import { isDivertedByQuery } from "../../pages/query-redirects.js";
import { type Reads, recordReads } from "../../pages/reads.js";
import { HTML, htmlResponse, isText, type SiteResponse } from "../../pages/response.js";
import type { Cost } from "../../pages/route.js";
import { isSearchPath } from "../../pages/search/page.js";
import { HttpError } from "../../support/errors.js";
import { MB } from "../../support/sizes.js";
import { decodePath } from "../../support/urls.js";
import type { Guards } from "../guards.js";
import type { Version } from "../http/conditions.js";
import { IMMUTABLE, PLAIN, REVALIDATE, SECURITY, UNLISTED } from "../http/headers.js";
import { chooseEncoding, type Representation, represent, send } from "../http/representation.js";
import { sendFile } from "../http/send-file.js";
import type { PageStore } from "../page-store.js";
import type { ResponseCache } from "../response-cache.js";
import { forLocalPreview, withCustomHeaders } from "./custom-headers.js";

export interface BlogParts {
  cache: ResponseCache;
  store: PageStore;
  guards: Guards;
  readFile: ReadFile;
  pictures: PictureCache;
  /** Returns a function that counts requests for this response, if statistics are on. */
  counterFor(edition: Edition, path: string, result: SiteResponse): Representation["count"];
  /** For `inkhook preview`. */
  isLocalPreview: boolean;
}

interface Visit {
  edition: Edition;
  path: string;
  result: SiteResponse;
  /** Whether the response may be cached for other readers. */
  isShared: boolean;
  /** Set for an entry's page, which may outlive its edition. */
  reads?: Reads;
}

const PREVIEW = /^\/-\/preview\/([0-9a-f]{32})(\/.*)?$/s;
const PICTURE_TYPES = { jpg: "image/jpeg", png: "image/png", webp: "image/webp" };
const SEARCH_WAIT_MS = 30_000;
const COMPRESSIBLE = /^text\/|javascript|json|xml/;

const statusOf = (result: SiteResponse) =>
  ("status" in result && result.status) || (result.is === "redirect" ? 301 : 200);

export function blogRoutes({
  cache,
  store,
  guards,
  readFile,
  pictures,
  counterFor,
  isLocalPreview,
}: BlogParts): RequestHandler {
  /** Looks in memory, then on disk, and otherwise renders. */
  function respond(live: Edition, request: Request, path: string, query: string): Representation | Visit {
    const key = live.href(path);
    const mayBeCached = !request.headers.range && !isDivertedByQuery(live, path, query);
    const cached = mayBeCached && cache.cached(key);
    if (cached) return cached;

    const encoding = chooseEncoding(request);
    const isStored = mayBeCached && store.has(encoding, path);
    if (isStored) guards.spend(request, "render");
    const stored = isStored && store.find(live, encoding, path);
    if (stored) {
      stored.count = counterFor(live, path, { entry: stored.entry, ...htmlResponse("") });
      cache.keep(live, key, stored);
      return stored;
    }

    const charge = (cost: Cost) => cost === "none" || (cost === "render" && isStored) || guards.spend(request, cost);
    const [made, reads] = recordReads(live, () => visit(live, path, query, charge));
    const { result, isShared } = made;
    if (isShared && isText(result) && result.entry && !result.rewrite && !isLocalPreview) made.reads = reads();
    return made;
  }

  function visit(live: Edition, wholePath: string, query: string, charge: (cost: Cost) => void): Visit {
    const [, token, inner] = PREVIEW.exec(wholePath) ?? [];
    const edition = token ? cache.preview(token) : live;
    const path = token ? (inner ?? "") : wholePath;
    if (!edition || path === "") charge("render");
    if (!edition) return { edition: live, path: wholePath, result: missingPage(live, 404), isShared: false };

    let result: SiteResponse =
      path === ""
        ? { is: "redirect", location: edition.href("/") }
        : answer(edition, path, new URLSearchParams(query), charge);
    if (result.is === "body" && result.type === HTML && (token || isLocalPreview)) {
      result = {
        ...result,
        body: token ? frameBranchPreview(edition, result.body) : frameLocalPreview(edition, result.body, path),
      };
    }
    // Only the canonical spelling of an address is cached, so that junk requests cannot evict real pages.
    const isCanonical = statusOf(result) === 200 && result.rewrite?.isCacheable !== false;
    // A forced rule may apply without this query, and the cache would then hide it.
    const mayBeForced = query !== "" && rulesFor(edition, path).some(({ rule }) => rule.force && !rule.query);
    return {
      edition,
      path,
      result,
      isShared: !token && !SHARED_PATH.test(path) && isCanonical && !mayBeForced && !(isText(result) && result.search),
    };
  }

  /** After a large push the search index is still being filled, and a late result is better than a partial one. */
  async function untilSearchable(request: Request, token: string | undefined, path: string): Promise<void> {
    const isWhole = () =>
      cache.withLive((live) => {
        const edition = (token && cache.preview(token)) || live;
        return !isSearchPath(edition, path) || edition.isSearchWhole();
      });
    for (const end = Date.now() + SEARCH_WAIT_MS; !isWhole(); await setTimeout(250))
      if (Date.now() > end || request.socket.destroyed)
        throw new HttpError(503, "The search index is being filled; try again in a minute", { "Retry-After": "60" });
  }

  async function robots(request: Request, response: Response): Promise<void> {
    const [edition, file] = cache.withLive((live) => [live, live.catalog.fileAt("/robots.txt")] as const);
    const rules = robotsText(edition, file ? (await buffer(readFile(file))).toString() : null);
    const headers = { ...SECURITY, ...REVALIDATE, "Content-Type": PLAIN };
    const page = represent(200, withCustomHeaders(edition, "/robots.txt", 200, headers), rules);
    cache.keep(edition, edition.href("/robots.txt"), page);
    send(request, response, page);
  }

  async function deliver(
    request: Request,
    response: Response,
    { edition, path, result, isShared, reads }: Visit,
    query: string,
  ): Promise<void> {
    const isFixed = result.is === "picture" || result.is === "card" || (result.is !== "redirect" && result.immutable);
    const headers = {
      ...SECURITY,
      ...(edition.isPreview || SHARED_PATH.test(path) ? UNLISTED : isFixed ? IMMUTABLE : REVALIDATE),
    };
    const status = statusOf(result);
    const entry = isText(result) ? result.entry : undefined;
    const links = linkHeader(edition, path, Boolean(entry));
    const headersWith = (more: Record<string, string>) => {
      const all = withCustomHeaders(edition, path, status, { ...headers, ...more, ...(links && { Link: links }) });
      return isLocalPreview ? forLocalPreview(all, headers) : all;
    };
    // This is the time of the publish, which a rollback also advances. A commit's time would go backwards.
    const modifiedAt = Math.floor(edition.modifiedAt / 1000);
    const versionOf = (tag: string): Version => ({ tag, modifiedAt, isDateExact: true });
    const count = counterFor(edition, result.rewrite?.path ?? path, result);
    const sendWhole = (more: Record<string, string>, body: string | Buffer, version: Partial<Version>) => {
      const page = Object.assign(represent(status, headersWith(more), body, version), { entry, count });
      if (isShared) cache.keep(edition, edition.href(path), page);
      send(request, response, page);
      if (reads) store.add(edition, chooseEncoding(request), path, page, reads);
    };

    if (result.is === "body") {
      const forFeeds: Record<string, string> = result.isFeed ? { "Access-Control-Allow-Origin": "*" } : {};
      sendWhole({ "Content-Type": result.type, ...forFeeds }, result.body, result.isFeed ? { modifiedAt } : {});
    } else if (result.is === "redirect") {
      const location = withSuffix(result.location, query && !result.dropsQuery ? `?${query}` : "");
      response
        .writeHead(status, headersWith({ Location: location, "Content-Type": PLAIN }))
        .end(`Moved to ${location}\n`);
    } else if (result.is === "picture" || result.is === "card") {
      if (!pictures.has(result)) guards.spend(request, "picture");
      const [format, tag] =
        result.is === "card"
          ? (["png", cardKey(result.card)] as const)
          : [result.format, `${result.file.hash}-${result.size}`];
      const bytes = await pictures.read(result);
      const read = (start: number, end: number) => [bytes.subarray(start, end)];
      const download = { ...versionOf(tag), size: bytes.length, read };
      await sendFile(request, response, download, headersWith({ "Content-Type": PICTURE_TYPES[format] }));
    } else {
      const type =
        contentType(extname(result.file.path)) ||
        (path.startsWith("/.well-known/") ? PLAIN : "application/octet-stream");
      const { file } = result;
      const version = versionOf(file.hash);
      if (status !== 200) return sendWhole({ "Content-Type": type }, await buffer(readFile(file)), {});
      const isCompressed = COMPRESSIBLE.test(type) && file.size <= 2 * MB;
      if (isCompressed && !request.headers.range)
        return sendWhole({ "Content-Type": type, "Accept-Ranges": "bytes" }, await buffer(readFile(file)), version);
      const download = {
        ...version,
        size: file.size,
        read: (start: number, end: number) => readFile(file, start, end),
      };
      count?.(request);
      const varying = isCompressed && { Vary: "Accept-Encoding" };
      await sendFile(request, response, download, headersWith({ ...varying, "Content-Type": type }));
    }
  }

  return async (request, response) => {
    if (request.method !== "GET" && request.method !== "HEAD")
      throw new HttpError(405, "Only GET and HEAD work here", { Allow: "GET, HEAD" });
    const path = decodePath(request.path);
    const query = /\?(.*)/s.exec(request.url)?.[1] ?? "";
    if (path === "/robots.txt") return robots(request, response);
    const [, token, inner = path] = PREVIEW.exec(path) ?? [];
    if (inner.endsWith("/search")) await untilSearchable(request, token, inner);

    const outcome = cache.withLive((live) => respond(live, request, path, query));
    if ("result" in outcome) await deliver(request, response, outcome, query);
    else send(request, response, outcome);
  };
}
