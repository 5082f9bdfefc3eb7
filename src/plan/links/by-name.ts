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
  for (const name of [written, `${written}.md`, `${written}.markdown`]) {
    const wanted = posix.join(isRelative ? folder : ".", name.toLowerCase());
    const rankOf = (path: string) =>
      [
        path === wanted || path === root.toLowerCase() + wanted,
        path === `${folder}/${wanted}`,
        path.startsWith(`${folder}/`),
        true,
      ].indexOf(true);
    const [best] = lookup
      .pathsNamed(name)
      .filter((path) => path.toLowerCase() === wanted || (!isRelative && path.toLowerCase().endsWith(`/${wanted}`)))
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
  const written = decodePath(/#([^#]*)$/.exec(url)?.[1] ?? "").normalize();
  if (written === "") return "";
  const { anchors, title } = lookup.infoOf(target) ?? {};
  if (!anchors)
    return written
      .toLowerCase()
      .replace(/[^\p{L}\p{N} ^_-]/gu, "")
      .replaceAll(" ", "-");
  const exact = [written, written.toLowerCase().replaceAll(" ", "-")].find((id) => anchors.includes(id));
  const id = exact ?? anchors.find((anchor) => lettersOf(anchor) === lettersOf(written));
  return id ?? (lettersOf(title ?? "") === lettersOf(written) ? "" : undefined);
}
