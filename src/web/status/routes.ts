import { Router } from "express";
import { isError } from "../../content/problems.js";
import type { PasteBin } from "../../paste/bin.js";
import { SITE_MARK_HEADER } from "../../support/site-mark.js";
import { type Guards, presentedKey } from "../guards.js";
import { NO_STORE, PLAIN, SECURITY } from "../http/headers.js";
import type { ResponseCache } from "../response-cache.js";
import { type Counts, prometheusText } from "./metrics.js";

export interface StatusParts {
  cache: ResponseCache;
  guards: Guards;
  bin: PasteBin;
  /** Gathers the metrics of every serving process. */
  allCounts(): Promise<Counts[]>;
  isLocalPreview: boolean;
  siteMark: string;
}

export function statusRoutes({ cache, guards, bin, allCounts, isLocalPreview, siteMark }: StatusParts): Router {
  const router = Router({ caseSensitive: true });
  const headers = { ...SECURITY, ...NO_STORE };

  // Reads the database, so that it fails when pages would.
  router.get("/health", (_, response) => {
    response.setHeader(SITE_MARK_HEADER, siteMark);
    cache.withLive(() => {});
    response.writeHead(200, { ...headers, "Content-Type": PLAIN }).end("ok\n");
  });

  router.get("/metrics", async (request, response) => {
    await guards.authorise(request, "metrics", presentedKey(request));
    const site = cache.withLive((edition) => ({
      entries: edition.catalog.count({}),
      problems: edition.problems().filter(isError).length,
      lastChange: edition.modifiedAt,
      pastes: bin.totals(),
    }));
    const text = prometheusText(await allCounts(), site);
    response.writeHead(200, { ...headers, "Content-Type": "text/plain; version=0.0.4; charset=utf-8" }).end(text);
  });

  if (isLocalPreview) {
    // Sends the version at once too, so that a save made while the page was loading is not missed.
    router.get("/reload", (request, response) => {
      const announce = () => response.write(`data: ${cache.withLive(({ modifiedAt }) => modifiedAt)}\n\n`);
      request.socket.setTimeout(0);
      response.writeHead(200, { ...headers, "Content-Type": "text/event-stream" });
      if (request.method === "HEAD") return void response.end();
      announce();
      response.on("close", cache.watch(announce));
    });
  }
  return router;
}
