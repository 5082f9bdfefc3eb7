import { posix } from "node:path";
import { pushRemotes } from "../git/remotes.js";
import { sitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { foldersUpFrom, isBlog } from "./blog-folder.js";
import { isSite } from "./site.js";

/** When a command finds no site, this uses the current folder to suggest where the site is. */
export async function siteElsewhere(folder: string, words: string[]): Promise<string | undefined> {
  const command = (root: string) =>
    `inkhook --site ${root.startsWith("~/") ? `~/${shellQuote(root.slice(2))}` : shellQuote(root)} ${words.map(shellQuote).join(" ")}`;
  const remotes = await pushRemotes(folder);
  const overFiles = remotes
    .filter(({ path, isHttp }) => !isHttp && posix.basename(path) === "repo.git")
    .map(({ host, path }) => ({ host, root: posix.dirname(path) }));
  const here = overFiles.find(({ host, root }) => host === null && isSite(sitePaths(root)));
  const overSsh = overFiles.find(({ host }) => host !== null);
  const overHttp = remotes.find(({ path, isHttp }) => isHttp && /\/-\/git(?:\/|$)/.test(path));
  const clone = "this is a clone of a blog, and its site is";
  if (here) return `${clone} ${here.root}; run: ${command(here.root)}`;
  if (overSsh) return `${clone} on ${overSsh.host}; log in there, and run: ${command(overSsh.root)}`;
  if (overHttp) return `${clone} on ${overHttp.host}; log in there, and run: ${command("DIR")}`;

  const folders = foldersUpFrom(folder);
  const around = folders.find((root) => isSite(sitePaths(root)));
  if (around) return `this folder belongs to the site ${around}; run: ${command(around)}`;
  return folders.some(isBlog)
    ? "this is a blog, and this command needs the site that it is pushed to; give that site with --site, or view the blog with `inkhook preview`"
    : undefined;
}
