import { randomBytes } from "node:crypto";
import type { Entry } from "./entry.js";

type Shareable = Pick<Entry, "draft" | "opensAt" | "isShared">;

/** The token, and the rest of the path. */
export const SHARED_PATH = /^\/-\/draft\/([0-9a-f]{32})(\/.*)?$/s;

export const sharedPath = (token: string): string => `/-/draft/${token}/`;

const isHidden = ({ draft, opensAt }: Shareable) => draft || opensAt > Date.now();

/** Whether only its secret address shows it. */
export const isSharedDraft = (entry: Shareable): boolean => isHidden(entry) && Boolean(entry.isShared);

/**
 * A public entry keeps its token, so that the address redirects. Each later sharing gets a new one, because the old
 * address was given out for another text. `live` is the entry as it was last published.
 */
export function nextShareToken(
  entry: Shareable,
  recorded: string | null,
  live: () => Shareable | undefined,
): string | null {
  if (!isHidden(entry)) return recorded;
  if (!entry.isShared) return null;
  return recorded && isHidden(live() ?? entry) ? recorded : randomBytes(16).toString("hex");
}
