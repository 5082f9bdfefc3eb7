import { posix } from "node:path";
import type { Reference } from "../../content/document.js";
import type { Entry } from "../../content/entry.js";
import { decodePath, encodePath, splitSuffix, withoutBase } from "../../support/urls.js";
import { resolve, type Target } from "./resolve.js";

type Around = Parameters<typeof resolve>[2];

/**
 * macOS and Windows ignore the case of a file's name, so `pot.png` shows `Pot.PNG` in the author's editor. This finds
 * such a file for a picture or a recording if `mayFind` is set, and otherwise names it for the warning.
 */
export function inOtherCase(
  target: Extract<Target, { is: "route" | "missing" }>,
  { url, use }: Reference,
  from: Entry,
  around: Around,
  mayFind: boolean,
): Target {
  const path = decodePath(withoutBase(splitSuffix(url)[0], around.base)).replaceAll("\\", "/");
  const folder = posix.dirname(from.path);
  const places = path.startsWith("/")
    ? [path, around.root + path.slice(1), path.slice(1)]
    : [posix.join(folder, path), posix.join(from.path.replace(/\.\w+$/, ""), path)];
  const [first, ...others] = new Set(places.flatMap((place) => around.lookup.assetsInAnyCase(place)));
  if (!first) return target;
  // The usual rules still decide whether that file may be served, and where.
  const found = resolve(`./${encodePath(posix.relative(folder, first.file.path))}`, from, around);
  if (found.is !== "asset") return target;
  return mayFind && use !== "link" && others.length === 0 ? found : { ...target, otherCase: first.file.path };
}
