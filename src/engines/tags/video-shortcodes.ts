import type { Call } from "./calls.js";
import { commonEmbed, embed } from "./markup.js";

/** `peertube URL`, or `peertube HOST ID`. No generator has it built in, so themes name its arguments in several ways. */
function peertube({ positional, named }: Pick<Call, "positional" | "named">): string | undefined {
  const firstOf = (...keys: string[]) => keys.map((key) => named.get(key)).find(Boolean);
  const place = firstOf("url", "src", "host", "instance", "domain") ?? positional[0];
  const id = firstOf("id", "video") ?? positional[1];
  if (!place || (!id && !/^https?:\/\//.test(place))) return undefined;
  const address = /^https?:\/\//.test(place) ? place : `https://${place}`;
  return embed(id ? `${address.replace(/\/$/, "")}/w/${id}` : address, named.get("title"));
}

/** The shortcodes for videos, which every blog has from version 0.3 on unless it defines them itself. */
export function videoShortcode(call: Pick<Call, "name" | "positional" | "named">): string | undefined {
  if (call.name === "peertube") return peertube(call);
  return call.name === "youtube" || call.name === "vimeo" ? commonEmbed(call) : undefined;
}
