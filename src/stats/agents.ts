import { botFilter } from "../pages/crawlers/bots.js";
import { lazyPackage, once } from "../support/lazy.js";

export interface Agent {
  isBrowser: boolean;
  /** Feed readers and podcast apps are programs too, so feed statistics exclude only crawlers. */
  isCrawler: boolean;
  aggregator?: { name: string; subscribers: number };
}

const SMALL_BROWSERS = /^(?:Dillo|NetSurf|URL\/Emacs|edbrowse|chawan)\b/i;
const CRAWLER = /bot\b|crawl|spider|slurp|archiver|validator|monitor|uptime|externalhit|^Inkhook\/|^iTMS/i;
const bots = lazyPackage<typeof import("isbot")>("isbot");
const isForModels = once(() => botFilter({ block: ["ai"], allow: [] }));
const MAX_REMEMBERED = 2000;
const known = new Map<string, Agent>();

function read(text: string): Agent {
  const subscribers = /\b(\d{1,7}) (?:subscriber|reader)s?\b/i.exec(text)?.[1];
  // Many agents start like a browser, and give their name after "compatible".
  const name = /(?:^Mozilla.*?compatible; ?|^)([a-z][\w.-]{0,39})/i.exec(text)?.[1] ?? "unnamed";
  const feedId = /feed-?id[=:] ?(\w{1,24})/i.exec(text)?.[1];
  return {
    isBrowser: text !== "" && (SMALL_BROWSERS.test(text) || !bots().isbot(text)),
    isCrawler: text === "" || CRAWLER.test(text) || isForModels()(text),
    ...(subscribers && { aggregator: { name: feedId ? `${name} ${feedId}` : name, subscribers: Number(subscribers) } }),
  };
}

export function agentOf(userAgent: string): Agent {
  const remembered = known.get(userAgent);
  if (remembered) return remembered;
  const agent = read(userAgent.slice(0, 400));
  if (known.size >= MAX_REMEMBERED) known.clear();
  if (userAgent.length <= 400) known.set(userAgent, agent);
  return agent;
}
