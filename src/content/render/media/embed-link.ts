import { escapeHtml, shorten } from "../../../support/text.js";

/** The text of a link to another site that has no title. */
export const shortAddress = (url: string): string => url.replace(/^https?:\/\/(?:www\.)?/, "");

/** A paragraph that links to something on another site. Its class keeps it out of the summary. */
export const embedLink = (url: string, title?: string): string =>
  `<p class="embed"><a href="${escapeHtml(url)}">${escapeHtml(title || shorten(shortAddress(url), 80))}</a></p>`;
