import { post } from "./files.js";

export const VERSIONED = [
  "/",
  "/feed.xml",
  "/archive/",
  "/2020/01/02/p0/",
  "/2020/01/02/p9/",
  "/search?q=body",
  "/version.txt",
];

/** A blog whose settings, template, posts and files all carry one number. */
export function blogAt(version) {
  const mark = `version-${version}-`;
  const posts = Array.from({ length: 10 }, (_, at) => [
    `posts/2020-01-02-p${at}.md`,
    post(`title: Title ${mark}`, `Body ${mark}`),
  ]);
  return {
    ...Object.fromEntries(posts),
    "inkhook.toml": `title = "Site ${mark}"`,
    "views/partials/footer.njk": mark,
    "static/version.txt": mark,
  };
}

export const versionsIn = (text) => [...new Set(text.match(/(?<=version-)\d+(?=-)/g))].map(Number);
