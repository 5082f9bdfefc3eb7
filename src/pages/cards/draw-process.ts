import { messageOf } from "../../support/errors.js";
import { loadSharp } from "../files/sharp.js";
import type { Card } from "./card.js";
import { layOutCard } from "./layout.js";

export type Drawing = { png: Buffer } | { failure: string };

async function draw(card: Card): Promise<Drawing> {
  try {
    const [svg, sharp] = await Promise.all([layOutCard(card), loadSharp()]);
    return { png: await sharp(Buffer.from(svg)).removeAlpha().png().toBuffer() };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

// The callback takes the error of a parent that has gone, and this process then ends by itself.
process.on("message", async (card: Card) => process.send?.(await draw(card), () => {}));
