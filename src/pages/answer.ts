import { MB } from "../support/sizes.js";
import type { Edition } from "./edition.js";
import { type Outcome, rulesFor } from "./follow-rules.js";
import { missingPage } from "./missing.js";
import { locationForQuery } from "./query-redirects.js";
import { isFormerFeed, outcomeFor } from "./redirects.js";
import { HTML, htmlResponse, isText, type SiteResponse } from "./response.js";
import type { Cost } from "./route.js";
import { find } from "./routes.js";

type Charge = (cost: Cost) => void;

/** Answers a reader. `path` is decoded and has no sub-path. `charge` is called before the costly work, and may throw. */
export function answer(edition: Edition, path: string, query = new URLSearchParams(), charge?: Charge): SiteResponse {
  const byQuery = locationForQuery(edition, path, String(query));
  if (byQuery) return { is: "redirect", location: byQuery, dropsQuery: true };
  const found = find(edition, path);
  charge?.(found?.cost ?? (isFormerFeed(edition, path) ? "none" : "render"));
  if (found && !rulesFor(edition, path).some(({ rule }) => rule.force)) return found.respond(query);

  const outcome = outcomeFor(edition, path, query);
  if (outcome.is === "rewrite") return rewritten(edition, path, outcome, charge);
  if (outcome.is !== "redirect")
    return found?.respond(query) ?? missingPage(edition, outcome.is === "gone" ? 410 : 404, path);
  const { location, status, dropsQuery } = outcome;
  return { is: "redirect", location, status, dropsQuery };
}

function rewritten(
  edition: Edition,
  requested: string,
  { path, query, rule }: Extract<Outcome, { is: "rewrite" }>,
  charge?: Charge,
): SiteResponse {
  const { status } = rule;
  const found = path === undefined ? undefined : find(edition, path);
  // A wildcard has endless addresses, which would fill the cache.
  const isCacheable =
    status === 200 && rule.from === requested && !rulesFor(edition, requested).some((match) => match.rule.query);
  if (found?.cost === "search") charge?.("search");
  else if (found && !isCacheable) charge?.("render");
  const response = found?.respond(query);
  if (response && path !== undefined && status === 200) {
    // A fingerprint promises that the target never changes, but the rule may.
    const revocable = "immutable" in response ? { ...response, immutable: false } : response;
    return { ...revocable, rewrite: { path, isCacheable } };
  }
  if (response && isText(response) && response.type === HTML) return htmlResponse(response.body, status);
  if (response?.is === "file" && /\.html?$/i.test(response.file.path) && response.file.size <= 2 * MB)
    return { ...response, immutable: false, status };
  return missingPage(edition, status === 410 ? 410 : 404, requested);
}
