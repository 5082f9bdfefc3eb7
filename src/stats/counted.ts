import type { Edition } from "../pages/edition.js";
import { HTML, isText, type Reply } from "../pages/reply.js";
import { decodePath, splitSuffix } from "../support/urls.js";

/** What a response counts as. An entry goes by its id, so that its counts follow a rename; any other page by its path. */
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

export function countedAs(edition: Edition, path: string, reply: Reply): Counted | undefined {
  if (reply.is === "file") {
    const episode = episodesByAudio(edition).get(path);
    return episode ? { as: "download", name: episode } : undefined;
  }
  if (reply.is !== "body" || reply.status !== 200 || !isText(reply)) return undefined;
  if (reply.isFeed) return { as: "feed", name: path };
  if (reply.unanswered) return { as: "search", name: reply.unanswered };
  if (reply.type !== HTML || path === "/search") return undefined;
  return { as: "view", name: reply.entry ?? path };
}
