import { existsSync, rmSync } from "node:fs";
import { writeWhole } from "./record.js";

/**
 * Marks of work that was begun, so that the next run finishes it. They are in /run, as a boot loads every file anyway.
 * A mark is set before the first change, and cleared once the change has taken effect.
 */
type Work = "service" | "caddy" | "nginx";

const markOf = (work: Work) => `/run/inkhook-setup/${work}`;

export const isPending = (work: Work): boolean => existsSync(markOf(work));
export const markPending = (work: Work): void => writeWhole(markOf(work), "");
export const markDone = (work: Work): void => rmSync(markOf(work), { force: true });
