import type { Reference } from "../../content/document.js";
import type { Entry } from "../../content/entry.js";
import { MAX_EMBED_DEPTH, MAX_EMBEDDED_WORDS, MAX_EMBEDS } from "../../content/limits.js";
import { isEmbed } from "../../content/obsidian/targets.js";
import { error, type Finding } from "../../content/problems.js";
import { findByName, idFor, type Vault } from "./by-name.js";

const FIX = "link to one of them instead, by removing its `!`";

/** Follows an entry's embeds, and those in what they show, until they loop or pass a limit. */
export function checkEmbeds(entry: Entry, references: Reference[], vault: Vault): Finding[] {
  const { lookup } = vault;
  let count = 0;
  let words = 0;

  /** `trail` has the parts that are being shown, each as its path and its id. */
  function faultIn(url: string, fromPath: string, trail: string[]): string | undefined {
    const [target] = lookup.entries("path", findByName(url, fromPath, vault) ?? "");
    const id = target && !target.draft ? idFor(url, target, vault) : undefined;
    if (!target || id === undefined) return undefined;
    const part = id ? `${target.path}#${id}` : target.path;
    const { embeds = [], words: length = 0 } = lookup.infoOf(target) ?? {};
    count += 1;
    words += id ? 0 : length;
    if (trail.includes(part)) return `these notes embed each other without end: ${[...trail, part].join(", ")}; ${FIX}`;
    if (trail.length > MAX_EMBED_DEPTH) return `its embeds are nested over ${MAX_EMBED_DEPTH} deep; ${FIX}`;
    if (count > MAX_EMBEDS || words > MAX_EMBEDDED_WORDS)
      return `with all that they embed, its embeds are over the limit of ${MAX_EMBEDS} notes or ${MAX_EMBEDDED_WORDS} words; ${FIX}`;
    for (const inner of embeds.filter(({ within }) => !id || within.includes(id))) {
      const fault = faultIn(inner.url, target.path, [...trail, part]);
      if (fault) return fault;
    }
    return undefined;
  }

  const lines = new Map(references.filter(({ url }) => isEmbed(url)).map(({ url, line }) => [url, line]));
  const [own] = lines.size > 0 && !entry.draft ? lookup.entries("path", entry.path) : [];
  for (const { url } of (own && lookup.infoOf(own)?.embeds) || []) {
    const fault = faultIn(url, entry.path, [entry.path]);
    if (fault) return [error(lines.get(url) ?? 1, fault)];
  }
  return [];
}
