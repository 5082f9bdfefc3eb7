import { hash, randomBytes } from "node:crypto";
import type { Paste } from "../db/pastes.js";
import { MINUTE } from "../support/durations.js";
import { isRecording } from "./content-type.js";

/**
 * A browser may ask for a one-shot paste more than once: a double click drops the first response, and a player fetches
 * a recording in parts. So each copy of the button has a random token, and the first token to be posted owns the paste.
 */
export const newToken = (): string => randomBytes(16).toString("hex");

export const isToken = (value: unknown): value is string => typeof value === "string" && /^[0-9a-f]{32}$/.test(value);

/** Lets a player fetch the paste with GET. The token cannot, because it appears in the browser's address bar. */
export const ticketOf = (token: string): string => hash("sha256", token);

/** What the database stores, which cannot be turned back into a ticket. */
export const claimOf = (name: string, ticket: string): string => hash("sha256", `${name}/${ticket}`);

export const graceOf = ({ contentType }: Paste): number => (isRecording(contentType) ? 180 * MINUTE : MINUTE);
