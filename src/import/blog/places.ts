import { hash } from "node:crypto";
import { isReservedPath, listRouteAt, looseKey } from "../../content/routes.js";
import { slugify } from "../../content/slug.js";
import { readablePath } from "../../support/urls.js";
import { detached } from "../text.js";
import type { OldEntry } from "./model.js";

const MAX_NAME_LENGTH = 60;

/** Makes a file name that is short enough for any file system and has no dot, which would mark a translation. */
const nameFor = (text: string) => [...slugify(text)].slice(0, MAX_NAME_LENGTH).join("").replace(/-$/, "") || "untitled";

function stemOf({ kind, slug, path, date, hiddenAs }: OldEntry): string {
  if (kind === "post") return `${hiddenAs ? "drafts" : "posts"}/${date ? `${date.slice(0, 10)}-` : ""}${nameFor(slug)}`;
  const parents = (path ?? "").split("/").filter(Boolean).slice(0, -1).slice(-8).map(nameFor);
  // Inkhook would treat a folder with this name as drafts.
  const folders = parents.map((name) => name.replace(/^drafts?$/, "$&-page"));
  return [...(hiddenAs ? ["drafts"] : []), "pages", ...folders, nameFor(slug).replace(/^index$/, "index-page")].join(
    "/",
  );
}

/** Gives each entry a unique file, URL and id. Real exports contain duplicates of all three. */
export function createPlaces() {
  const files = new Set<string>();
  const paths = new Set<string>();
  const guids = new Set<string>();
  const aliases = new Set<string>();
  const seen = new Map<string, string>();
  const lastCopies = new Map<string, number>();
  const claim = (taken: Set<string>, key: string) => !taken.has(key) && taken.add(detached(key));

  /** Tries `first`, and then STEM-2, STEM-3 and so on, each followed by `ending`. */
  function firstFree(first: string, stem: string, ending: string, isFree: (name: string) => unknown): string {
    if (isFree(first)) return first;
    let number = (lastCopies.get(first) ?? 1) + 1;
    while (!isFree(`${stem}-${number}${ending}`)) number += 1;
    lastCopies.set(detached(first), number);
    return `${stem}-${number}${ending}`;
  }

  /** Returns the entry's file, and changes any value that is taken. Returns undefined for a duplicate entry. */
  return function place(entry: OldEntry): string | undefined {
    const key = `${entry.id} ${entry.path ?? entry.slug}`;
    const earlier = seen.get(key);
    const print = hash("sha1", `${entry.hiddenAs} ${entry.title} ${entry.html}`, "base64");
    if (earlier === print) return undefined;
    if (earlier) entry.hiddenAs ??= "another version of an entry";
    else seen.set(detached(key), print);

    const { path } = entry;
    const isReserved = (one: string) => isReservedPath(one) || listRouteAt(one) === "/search/";
    if (path && entry.kind === "post" && listRouteAt(path) && !isReserved(path)) {
      entry.kind = "page";
      entry.unconverted.add(`a post at ${path}, where Inkhook has a list; it is now the page above that list`);
    }
    if (path && (!entry.hiddenAs || isReserved(path))) {
      const stem =
        isReservedPath(path) && path.split("/").length > 3
          ? `/${nameFor(path)}`
          : path.replace(/^\/$/, "/home").replace(/(?:\/|\.html?)$/, "");
      entry.path = firstFree(path, stem, "/", (one) => !isReserved(one) && claim(paths, looseKey(one)));
      if (entry.path !== path)
        entry.unconverted.add(
          `the address ${readablePath(path)}, which ${isReserved(path) ? "Inkhook reserves" : "another entry uses"}; this one is at ${readablePath(entry.path)}`,
        );
    }
    if (!entry.hiddenAs) {
      if (entry.guid && !claim(guids, entry.guid)) entry.guid = undefined;
      entry.aliases = entry.aliases.filter((alias) => claim(aliases, alias));
    }
    const stem = stemOf(entry);
    return firstFree(`${stem}.md`, stem, ".md", (one) => claim(files, one));
  };
}
