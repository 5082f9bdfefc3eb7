import type { IncomingMessage } from "node:http";
import type { RequestHandler } from "express";
import { hasAdmin, hasEditor } from "../content/settings/features.js";
import type { Settings } from "../content/settings/schema.js";
import { once } from "../support/lazy.js";
import type { FeatureParts } from "./feature-parts.js";
import { asksForActivities } from "./http/accept.js";

interface Feature {
  paths: RegExp;
  /** Matches requests that the feature answers at any path. */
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
  { paths: /^\/-\/admin(?:\/|$)/, isOn: hasAdmin, load: () => import("./admin/routes.js") },
  { paths: /^\/-\/indieauth(?:\/|$)/, isOn: hasEditor, load: () => import("./indieauth/routes.js") },
  { paths: /^\/-\/micropub(?:\/media)?\/?$/, isOn: hasEditor, load: () => import("./micropub/routes.js") },
  { paths: /^\/-\/micropub\/media\/./, isOn: hasEditor, load: () => import("./uploads.js") },
  {
    paths: /^\/-\/(?:subscribe|confirm)\/?$/,
    isOn: ({ newsletter }) => newsletter,
    load: () => import("./followers/newsletter.js"),
  },
  // The links in old mail keep working.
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
