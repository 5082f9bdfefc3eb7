import { posix } from "node:path";
import { dateInPath } from "../../content/dates.js";
import { contentRoot, isHidden } from "../../content/layout.js";
import { error, FatalProblem, inFile, type Problem, warning } from "../../content/problems.js";
import { SETTINGS_FILE } from "../../content/settings/read.js";
import { openBlogFiles } from "../blog-files.js";
import type { Site } from "../engine.js";
import { ownBlog } from "../inkhook/index.js";
import type { FoundGenerator } from "../open-generator.js";
import { CONFIG_FOLDER } from "./config.js";
import { obsidian } from "./index.js";
import { isNote, readMarks } from "./notes.js";

const OWN_FOLDERS = ["posts", "_posts", "articles", "blog", "pages", "projects", "podcasts", "drafts", "_drafts"];
const OWN_FILE = /^(?:index|about|readme|licen[cs]e|changelog|contributing)\.md$/i;

const AS_VAULT = `engine = "obsidian" in ${SETTINGS_FILE}`;

/** The folder that holds `.obsidian/`. If several vaults are side by side, it is the top folder. */
function folderWithConfig({ snapshot }: Site): string | undefined {
  const folders = new Set<string>();
  for (const path of snapshot.files.keys()) {
    const at = path.indexOf(`${CONFIG_FOLDER}/`);
    const folder = at === -1 ? "." : path.slice(0, at);
    if (/(?:^|\/)$/.test(folder) && !isHidden(folder)) folders.add(folder);
  }
  const [first, ...others] = [...folders].sort((a, b) => a.length - b.length);
  return first === undefined || others.every((folder) => folder.startsWith(first)) ? first : "";
}

/** Many authors keep the folder out of git, and then only this line tells of it. */
async function ignoresConfig({ snapshot, readSmall }: Site): Promise<boolean> {
  const texts = await openBlogFiles(snapshot, "", readSmall, new Map()).read([".gitignore"]);
  return /^(?:\*\*)?\/?\.obsidian\b/m.test(texts.get(".gitignore") ?? "");
}

export const wasVault = ({ earlier }: Site): boolean => earlier?.foreign?.engine === obsidian.name;

/** A published vault keeps its folder, because the addresses and the set of notes depend on it. */
function publishedFolder(site: Site): string | undefined {
  if (!wasVault(site)) return undefined;
  const folder = site.earlier?.foreign?.folder ?? "";
  return !folder || [...site.snapshot.files.keys()].some((path) => path.startsWith(folder)) ? folder : undefined;
}

/** The vault in a repository, whether or not the site is read as one. */
export function locateVault(site: Site): FoundGenerator | undefined {
  const folder = publishedFolder(site) ?? folderWithConfig(site);
  return folder === undefined ? undefined : { generator: obsidian, file: folder + CONFIG_FOLDER, folder };
}

/** Sorts the notes into those that are where Inkhook's layout has its entries, and the loose ones. */
function sortNotes({ snapshot, settings }: Site) {
  const root = contentRoot(snapshot.files.keys());
  const folders = [...OWN_FOLDERS, ...Object.keys(settings.sections ?? {})].map((name) => `${root}${name}/`);
  const notes = [...snapshot.files.keys()].filter((path) => isNote(path) && !isHidden(path));
  const isPlaced = (path: string) => folders.some((folder) => path.startsWith(folder));
  const isOwnFile = (path: string) => OWN_FILE.test(path.startsWith(root) ? path.slice(root.length) : path);
  return {
    root,
    notes,
    placed: notes.filter(isPlaced),
    loose: notes.filter((path) => !isPlaced(path) && !isOwnFile(path)),
  };
}

type Notes = ReturnType<typeof sortNotes>;

