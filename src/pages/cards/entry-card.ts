import { identityIn } from "../../content/settings/site-identity.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { shorten } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { directionIn, labelOf } from "../entries/view.js";
import type { Route } from "../route.js";
import { formatDate } from "../theme/dates.js";
import { type Card, cardKey } from "./card.js";

/** This is more than fits at the smallest font size. */
const MAX_CHARACTERS = 400;

function cardOf(edition: Edition, entry: CatalogEntry): Card | undefined {
  const { settings } = edition;
  if (entry.image !== null || settings.image) return undefined;
  const language = entry.lang ?? entry.language ?? settings.language;
  const isoDate = entry.date?.iso.slice(0, 10) ?? "";
  return {
    title: shorten(labelOf(entry), MAX_CHARACTERS),
    siteName: shorten(identityIn(settings, entry.language).title, MAX_CHARACTERS),
    date: formatDate(language, isoDate),
    host: new URL(edition.origin).hostname,
    isoDate,
    language,
    direction: entry.dir === "ltr" || entry.dir === "rtl" ? entry.dir : directionIn(edition, language),
  };
}

const pathOf = (entry: CatalogEntry, card: Card) => `/-/card/${entry.identity}/${cardKey(card)}.png`;

/** Returns null if the entry or the site has a picture of its own. */
function cardPath(edition: Edition, entry: CatalogEntry): string | null {
  const card = cardOf(edition, entry);
  return card ? pathOf(entry, card) : null;
}

export function cardUrl(edition: Edition, entry: CatalogEntry): string | null {
  const path = cardPath(edition, entry);
  return path && edition.absolute(path);
}

/** The path only names an entry that this edition shows, so a request cannot have any other text drawn. */
export const cardRoute: Route = {
  // Drawing has a rate limit of its own.
  cost: "none",
  paths: (edition) => edition.catalog.all().flatMap((entry) => cardPath(edition, entry) ?? []),
  find({ edition, path }) {
    const entry = path.startsWith("/-/card/") && edition.catalog.entryWithIdentity(path.split("/").at(-2) ?? "");
    const card = entry && cardOf(edition, entry);
    if (!card) return undefined;
    const current = pathOf(entry, card);
    // A link preview that was made before the title changed still asks for the earlier address.
    return () => (path === current ? { is: "card", card } : { is: "redirect", location: edition.href(current) });
  },
};
