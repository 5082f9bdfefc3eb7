import { cardRoute } from "./cards/entry-card.js";
import { sitemapRoute } from "./crawlers/sitemap.js";
import { diagramRoute } from "./diagrams/route.js";
import type { Edition } from "./edition.js";
import { entryRoute } from "./entries/page.js";
import { sharedDraftRoute } from "./entries/shared-draft.js";
import { feedRoute } from "./feeds/feed.js";
import { subscribeRoute } from "./feeds/subscribe.js";
import { fileRoute, pictureRoute } from "./files/assets.js";
import { listRoute } from "./lists/page.js";
import { ownRoute } from "./own-routes.js";
import type { Responder } from "./response.js";
import { type Cost, type Route, requestFor } from "./route.js";
import { searchRoute } from "./search/page.js";

/** The first route that finds something answers. Files are last, so that the export knows which ones the pages use. */
export const ROUTES: Route[] = [
  feedRoute,
  sitemapRoute,
  searchRoute,
  pictureRoute,
  cardRoute,
  diagramRoute,
  subscribeRoute,
  sharedDraftRoute,
  listRoute,
  entryRoute,
  ownRoute,
  fileRoute,
];

/** Finds what exists at exactly this decoded path. */
export function find(edition: Edition, path: string): { respond: Responder; cost: Cost } | undefined {
  const requested = requestFor(edition, path);
  for (const route of ROUTES) {
    const respond = route.find(requested);
    if (respond) return { respond, cost: route.cost };
  }
  return undefined;
}
