import { SHARED_PATH } from "../content/sharing.js";
import type { Edition } from "../pages/edition.js";
import { HTML, isText, type SiteResponse } from "../pages/response.js";
import { decodePath, splitSuffix } from "../support/urls.js";

/** How a response is counted. Entries use their id, so that statistics survive a rename. Other pages use their path. */
export interface Counted {
  as: "view" | "feed" | "download" | "search";
  name: string;
}

const episodesByAudio = (edition: Edition) =>
  edition.remember("episodes by audio", () => {
    const episodes = edition.catalog.all("episode");
    const pathOf = ({ links, episode }: (typeof episodes)[number]) => links[episode?.audio ?? ""]?.href ?? "";
    return new Map(episodes.map((entry) => [decodePath(splitSuffix(pathOf(entry))[0]), entry.identity]));
  });

export function countedAs(edition: Edition, path: string, response: SiteResponse): Counted | undefined {
  if (SHARED_PATH.test(path)) return undefined;
  if (response.is === "file") {
    const episode = episodesByAudio(edition).get(path);
    return episode ? { as: "download", name: episode } : undefined;
  }
  if (response.is !== "body" || response.status !== 200 || !isText(response)) return undefined;
  if (response.isFeed) return { as: "feed", name: path };
  const { search } = response;
  if (search) return search.foundNothing && search.query ? { as: "search", name: search.query } : undefined;
  if (response.type !== HTML) return undefined;
  return { as: "view", name: response.entry ?? path };
}
