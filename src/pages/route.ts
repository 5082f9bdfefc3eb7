import type { CatalogEntry } from "../db/catalog.js";
import type { Edition } from "./edition.js";
import type { Responder } from "./response.js";
import { type Home, homeOf, withoutLanguage } from "./translations.js";

/** A decoded path, with what most routes need to know about it. */
export interface Requested {
  edition: Edition;
  path: string;
  /** The home page of the language that the path is under. */
  home: Home;
  /** The path without that language's prefix. */
  inner: string;
  /** The entry at exactly this path. */
  entry: CatalogEntry | undefined;
}

/** The rate limit that a request counts towards. Feeds have none, because Miniflux stops polling after three errors. */
export type Cost = "none" | "render" | "search";

/** One family of addresses that readers can request. */
export interface Route {
  find(requested: Requested): Responder | undefined;
  /** Every path that it answers, for the export. */
  paths(edition: Edition): Iterable<string>;
  cost: Cost;
}

export function requestFor(edition: Edition, path: string): Requested {
  const home = homeOf(edition, path);
  const near = edition.catalog.entryNear(path);
  return { edition, path, home, inner: withoutLanguage(home.path, path), entry: near?.url === path ? near : undefined };
}
