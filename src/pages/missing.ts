import type { Edition } from "./edition.js";
import { entryView } from "./entries/view.js";
import { htmlResponse, type TextResponse } from "./response.js";
import { renderPage } from "./theme/render-page.js";
import { wordsOf } from "./theme/words.js";
import { homeOf } from "./translations.js";

const RECENT_POSTS = 5;

/** The error page, in the language that the path is under. */
export function missingPage(edition: Edition, status: 404 | 410, path = "/"): TextResponse {
  const { language, path: home } = homeOf(edition, path);
  return edition.remember(`missing ${status} ${home}`, () => {
    const words = wordsOf(edition, language);
    const recent = edition.catalog.list({ isOnHome: true, home, limit: RECENT_POSTS });
    const page = { title: status === 410 ? words.gone : words.not_found, path: null, language, home };
    const context = { status, entries: recent.map((entry) => entryView(edition, entry)) };
    return htmlResponse(renderPage(edition, "404.njk", page, context), status);
  });
}
