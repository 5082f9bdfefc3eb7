import { posix } from "node:path";
import type { Entry } from "../content/entry.js";
import { formatOf } from "../content/formats.js";
import { isExcluded, isHidden, unreadRole } from "../content/layout.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import type { Snapshot } from "../content/snapshot.js";
import { MARKED_TO_PUBLISH } from "../content/writing-style.js";
import type { LiveEntryStore } from "../db/live-entries.js";
import { compareText } from "../support/text.js";
import type { Linked } from "./link-entries.js";
import type { Layout } from "./read-layout.js";

/** A new blog may have a few pages and notes before its first post, and more drafts. */
const ENOUGH_FILES = 5;
const ENOUGH_DRAFTS = 10;
/** A site with no blog has several pages at its top, such as About and Contact. */
const ENOUGH_TOP_PAGES = 12;
/** Files that come with a theme or a tool, or are made by one. */
const NOT_WRITING =
  /^(?:views|themes?|templates|_?layouts|_includes|archetypes|scaffolds|vendor|public|static|_site|dist|output|build)\/|(?:^|\/)(?:readme|licen[cs]e|changelog|contributing|_index)\b[^/]*$/i;

const CAUSES = {
  undated: () => "have no date, so they are pages; give each post a `date` in its front matter",
  drafts: () => "are drafts; to publish one, remove its draft mark, or move it out of the drafts folder",
  unlisted: () => "are unlisted; remove `unlisted` or `hidden` from their front matter or its defaults",
  inDoubt: () =>
    "are held back, because code that Inkhook cannot run decides whether they are public; run `inkhook adopt` on the old site",
  unmarked: () => "are private notes; add `publish: true` to those that should be public",
  unread: () => "are in a format that is not read; convert them to Markdown",
  outside: (root: string) =>
    `are outside the content folder; move them into ${root}, or set \`engine\` in inkhook.toml if another generator built this blog`,
  ignored: () =>
    "are not read as entries; check their folder's name and what the settings exclude, or set `engine` in inkhook.toml if another generator built this blog",
};
type Cause = keyof typeof CAUSES;

const isListed = ({ kind, draft, unlisted }: Entry) => (kind === "post" || kind === "episode") && !draft && !unlisted;

/** Warns if a repository has many files that look like posts, and none of them is listed. It names the commonest cause. */
export function checkEmptyBlog(
  snapshot: Snapshot,
  layout: Layout,
  linked: Linked,
  affectedPaths: ReadonlySet<string>,
  live: LiveEntryStore,
): Problem[] {
  for (const { entry } of linked.entries) if (isListed(entry)) return [];
  if (live.listedPaths(affectedPaths.size + 1).some((path) => !affectedPaths.has(path))) return [];
  const planned = new Map(Array.from(linked.entries, ({ entry }) => [entry.path, entry]));
  const { root, style } = layout.rules;
  const isVault = style?.draftFlag === MARKED_TO_PUBLISH;
  const hasPublicNote = [...layout.sources.places.values()].some((place) => !place.isPrivate);

  function causeOf(path: string): Cause | undefined {
    const source = layout.sources.get(path);
    if (!source) {
      if (isHidden(path) || isExcluded(path, layout.settings.exclude) || layout.assets.get(path)?.isPublic)
        return undefined;
      const format = formatOf(path);
      if (!format) return posix.extname(path) && unreadRole(path) ? "unread" : undefined;
      if (isVault) return hasPublicNote ? undefined : "unmarked";
      return format === "html" ? undefined : path.startsWith(root) ? "ignored" : "outside";
    }
    // A file that makes no entry has a problem of its own, or is not meant to be one.
    const entry = affectedPaths.has(path) ? planned.get(path) : live.at(path);
    if (!entry) return undefined;
    if (entry.draft) return entry.isInDoubt ? "inDoubt" : "drafts";
    if (entry.kind === "post") return "unlisted";
    const isMeantAsPage = source.place.kind !== null || /(?:^|\/)_?pages?\//.test(path);
    return entry.kind === "page" && !entry.date && !isMeantAsPage ? "undated" : undefined;
  }

  const byCause = new Map<Cause, string[]>();
  for (const path of [...snapshot.files.keys()].filter((one) => !NOT_WRITING.test(one)).sort(compareText)) {
    const cause = causeOf(path);
    if (cause) byCause.get(cause)?.push(path) ?? byCause.set(cause, [path]);
  }
  function isEnough([cause, paths]: [Cause, string[]]): boolean {
    if (cause !== "undated") return paths.length >= (cause === "drafts" ? ENOUGH_DRAFTS : ENOUGH_FILES);
    const inFolders = paths.filter((path) =>
      path
        .slice(root.length)
        .replace(/\/index\.[^/]+$/, "")
        .includes("/"),
    );
    return inFolders.length >= ENOUGH_FILES || paths.length >= ENOUGH_TOP_PAGES;
  }
  const [commonest] = [...byCause].filter(isEnough).sort(([, a], [, b]) => b.length - a.length);
  if (!commonest) return [];
  const [cause, [first = "", ...others]] = commonest;
  const message = `the blog lists no posts, so its home page and feed are empty: this file and ${others.length} others ${CAUSES[cause](root)}`;
  return [inFile(first, warning(1, message))];
}
