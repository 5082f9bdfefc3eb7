import { asBoolean } from "./fields.js";
import { canonicalKey, type Field, isTable, type Value } from "./front-matter/field.js";
import { type Finding, warning } from "./problems.js";
import type { Settings } from "./settings/schema.js";

/** The setting that enables each channel. The rest is in followers/channels.ts, which only an outbox loads. */
const SWITCHES = {
  fediverse: (settings: Settings) => settings.fediverse,
  newsletter: (settings: Settings) => settings.newsletter,
  webmention: (settings: Settings) => settings.replies?.webmention,
  websub: (settings: Settings) => settings.feed.hub,
};

export type Channel = keyof typeof SWITCHES;
export const CHANNELS = Object.keys(SWITCHES) as Channel[];

export const channelsOf = (settings: Settings): Channel[] => CHANNELS.filter((channel) => SWITCHES[channel](settings));

const isChannel = (name: string): name is Channel => CHANNELS.some((channel) => channel === name);

function wordsIn(value: Value): string[] {
  if (Array.isArray(value)) return value.flatMap(wordsIn);
  if (isTable(value)) return [JSON.stringify(value)];
  return (
    String(value)
      .toLowerCase()
      .match(/[^\s,;[\]"']+/g) ?? []
  );
}

/**
 * Reads `announce`: true, false, or names of channels. Anything else allows no channel, because a value such as
 * "no newsletter" may name the very channel that it excludes. `unknown` is the first word that was not understood.
 */
export function readAnnounce(value: Value | undefined): { channels: Channel[]; unknown?: string } {
  const flag = asBoolean(value ?? true);
  if (flag !== null) return { channels: flag ? [...CHANNELS] : [] };
  const words = wordsIn(value ?? "");
  const unknown = words.find((word) => !isChannel(word));
  return unknown ? { channels: [], unknown } : { channels: CHANNELS.filter((channel) => words.includes(channel)) };
}

export const checkAnnounce = (fields: Field[]): Finding[] =>
  fields.flatMap(({ key, value, line }) => {
    const unknown = canonicalKey(key) === "announce" && readAnnounce(value).unknown;
    if (!unknown) return [];
    const advice = `write true, false, or a list of the channels to use: ${CHANNELS.join(", ")}`;
    return warning(line, `\`announce\` has no channel "${unknown}", so this entry is not announced at all; ${advice}`);
  });