/** A folder's name proves nothing. Every note must be in its place, most must look like posts, and none may be marked. */
async function isOwnLayout({ snapshot, readSmall }: Site, { notes, placed, loose }: Notes): Promise<boolean> {
  if (loose.length > 0) return false;
  const marks = await readMarks(openBlogFiles(snapshot, "", readSmall, new Map()), notes);
  const posts = placed.filter((path) => marks.get(path)?.isPostLike || dateInPath(posix.basename(path)));
  return posts.length > placed.length / 2 && [...marks.values()].every(({ publish }) => publish !== "yes");
}

/** A vault may have been copied into the blog. Either engine would then do harm, so the author has to choose. */
function refuseNewLooseNote({ settings, earlier }: Site, { root, loose }: Notes): void {
  const { roleOf } = ownBlog(settings, { root, languages: [] });
  const added = loose.find((path) => roleOf(path).is === "entry" && !earlier?.hadEntry(path));
  if (!added) return;
  const message = `this blog has ${CONFIG_FOLDER}/, so this may be a private note; set ${AS_VAULT} to publish only the notes with \`publish: true\`, or engine = "none" to publish every note as before`;
  throw new FatalProblem(inFile(added, error(1, message)));
}

/** A generator ignores `publish: true`, so with one stray settings file it would publish the notes that lack the mark. */
async function refuseMarkedNotes(site: Site, { generator }: FoundGenerator): Promise<void> {
  const { notes, loose } = sortNotes(site);
  if (generator.name === "quartz" || notes.some((path) => site.earlier?.hadEntry(path))) return;
  const marks = await readMarks(openBlogFiles(site.snapshot, "", site.readSmall, new Map()), notes);
  const unmarked = loose.find((path) => !marks.get(path)?.publish);
  if (!unmarked || !notes.some((path) => marks.get(path)?.publish === "yes")) return;
  const message = `other notes have \`publish: true\`, but ${generator.title} would publish this one too; set ${AS_VAULT} to publish only the marked notes, or engine = "${generator.name}"`;
  throw new FatalProblem(inFile(unmarked, error(1, message)));
}

/**
 * Decides whether a site whose settings name no engine is a vault. A published site keeps its engine.
 * `generator` is the one that has recognised the blog.
 */
export async function recogniseVault(
  site: Site,
  generator: FoundGenerator | undefined,
): Promise<{ vault?: FoundGenerator; notices: Problem[] }> {
  const vault = locateVault(site);
  const isNamed = site.settings.obsidian !== undefined;
  const isIgnored = await ignoresConfig(site);
  if (wasVault(site) && !isNamed && !isIgnored && folderWithConfig(site) === undefined) {
    // Staying a vault is not enough: an export or a new site from this commit would publish every note.
    const message = `this site is published as an Obsidian vault, but ${CONFIG_FOLDER}/ is gone; set ${AS_VAULT} to keep its notes private, or engine = "none" to publish them all`;
    throw new FatalProblem(inFile(SETTINGS_FILE, error(1, message)));
  }
  const file = isNamed ? SETTINGS_FILE : ".gitignore";
  const found = vault ?? (isNamed || isIgnored ? { generator: obsidian, file, folder: "" } : undefined);
  if (!found) return { notices: [] };
  if (generator && !wasVault(site)) return refuseMarkedNotes(site, generator).then(() => ({ notices: [] }));
  const notice = (message: string) => [inFile(found.file, warning(1, message))];

  if (!wasVault(site) && !isNamed) {
    const notes = sortNotes(site);
    const isPublished = notes.notes.some((path) => site.earlier?.hadEntry(path));
    if (isPublished && !vault) return { notices: [] };
    if (isPublished) refuseNewLooseNote(site, notes);
    if (isPublished || (await isOwnLayout(site, notes)))
      return {
        notices: notice(
          `this is read as an ordinary blog and not as a vault, so a note is public unless it is a draft; to publish only the notes with \`publish: true\`, set ${AS_VAULT}, or confirm with engine = "none"`,
        ),
      };
  }
  const notices = notice(
    `this is read as an Obsidian vault, so only the notes with \`publish: true\` are public; confirm with ${AS_VAULT}, or set engine = "none" to publish every note`,
  );
  return { vault: found, notices: isNamed ? [] : notices };
}
