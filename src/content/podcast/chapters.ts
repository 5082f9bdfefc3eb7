import { isWebUrl } from "../../support/urls.js";
import { ContentError } from "../problems.js";
import { secondsOf } from "./clock.js";
import { jsonItems, textIn } from "./json-items.js";

export interface Chapter {
  /** Seconds. */
  start: number;
  title: string;
  url?: string;
}

/** Reads the podcast namespace's JSON chapters. Podlove's `start` and `href` are accepted too. */
export function parseChapters(text: string): Chapter[] {
  const chapters = jsonItems(text, "chapters").flatMap((item, at): Chapter[] => {
    const title = textIn(item.title);
    // Such a chapter only changes the picture that an app shows.
    if (item.toc === false || !title) return [];
    const start = secondsOf(item.startTime ?? item.start);
    if (start === undefined) throw new ContentError(`chapter ${at + 1} has no "startTime" in seconds`);
    const url = textIn(item.url ?? item.href);
    return [{ start, title, ...(isWebUrl(url) && { url }) }];
  });
  return chapters.sort((a, b) => a.start - b.start);
}
