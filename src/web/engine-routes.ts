import { Router } from "express";
import { isError } from "../content/problems.js";
import type { PasteBin } from "../paste/bin.js";
import type { Front } from "./front.js";
import { type Guards, presentedKey } from "./guards.js";
import { NO_STORE, PLAIN, SECURITY } from "./headers.js";
import { type Counts, prometheusText } from "./metrics.js";

export interface EngineParts {
  front: Front;
  guards: Guards;
  bin: PasteBin;
  /** From every serving process. */
  allCounts(): Promise<Counts[]>;
  isLocalPreview: boolean;
}

export function engineRoutes({ front, guards, bin, allCounts, isLocalPreview }: EngineParts): Router {
  const router = Router({ caseSensitive: true });
  const headers = { ...SECURITY, ...NO_STORE };

  // Reads the database, so that it fails when pages would.
  router.get("/health", (_, response) => {
    front.withLive(() => {});
    response.writeHead(200, { ...headers, "Content-Type": PLAIN }).end("ok\n");
  });

  router.get("/metrics", async (request, response) => {
    await guards.authorise(request, "metrics", presentedKey(request));
    const site = front.withLive((edition) => ({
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
      const announce = () => response.write(`data: ${front.withLive(({ modifiedAt }) => modifiedAt)}\n\n`);
      request.socket.setTimeout(0);
      response.writeHead(200, { ...headers, "Content-Type": "text/event-stream" });
      announce();
      response.on("close", front.watch(announce));
    });
  }
  return router;
}
