import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { contentType } from "mime-types";
import { copiesOf } from "../../content/picture-sizes.js";
import { once } from "../../support/lazy.js";
import { packaged } from "../../support/paths.js";
import type { Edition } from "../edition.js";
import type { Found, Reply } from "../reply.js";

const STAMP_LENGTH = 10;
const STAMPED = /^(.+)\.([0-9a-f]{10})(\.\w+)$/;

/** The theme's own files, all of them text. */
export const themeFiles = once(() => {
  const files = readdirSync(packaged("public")).map((name) => {
    const body = readFileSync(packaged("public", name), "utf8");
    const hash = createHash("sha1").update(body).digest("hex");
    return [`/${name}`, { body, hash, type: contentType(name) || "text/plain" }] as const;
  });
  return new Map<string, (typeof files)[number][1]>(files);
});

function lookUp(edition: Edition, url: string): { hash: string; reply(immutable: boolean): Reply } | undefined {
  const file = edition.catalog.fileAt(url);
  const ours = themeFiles().get(url);
  // Another generator's static/style.css was written for another theme's markup.
  if (file && !(url === "/style.css" && !file.path.startsWith("public/"))) {
    return { hash: file.hash, reply: (immutable) => ({ is: "file", file, immutable }) };
  }
  return (
    ours && {
      hash: ours.hash,
      reply: (immutable) => ({ is: "body", status: 200, type: ours.type, body: ours.body, immutable }),
    }
  );
}

/** A file's path with its content's fingerprint in it, so that browsers may keep it for good. */
export function stampedPath(edition: Edition, name: string): string {
  const url = `/${name.replace(/^\//, "")}`;
  const stamps = stampsOf(edition);
  if (!stamps.has(url)) {
    const stamp = lookUp(edition, url)?.hash.slice(0, STAMP_LENGTH);
    stamps.set(url, stamp ? url.replace(/\.\w+$/, (extension) => `.${stamp}${extension}`) : url);
  }
  return stamps.get(url) ?? url;
}

const stampsOf = (edition: Edition) => edition.remember("stamps", () => new Map<string, string>());

/** Those that pages have asked for so far. */
export const stampedPaths = (edition: Edition): string[] => [...stampsOf(edition).values()];

export function findFile(edition: Edition, path: string): Found | undefined {
  // Pages ask for the theme's files by their fingerprints, which leaves the plain names to another engine's.
  const file = edition.settings.foreign && themeFiles().has(path) ? edition.catalog.fileAt(path) : undefined;
  if (file) return () => ({ is: "file", file, immutable: false });
  const plain = lookUp(edition, path.endsWith("/") ? `${path}index.html` : path);
  if (plain) return () => plain.reply(false);
  // A page cached before the last publish asks for an old fingerprint, and still gets its styles.
  const [, stem, stamp = "", extension] = STAMPED.exec(path) ?? [];
  const stamped = stem ? lookUp(edition, stem + extension) : undefined;
  return stamped && (() => stamped.reply(stamped.hash.startsWith(stamp)));
}

export function findPicture(edition: Edition, path: string): Found | undefined {
  const [, hash = "", digits, format] = /^\/-\/img\/([0-9a-f]+)-([1-9]\d*)\.(webp|jpg)$/.exec(path) ?? [];
  const file = hash ? edition.catalog.pictureWithHash(hash) : undefined;
  if (!file) return undefined;
  const size = Number(digits);
  const isOffered =
    format === "jpg" ? size === 1600 : copiesOf({ hash, width: file.width ?? 0 }).some((copy) => copy.size === size);
  return isOffered ? () => ({ is: "picture", file, size, format: format === "jpg" ? "jpg" : "webp" }) : undefined;
}
