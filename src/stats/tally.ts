import type { IncomingMessage } from "node:http";
import { agentOf } from "./agents.js";
import type { Counted } from "./counted.js";

export interface Tally {
  view: [name: string, count: number][];
  referrer: [name: string, count: number][];
  arrival: [hostAndPage: string, count: number][];
  search: [name: string, count: number][];
  aggregator: [name: string, count: number][];
  /** The clients that fetched a feed or an episode. They are kept only in memory, until midnight. */
  readers: string[];
  listeners: [episode: string, listener: string][];
}

/** The limit, between two writes, on names that a client can invent. */
const MAX_NAMES = 2000;
const HOST = /^(?:https?|android-app):\/\/(?:www\.)?([a-z0-9][a-z0-9.-]{0,80}\.[a-z][a-z0-9-]{1,24})(?=[:/]|$)/i;
/** A query with an email address or a long number may identify the reader. */
const PERSONAL = /@|(?:\d[ ()./-]{0,2}){7}|ink_/;

export function createTally(clientOf: (request: IncomingMessage) => string) {
  const empty = () => ({
    view: new Map<string, number>(),
    referrer: new Map<string, number>(),
    arrival: new Map<string, number>(),
    search: new Map<string, number>(),
    aggregator: new Map<string, number>(),
    readers: new Set<string>(),
    listeners: new Map<string, string>(),
  });
  let seen = empty();

  function add(counts: Map<string, number>, name: string, max = MAX_NAMES): void {
    const count = counts.get(name);
    if (count !== undefined || counts.size < max) counts.set(name, (count ?? 0) + 1);
  }

  function count(request: IncomingMessage, { as, name }: Counted): void {
    const { headers, method } = request;
    if (method !== "GET") return;
    const userAgent = headers["user-agent"] ?? "";
    const { isBrowser, isCrawler, aggregator } = agentOf(userAgent);
    if (as === "view") {
      if (!isBrowser || headers["sec-purpose"] !== undefined) return;
      add(seen.view, name, Number.POSITIVE_INFINITY);
      const host = headers.referer && HOST.exec(headers.referer)?.[1]?.toLowerCase();
      if (!host) return;
      add(seen.referrer, host);
      add(seen.arrival, `${host} ${name}`);
    } else if (as === "search") {
      if (isBrowser && !PERSONAL.test(name)) add(seen.search, name.toLowerCase().replace(/\s+/g, " ").slice(0, 80));
    } else if (as === "feed" && aggregator) {
      const key = `${aggregator.name} ${name}`;
      if (seen.aggregator.size < MAX_NAMES)
        seen.aggregator.set(key, Math.max(aggregator.subscribers, seen.aggregator.get(key) ?? 0));
    } else if (!isCrawler && seen.readers.size + seen.listeners.size < MAX_NAMES) {
      const client = `${clientOf(request)} ${userAgent.slice(0, 200)}`;
      if (as === "feed") seen.readers.add(client);
      // Players ask for two bytes to learn whether ranges work.
      else if (!/^bytes=0-[01]$/.test(headers.range ?? "")) seen.listeners.set(`${name} ${client}`, name);
    }
  }

  return {
    count,
    take(): Tally {
      const { view, referrer, arrival, search, aggregator, readers, listeners } = seen;
      seen = empty();
      return {
        ...{ view: [...view], referrer: [...referrer], search: [...search], aggregator: [...aggregator] },
        arrival: [...arrival],
        readers: [...readers],
        listeners: [...listeners].map(([listener, episode]) => [episode, listener]),
      };
    },
  };
}
