import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { bodyOf, imageUrl, urlFor } from "../entries/body.js";
import { entryView, labelOf } from "../entries/view.js";
import { renderTemplate } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";
import { mailHtml, mailText } from "./body.js";

export interface Message {
  subject: string;
  html: string;
  text: string;
}

/** Stands for each subscriber's own, so that a post is rendered once. */
const ANY_TOKEN = "0".repeat(32);

export const tokenUrl = (edition: Edition, action: "confirm" | "unsubscribe", token: string): string =>
  `${edition.absolute(`/-/${action}`)}?token=${token}`;

function render(edition: Edition, name: string, subject: string, context: object, language?: string): Message {
  const [html = "", text = ""] = [name, `${name}-text`].map((one) =>
    renderTemplate(edition, `mail/${one}.njk`, { subject, ...context }, language),
  );
  return { subject, html, text };
}

export function postMessage(edition: Edition, entry: CatalogEntry, token: string): Message {
  const { subject, html, text } = edition.remember(`mail ${entry.identity}`, () => {
    const [body, view] = [mailHtml(bodyOf(edition, entry, "feed")), entryView(edition, entry, "page")];
    const context = {
      entry: view,
      url: edition.absolute(entry.url),
      cover: view.cover && !view.cover.in_body ? imageUrl(edition, entry) : null,
      audio: entry.episode && urlFor(edition, entry, entry.episode.audio, "feed"),
      html: safe(body),
      text: mailText(body),
      unsubscribe_url: tokenUrl(edition, "unsubscribe", ANY_TOKEN),
    };
    return render(edition, "post", labelOf(entry), context, entry.language);
  });
  const own = (part: string) => part.replaceAll(`token=${ANY_TOKEN}`, `token=${token}`);
  return { subject, html: own(html), text: own(text) };
}

/** It holds nothing that the one who asked has typed, so it cannot carry a stranger's words. */
export const confirmMessage = (edition: Edition, token: string): Message =>
  render(edition, "confirm", `${wordsOf(edition).newsletter_confirm}: ${edition.settings.title}`, {
    confirm_url: tokenUrl(edition, "confirm", token),
  });
