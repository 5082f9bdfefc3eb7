import { JOINING } from "../content/scripts.js";
import type { Block } from "../db/blocks.js";
import { NETWORK, type NewReply } from "../db/replies.js";

export type Suspect = Partial<Pick<NewReply, "sender" | "author" | "site" | "url" | "text">>;

const SPACED_LETTER = new RegExp(`(?![${JOINING}])[\\p{L}\\p{N}\\p{M}]`, "u");

export const foldForBlocking = (text: string): string => text.normalize("NFKC").toLowerCase();

/**
 * Matches whole words, so that `x.com` blocks `a.x.com` but not `netflix.com` or `a-x.com`. Chinese has no word
 * boundaries.
 */
function holds(text: string, word: string): boolean {
  const runsOn = (edge = "", next = "") =>
    SPACED_LETTER.test(edge) && (SPACED_LETTER.test(next) || (next === "-" && word.includes(".")));
  for (let at = text.indexOf(word); at !== -1; at = text.indexOf(word, at + 1))
    if (!runsOn(word[0], text[at - 1]) && !runsOn(word.at(-1), text[at + word.length])) return true;
  return false;
}

export function isBlocked(
  blocks: Omit<Block, "id" | "label">[],
  { sender, author, site, url, text }: Suspect,
): boolean {
  const whole = foldForBlocking([sender?.startsWith(NETWORK) ? "" : sender, author, site, url, text].join("\n"));
  return blocks.some(({ kind, value }) => (kind === "sender" ? value === sender : holds(whole, value)));
}
