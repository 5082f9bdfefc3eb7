import { fillMarkers, marker } from "../../content/render/markers.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { urlFor } from "../entries/body.js";
import { withNotes } from "../entries/notes.js";
import { portablePicture } from "../entries/portable-picture.js";
import { bodyOf, entryView, labelOf } from "../entries/view.js";
import { renderTemplate } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";
import { mailHtml } from "./body.js";
import { mailText } from "./text.js";

export interface Message {
  subject: string;
  html: string;
  text: string;
}

/** A placeholder for each subscriber's token, so that a post is rendered once. */
const ANY_TOKEN = "0".repeat(32);

/** Gmail clips a mail at about 100 KB as it is encoded. This leaves room for the encoding and the template. */
const MAX_UNCLIPPED = 80_000;

export const tokenUrl = (edition: Edition, action: "confirm" | "unsubscribe", token: string): string =>
  `${edition.absolute(`/-/${action}`)}?token=${token}`;

function render(edition: Edition, name: string, subject: string, context: object, language?: string): Message {
  const [html = "", text = ""] = [name, `${name}-text`].map((one) =>
    renderTemplate(edition, `mail/${one}.njk`, { subject, ...context }, language),
  );
  return { subject, html, text };
}

/** Embedded pictures do not count, because they are sent as attachments. */
const sizeOf = (html: string) => Buffer.byteLength(html.replace(/ src="data:[^"]*"/g, ""));

/** Code loses its colours if they would get the mail clipped. */
function bodyInMail(edition: Edition, own: CatalogEntry): string {
  const { entry, html: stored } = withNotes(edition, own, edition.catalog.html(own.document));
  const withPicturesAsWritten = fillMarkers(stored, (slot, value) => {
    if (slot === "src") return escapeHtml(value);
    return slot === "picture" || slot === "sized" ? "" : marker(slot, value);
  });
  const html = bodyOf(edition, entry, "feed", withPicturesAsWritten);
  const pictureAt = (src: string) => portablePicture(edition, entry, src);
  const convert = (hasColours: boolean) => mailHtml(html, { pictureAt, url: edition.absolute(entry.url), hasColours });
  const coloured = convert(true);
  return sizeOf(coloured) <= MAX_UNCLIPPED ? coloured : convert(false);
}

export function postMessage(edition: Edition, entry: CatalogEntry, token: string): Message {
  const { subject, html, text } = edition.remember(`mail ${entry.identity}`, () => {
    const body = bodyInMail(edition, entry);
    const plain = mailText(body);
    const view = entryView(edition, entry, "page");
    const hasCover = entry.image !== null && view.cover && !view.cover.in_body;
    const context = {
      entry: view,
      url: edition.absolute(entry.url),
      cover: (hasCover && portablePicture(edition, entry, entry.image ?? "")?.url) || null,
      audio: entry.episode && urlFor(edition, entry, entry.episode.audio, "feed"),
      html: safe(body),
      text: plain,
      may_be_clipped: sizeOf(body) + Buffer.byteLength(plain) > MAX_UNCLIPPED,
      unsubscribe_url: tokenUrl(edition, "unsubscribe", ANY_TOKEN),
    };
    return render(edition, "post", labelOf(entry), context, entry.language);
  });
  const own = (part: string) => part.replaceAll(`token=${ANY_TOKEN}`, `token=${token}`);
  return { subject, html: own(html), text: own(text) };
}

/** This mail contains nothing that the requester typed, so strangers cannot use it to send their own text. */
export const confirmMessage = (edition: Edition, token: string): Message =>
  render(edition, "confirm", `${wordsOf(edition).newsletter_confirm}: ${edition.settings.title}`, {
    confirm_url: tokenUrl(edition, "confirm", token),
  });
