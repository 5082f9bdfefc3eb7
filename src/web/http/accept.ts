import type { IncomingMessage } from "node:http";

export const asksForActivities = ({ headers: { accept } }: IncomingMessage): boolean =>
  accept !== undefined && /application\/(?:activity|ld)\+json/.test(accept);
