import type { Words } from "../content/settings/words.js";
import type { Edition } from "./edition.js";
import { renderPage } from "./theme/render-page.js";
import { wordsOf } from "./theme/words.js";

export interface NewsletterContext {
  message?: keyof Words;
  address?: string;
  hasForm?: boolean;
  /** The button on the page that a link in a mail opens. */
  button?: { action: string; label: keyof Words };
}

export function newsletterPage(edition: Edition, { message, address, hasForm, button }: NewsletterContext): string {
  const words = wordsOf(edition);
  const context = {
    address,
    has_form: hasForm,
    message: message && words[message],
    button: button && { ...button, label: words[button.label] },
  };
  return renderPage(edition, "newsletter.njk", { title: words.newsletter, path: null }, context);
}
