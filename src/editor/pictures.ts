import { posix } from "node:path";
import type { FileChange } from "../git/edit.js";
import { encodePath } from "../support/urls.js";
import { SaveError } from "./model.js";
import type { EditParts } from "./parts.js";
import { isBundle } from "./paths.js";
import { UPLOAD_NAME } from "./uploads.js";

export const MEDIA_PATH = "/-/micropub/media/";

const literally = (text: string) => text.replace(/[^\w/-]/g, "\\$&");

/** A bundle keeps its pictures beside its text. Other entries use the engine's folder for them. */
function placeOf(name: string, entryPath: string, { writing }: EditParts): { path: string; url: string } {
  if (isBundle(entryPath, writing)) return { path: posix.join(posix.dirname(entryPath), name), url: name };
  if (!writing.media)
    throw new SaveError(
      "invalid",
      "This blog serves no folder that pictures could go in. Check `exclude` in its settings.",
    );
  const below = `/${name.slice(0, 4)}/${name.slice(5)}`;
  return { path: writing.media.folder + below, url: encodePath(writing.media.url + below) };
}

/** Finds the uploads that a value uses, and gives them the addresses that they will have once they are committed. */
export function createPictureLinker(entryPath: string, parts: EditParts) {
  const { live, uploads, versions, tip } = parts;
  const prefix = `(?:${literally(live.origin)})?(?:${literally(live.base)})?${MEDIA_PATH}`;
  const uploadUrl = new RegExp(`${prefix}(${UPLOAD_NAME.source})`, "g");
  const used = new Map<string, { path: string; url: string }>();

  function linkText(text: string): string {
    return text.replace(uploadUrl, (_, name: string) => {
      const place = placeOf(name, entryPath, parts);
      used.set(name, place);
      return place.url;
    });
  }

  function link<T>(value: T): T {
    if (typeof value === "string") return linkText(value) as T;
    if (Array.isArray(value)) return value.map(link) as T;
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, link(inner)])) as T;
  }

  return {
    link,

    /** Undoes `link`, for a text that goes back to its author unsaved. */
    unlink: (text: string) =>
      [...used].reduce(
        (rest, [name, { url }]) =>
          uploads.find(name) ? rest.replaceAll(url, () => live.href(MEDIA_PATH + name)) : rest,
        text,
      ),

    /** The pictures that the repository does not have yet. `finalPath` is the entry's, if it is being moved. */
    async changes(finalPath = entryPath): Promise<FileChange[]> {
      if (used.size === 0) return [];
      const paths = [...used.values()].map(({ path }) => path);
      const present = (await versions.filesAt(tip, paths)).map(({ path }) => path.normalize());
      return [...used].flatMap(([name, { path }]) => {
        if (present.includes(path)) return [];
        const source = uploads.find(name);
        if (source) return { path: placeOf(name, finalPath, parts).path, source };
        throw new SaveError(
          "invalid",
          `The picture ${name} is no longer on the server. Remove its link, and add it again.`,
        );
      });
    },
  };
}
