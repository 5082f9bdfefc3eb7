import type { IncomingMessage } from "node:http";
import { hasStats } from "../content/settings/features.js";
import type { Edition } from "../pages/edition.js";
import type { SiteResponse } from "../pages/response.js";
import { countedAs } from "../stats/counted.js";
import { createTally } from "../stats/tally.js";

export function createStatsCollector(clientOf: (request: IncomingMessage) => string) {
  let tally: ReturnType<typeof createTally> | undefined;
  return {
    counterFor(edition: Edition, path: string, response: SiteResponse) {
      const counted = hasStats(edition.settings) && !edition.isPreview && countedAs(edition, path, response);
      if (!counted) return undefined;
      tally ??= createTally(clientOf);
      const { count } = tally;
      return (request: IncomingMessage) => count(request, counted);
    },
    takeTally: () => tally?.take(),
  };
}
