import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { ENGINE_FILE } from "../engines/find.js";
import { pushRemotes } from "../git/remotes.js";
import { orElse, UserError } from "../support/errors.js";
import { sitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { isSite } from "./site.js";

export const holdsSettings = (name: string) => name === SETTINGS_FILE || ENGINE_FILE.test(name);

export function isBlog(folder: string): boolean {
  // This user may be allowed to enter a parent folder but not to list it.
  const names = orElse([], () => readdirSync(folder));
  return (
    existsSync(join(folder, "config", "_default")) ||
    names.some((name) => holdsSettings(name) && name !== "config.json")
  );
}

export const isClone = (folder: string) => existsSync(join(folder, ".git"));

/** The folder and those above it, as far as the top of its clone. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder || isClone(folder) ? [folder] : [folder, ...foldersUpFrom(parent)];
}

function isInkhookItself(folder: string): boolean {
  const name: unknown = orElse("", () => JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).name);
  return name === "inkhook" && existsSync(join(folder, "hooks", "pre-receive"));
}

const isCloneOfSite = async (folder: string) =>
  isClone(folder) && (await pushRemotes(folder)).some(({ path }) => /\/(?:repo\.git|-\/git)$/.test(path));

/** The README clones the blog inside Inkhook's own folder, whose content/ is only the starter blog. */
async function blogInside(program: string, current: string): Promise<string> {
  const clones: string[] = [];
  for (const folder of readdirSync(program).map((name) => join(program, name))) {
    if (await isCloneOfSite(folder)) clones.push(folder);
  }
  const [only] = clones;
  if (only && clones.length === 1) return only;
  const shown = (...parts: string[]) => shellQuote(relative(current, join(...parts)));
  const clone = `git clone ${shown(program, "site", "repo.git")} ${shown(program, "blog")}`;
  const fix = only
    ? `run this in one of ${clones.map((folder) => shown(folder)).join(", ")}`
    : isSite(sitePaths(join(program, "site")))
      ? `run this in your blog's clone, or make one first: ${clone}`
      : `run this in your blog's clone, or make one first with \`npm start\` and then: ${clone}`;
  throw new UserError(`this is Inkhook's own folder, and its content/ is only the starter blog; ${fix}`);
}

/** Finds the root of the blog that contains the current folder. A folder outside any blog is a new blog. */
export async function blogAround(current: string): Promise<string> {
  const folders = foldersUpFrom(current);
  const site = folders.find((folder) => isSite(sitePaths(folder)));
  const top = site && relative(site, current).split("/")[0];
  if (site && (top === "" || top === "tree"))
    throw new UserError(
      `this is a site's own folder, which a push overwrites; run this in a clone: git clone ${shellQuote(sitePaths(site).repo)} blog`,
    );
  const hasPosts = (folder: string) => ["posts", "_posts", "content"].some((name) => existsSync(join(folder, name)));
  const root =
    folders.find((folder) => isBlog(folder) && basename(folder) !== "_default") ??
    folders.find((folder) => isInkhookItself(folder) || (isClone(folder) && hasPosts(folder))) ??
    current;
  const program = [root, ...(basename(root) === "content" ? [dirname(root)] : [])].find(isInkhookItself);
  return program ? blogInside(program, current) : root;
}
