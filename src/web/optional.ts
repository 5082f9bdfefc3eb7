import type { IncomingMessage } from "node:http";
import type { RequestHandler } from "express";
import { hasAdmin } from "../content/settings/features.js";
import type { Settings } from "../content/settings/schema.js";
import type { Db } from "../db/open.js";
import { once } from "../support/lazy.js";
import type { Guards } from "./guards.js";
import { asksForActivities } from "./http/accept.js";
import type { ResponseCache } from "./response-cache.js";

export interface FeatureParts {
  cache: ResponseCache;
  guards: Guards;
  allowPrivateFetch: boolean;
  /** False for a replica, and for a server that has no SMTP server. */
  sendsMail: boolean;
  /** Makes something that works on app.db. Its methods answer 503 if that fails. */
  onAppDb<Store extends object>(create: (db: Db) => Store): Store;
  /** Resolves once every server shows the latest replies, and the counts are written. */
  sync(): Promise<void>;
  /** `url` is fit for a log, and missing when the error belongs to no open request. */
  onFailure(error: unknown, url?: string): void;
}

interface Feature {
  paths: RegExp;
  /** For requests that it answers at any path. */
  takes?(request: IncomingMessage): boolean;
  isOn(settings: Settings, request: IncomingMessage): unknown;
  load(): Promise<{ routes(parts: FeatureParts): RequestHandler }>;
}

const FEATURES: Feature[] = [
  { paths: /^\/-\/comment$/, isOn: ({ replies }) => replies?.comments, load: () => import("./replies/comments.js") },
  {
    paths: /^\/-\/webmention$/,
    isOn: ({ replies }) => replies?.webmention,
    load: () => import("./replies/webmentions.js"),
  },
  { paths: /^\/-\/admin\/?$/, isOn: hasAdmin, load: () => import("./admin/routes.js") },
  {
    paths: /^\/-\/(?:subscribe|confirm)\/?$/,
    isOn: ({ newsletter }) => newsletter,
    load: () => import("./followers/newsletter.js"),
  },
  // The links in old mail go on working.
  {
    paths: /^\/-\/unsubscribe$/,
    isOn: ({ newsletter }, { url }) => newsletter || url?.includes("?token="),
    load: () => import("./followers/newsletter.js"),
  },
  {
    paths:
      /^\/(?:\.well-known\/webfinger$|-\/(?:actor|avatar\.png|inbox|outbox|followers|following|(?:posts|quotes)\/[^/]+)$)/,
    takes: asksForActivities,
    isOn: ({ fediverse }) => fediverse,
    load: () => import("./followers/fediverse.js"),
  },
];

/** The routes that a setting switches on. Each is loaded by its first request. */
export function optionalRoutes(parts: FeatureParts): RequestHandler {
  const features = FEATURES.map((feature) => ({
    ...feature,
    handler: once(async () => (await feature.load()).routes(parts)),
  }));
  return (request, response, next) => {
    const feature = features.find(({ paths, takes }) => paths.test(request.path) || takes?.(request));
    if (!feature || !parts.cache.withLive(({ settings }) => feature.isOn(settings, request))) return next();
    return feature.handler().then((handle) => handle(request, response, next));
  };
}
