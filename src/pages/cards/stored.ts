import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { CARDS } from "../files/cache-folder.js";
import { type CardContent, cardKey } from "./card.js";

export const MAX_CARDS = 1000;

export const cardFile = (cache: string, card: CardContent) => join(cache, CARDS, `${cardKey(card)}.png`);

/** Each new title leaves an old card behind. A full folder loses its older half, so this rarely has work to do. */
export async function makeRoomForCard(cache: string): Promise<void> {
  const folder = join(cache, CARDS);
  const names = await readdir(folder).catch(() => []);
  if (names.length < MAX_CARDS) return;
  const files = await Promise.all(
    names.map(async (name) => ({ name, time: (await stat(join(folder, name)).catch(() => null))?.mtimeMs ?? 0 })),
  );
  for (const { name } of files.sort((a, b) => b.time - a.time).slice(MAX_CARDS / 2))
    await rm(join(folder, name), { force: true });
}

export const eraseCards = (cache: string) => rm(join(cache, CARDS), { recursive: true, force: true });
