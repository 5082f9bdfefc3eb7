import type { Edition } from "./edition.js";
import { find } from "./find.js";
import { missing } from "./lists/pages.js";
import { isGone, locationFor } from "./redirects.js";
import type { Reply } from "./reply.js";

/** Every reader's route. `path` is decoded, and has no sub-path. */
export function answer(edition: Edition, path: string, query = new URLSearchParams()): Reply {
  const found = find(edition, path);
  if (found) return found(query);
  const location = locationFor(edition, path);
  return location ? { is: "redirect", location } : missing(edition, isGone(edition, path) ? 410 : 404, path);
}
