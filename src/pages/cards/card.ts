import type { Drawing } from "../../content/diagrams/diagram.js";
import { fingerprint } from "../../support/hash.js";

/** Increase this when the same text would be drawn differently, so that every card gets a new address. */
const DESIGN_VERSION = 1;

/** Everything that a social card is drawn from. */
export interface Card {
  title: string;
  siteName: string;
  /** In the entry's language, or empty. */
  date: string;
  /** These two replace a name or a date that the fonts cannot display. */
  host: string;
  isoDate: string;
  language: string;
  direction: "ltr" | "rtl";
}

/** A diagram's PNG is drawn, stored and erased in the same way as a social card. */
export type CardContent = Card | { drawing: Drawing };

export const cardKey = (card: CardContent): string => fingerprint(JSON.stringify([DESIGN_VERSION, card]));
