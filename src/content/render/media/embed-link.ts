import { escapeHtml, shorten } from "../../../support/text.js";

/** The text of a link to another site that has no title. */
export const shortAddress = (url: string): string => shorten(url.replace(/^https?:\/\/(?:www\.)?/, ""), 80);

/** A paragraph that links to something on another site. Its class keeps it out of the summary. */
export const embedLink = (url: string, title?: string): string =>
  `<p class="embed"><a href="${escapeHtml(url)}">${escapeHtml(title || shortAddress(url))}</a></p>`;
