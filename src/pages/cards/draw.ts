import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packaged } from "../../support/paths.js";
import { loadSharp } from "../files/sharp.js";
import type { Card } from "./card.js";

const IDLE_MS = 5000;

/**
 * Draws cards as PNG, for a caller that asks for one at a time. WebAssembly never gives memory back, so the text is
 * set on a thread that ends when it is idle.
 */
export function createCardDrawer(): (card: Card) => Promise<Buffer> {
  let thread: Worker | undefined;
  let idleTimer: NodeJS.Timeout | undefined;

  function stopThread(): void {
    void thread?.terminate();
    thread = undefined;
  }

  async function layOut(card: Card): Promise<string> {
    clearTimeout(idleTimer);
    thread ??= new Worker(packaged("dist", "pages", "cards", "layout-thread.js"), {
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    thread.ref();
    thread.postMessage(card);
    try {
      const [svg] = (await once(thread, "message")) as [string];
      thread.unref();
      idleTimer = setTimeout(stopThread, IDLE_MS).unref();
      return svg;
    } catch (error) {
      stopThread();
      throw error;
    }
  }

  return async (card) => {
    const [svg, sharp] = await Promise.all([layOut(card), loadSharp()]);
    return sharp(Buffer.from(svg)).removeAlpha().png().toBuffer();
  };
}
