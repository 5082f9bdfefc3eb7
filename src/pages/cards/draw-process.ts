import { parentPort } from "node:worker_threads";
import type { Card } from "./card.js";
import { layOutCard } from "./layout.js";

parentPort?.on("message", async (card: Card) => parentPort?.postMessage(await layOutCard(card)));
