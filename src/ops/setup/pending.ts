import { existsSync, rmSync } from "node:fs";
import { writeWhole } from "./record.js";

/**
 * Marks unfinished work for the next run. A mark is set before the first change and cleared when the change has taken
 * effect. Marks are in /run, because a reboot loads every file anyway.
 */
type Work = `${string}.service` | "caddy" | "nginx";

const markOf = (work: Work) => `/run/inkhook-setup/${work}`;

export const isPending = (work: Work): boolean => existsSync(markOf(work));
export const markPending = (work: Work): void => writeWhole(markOf(work), "");
export const markDone = (work: Work): void => rmSync(markOf(work), { force: true });
