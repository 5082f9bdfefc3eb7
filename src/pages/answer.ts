import type { Edition } from "./edition.js";
import { missingPage } from "./missing.js";
import { isFormerFeed, isGone, locationFor } from "./redirects.js";
import type { SiteResponse } from "./response.js";
import type { Cost } from "./route.js";
import { find } from "./routes.js";

/** Answers a reader. `path` is decoded and has no sub-path. `charge` is called before the costly work, and may throw. */
export function answer(
  edition: Edition,
  path: string,
  query = new URLSearchParams(),
  charge?: (cost: Cost) => void,
): SiteResponse {
  const found = find(edition, path);
  charge?.(found?.cost ?? (isFormerFeed(edition, path) ? "none" : "render"));
  if (found) return found.respond(query);
  const location = locationFor(edition, path);
  return location ? { is: "redirect", location } : missingPage(edition, isGone(edition, path) ? 410 : 404, path);
}
