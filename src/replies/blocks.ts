import type { Block } from "../db/blocks.js";
import type { NewReply } from "../db/replies.js";

export type Suspect = Partial<Pick<NewReply, "sender" | "author" | "site" | "url" | "text">>;

export const foldForBlocking = (text: string): string => text.normalize("NFKC").toLowerCase();

/** As a whole word, so that `x.com` does not stop `netflix.com`, though it stops `a.x.com`. */
function holds(text: string, word: string): boolean {
  for (let at = text.indexOf(word); at !== -1; at = text.indexOf(word, at + 1))
    if (!/[\w-]/.test(`${text[at - 1] ?? ""}${text[at + word.length] ?? ""}`)) return true;
  return false;
}

export function isBlocked(
  blocks: Omit<Block, "id" | "label">[],
  { sender, author, site, url, text }: Suspect,
): boolean {
  const whole = foldForBlocking([sender, author, site, url, text].join("\n"));
  return blocks.some(({ kind, value }) => (kind === "sender" ? value === sender : holds(whole, value)));
}
