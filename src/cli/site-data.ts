import type { Command } from "commander";
import type { CatalogEntry } from "../db/catalog.js";
import { createEditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { openCheckedAppDb } from "../ops/app-db.js";
import { openIndex } from "../ops/open-index.js";
import { type Edition, openEditions } from "../pages/edition.js";
import { entryAtPath } from "../pages/entries/at-address.js";
import { askServer, serverStatus } from "../server/control.js";
import { UserError } from "../support/errors.js";
import { printable } from "../support/text.js";
import { existingSiteOf } from "./site-option.js";

export interface SiteData {
  app: Db;
  edition: Edition;
  isServerRunning: boolean;
}

export function entryNamed(edition: Edition, url: string): CatalogEntry {
  const entry = entryAtPath(edition, URL.parse(url, edition.origin)?.pathname ?? "");
  if (!entry)
    throw new UserError(`there is no public entry at ${printable(url)}; give its URL, as the push printed it`);
  return entry;
}

/** Runs `work` on app.db and the live site. A running server saves its statistics before, and reloads after. */
export async function withSiteData(command: Command, work: (data: SiteData) => unknown, showHidden = false) {
  const site = existingSiteOf(command);
  const sync = () => askServer(site.socket, "/sync", "", () => {});
  const server = await serverStatus(site.socket);
  await sync();
  const app = openCheckedAppDb(site);
  const index = openIndex(site);
  try {
    if (!createEditionStore(index).live())
      throw new UserError("nothing is published; push the blog, or run `inkhook reindex` if you already have");
    const options = { url: server?.publicUrl, fallbackUrl: () => server?.url ?? "", showHidden };
    await work({ app, isServerRunning: server !== undefined, edition: openEditions(index, options).live() });
  } finally {
    app.close();
    index.close();
    await sync();
  }
}

/** Makes a command's action, which runs `work` with the site's data and then the command's arguments and options. */
export function onSite<Given extends unknown[]>(work: (data: SiteData, ...given: Given) => unknown) {
  return function (this: Command, ...given: Given): Promise<void> {
    return withSiteData(this, (data) => work(data, ...given));
  };
}
