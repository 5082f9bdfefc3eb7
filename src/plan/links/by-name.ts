import { posix } from "node:path";
import type { EntrySummary } from "../../db/live-entries.js";
import { compareText } from "../../support/text.js";
import { decodePath, splitSuffix } from "../../support/urls.js";
import type { Lookup } from "../lookup.js";

export interface Vault {
  root: string;
  lookup: Lookup;
}

/**
 * Finds a file as Obsidian does, whatever the case of its name: by its path from the note or from the vault's top, or
 * else by the end of its path. Of several, one in the note's own folder comes first, and then the shortest.
 */
export function findByName(url: string, fromPath: string, { root, lookup }: Vault): string | undefined {
  const written = decodePath(splitSuffix(url)[0]).normalize();
  if (written === "") return fromPath;
  const folder = posix.dirname(fromPath).toLowerCase();
  const isRelative = /^\.\.?\//.test(written);
  const names = [written, `${written}.md`, `${written}.markdown`];
  // Quartz also finds a file by its slug, which has hyphens for spaces.
  const spellings = [(path: string) => path.toLowerCase(), (path: string) => path.toLowerCase().replaceAll(" ", "-")];
  for (const [spell, name] of spellings.flatMap((one) => names.map((other) => [one, other] as const))) {
    const wanted = spell(posix.join(isRelative ? folder : ".", name));
    const rankOf = (path: string) =>
      [
        path === wanted || path === root.toLowerCase() + wanted,
        path === `${folder}/${wanted}`,
        path.startsWith(`${folder}/`),
        true,
      ].indexOf(true);
    const [best] = lookup
      .pathsNamed(name)
      .filter((path) => spell(path) === wanted || (!isRelative && spell(path).endsWith(`/${wanted}`)))
      .sort((a, b) => rankOf(a.toLowerCase()) - rankOf(b.toLowerCase()) || a.length - b.length || compareText(a, b));
    if (best) return best;
  }
  return undefined;
}

const lettersOf = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}^]/gu, "");

/**
 * A link names a heading by its text. Returns its id, or "" for the whole note, which is also what the heading that
 * became the title means. Undefined if the note has no such heading or block.
 */
export function idFor(url: string, target: EntrySummary, { lookup }: Vault): string | undefined {
  const parts = decodePath(/#(.*)/s.exec(url)?.[1] ?? "")
    .split("#")
    .filter(Boolean);
  const last = parts.at(-1);
  if (last === undefined) return "";
  const { anchors, title } = lookup.infoOf(target) ?? {};
  if (!anchors)
    return last
      .toLowerCase()
      .replace(/[^\p{L}\p{N} ^_-]/gu, "")
      .replaceAll(" ", "-");

  // Each heading of a path is looked for after the one before it. A repeated heading's id ends in a number.
  let at = -1;
  for (const part of parts) {
    const letters = lettersOf(part) || "section";
    const tests = [
      (id: string) => id === part || id === part.toLowerCase().replaceAll(" ", "-"),
      (id: string) => lettersOf(id) === letters,
      (id: string) => at !== -1 && lettersOf(id.replace(/-\d+$/, "")) === letters,
    ];
    const found = tests
      .map((test) => anchors.findIndex((id, index) => index > at && test(id)))
      .find((index) => index !== -1);
    if (found === undefined && lettersOf(title ?? "") !== letters) return undefined;
    at = found ?? at;
  }
  return anchors[at] ?? "";
}
