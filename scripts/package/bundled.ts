/**
 * The packages that the build puts into dist/. The other dependencies are loaded from node_modules, because they are
 * native, or only an uncommon feature needs them.
 */
export const BUNDLED = [
  "commander",
  "express",
  "htmlparser2",
  "image-meta",
  "ipaddr.js",
  "lru-cache",
  "luxon",
  "markdown-it",
  "markdown-it-footnote",
  "nunjucks",
  "pino",
  "simple-git",
  "smol-toml",
  "yaml",
  "zod",
];

/** Those that `lazyPackage` loads. Each also becomes one file in dist/packages/. */
export const BUNDLED_ALONE = ["markdown-it", "nunjucks", "yaml"];
