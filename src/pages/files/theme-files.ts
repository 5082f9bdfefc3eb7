import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { once } from "../../support/lazy.js";
import { mime } from "../../support/mime.js";
import { packaged } from "../../support/paths.js";
import type { SiteResponse } from "../response.js";

export interface ThemeFile {
  hash: string;
  respond(immutable: boolean): SiteResponse;
}

/** These are under `/-/`, which a blog's own files cannot use. */
export const MATH_STYLES = "/-/math/math.css";

const hashOf = (body: string | Buffer) => createHash("sha1").update(body).digest("hex");

/** This is enough for our own stylesheets, whose strings contain none of these characters. */
const minify = (css: string) =>
  css
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([{};,]) ?|(:) /g, "$1$2")
    .replaceAll(";}", "}");

function textFile(...parts: string[]): ThemeFile {
  const path = packaged("public", ...parts);
  const text = readFileSync(path, "utf8");
  const body = path.endsWith(".css") ? minify(text) : text;
  const type = mime().contentType(parts.at(-1) ?? "") || "text/plain";
  return { hash: hashOf(body), respond: (immutable) => ({ is: "body", status: 200, type, body, immutable }) };
}

/**
 * The stylesheet names a font without a fingerprint, so only a font with a version in its name is cached permanently.
 */
function fontFile(path: string, isVersioned: boolean): ThemeFile {
  const body = readFileSync(path);
  return {
    hash: hashOf(body),
    respond: () => ({ is: "body", status: 200, type: "font/woff2", body, immutable: isVersioned }),
  };
}

/** The files that every site serves, by URL. */
export const themeFiles = once(() => {
  const files = readdirSync(packaged("public"), { withFileTypes: true }).filter((file) => file.isFile());
  return new Map(files.map(({ name }) => [`/${name}`, textFile(name)]));
});

export const REPLY_STYLES = { path: "/-/replies/replies.css", file: once(() => textFile("replies", "replies.css")) };

/** The files for pages with diagrams, line numbers or copy buttons. */
export const CODE_FILES = new Map(
  ["diagrams.css", "code.css", "copy.js"].map((name) => [`/-/code/${name}`, once(() => textFile("code", name))]),
);
export const MEDIA_STYLES = { path: "/-/media/media.css", file: once(() => textFile("media", "media.css")) };

/** The files for pages with maths, each read when it is first asked for. */
export const MATH_FILES = new Map<string, () => ThemeFile>([
  [MATH_STYLES, once(() => textFile("math", "math.css"))],
  ["/-/math/OFL.txt", once(() => textFile("math", "OFL.txt"))],
  [
    "/-/math/stix-two-math-2.12.woff2",
    once(() => fontFile(packaged("public", "math", "stix-two-math-2.12.woff2"), true)),
  ],
  [
    "/-/math/temml.woff2",
    once(() => fontFile(createRequire(import.meta.url).resolve("temml/dist/Temml.woff2"), false)),
  ],
]);
