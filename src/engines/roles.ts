import { isExcluded, isHidden, type LayoutRules, type Role, roleOf } from "../content/layout.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import type { Snapshot } from "../content/snapshot.js";
import type { ForeignBlog } from "./find.js";
import { IGNORED } from "./paths.js";

const THEME_FILE = /^public\/(?:custom|style)\.css$/;

/** Inkhook's role for a file, less what the engine hides. */
function withoutHidden(ours: Role, theirs: Role, engine: string): Role {
  if (theirs.is === "entry" || theirs.is === "public") return ours;
  if (theirs.is === "private")
    return ours.is === "entry" ? IGNORED : ours.is === "public" ? { ...ours, is: "private" } : ours;
  const why = `${engine} does not publish this, so neither does Inkhook; set engine = "none" in inkhook.toml if it should`;
  return ours.is === "entry" && !ours.place.inDrafts ? { is: "skipped", why } : IGNORED;
}

/** Each file's role in another engine's repository. The theme and the folders in `include` stay Inkhook's. */
export function foreignRoles(
  { blog, engine, onlyHides }: ForeignBlog,
  layout: LayoutRules,
  { files }: Snapshot,
): (path: string) => Role {
  const isIncluded = (path: string) =>
    layout.include.some((folder) => `/${path}`.includes(`/${folder.replace(/^\/|\/$/g, "")}/`));
  const ownRoleOf = (path: string) =>
    roleOf(path, onlyHides || path.startsWith(layout.root) ? layout : { ...layout, root: "" });

  return (path) => {
    if (isHidden(path) || isExcluded(path, layout.exclude) || path === SETTINGS_FILE) return IGNORED;
    const theirs = blog.roleOf(path);
    const isOfTheme = path.startsWith("views/")
      ? theirs.is !== "entry" && (onlyHides || theirs.is !== "public" || path.endsWith(".njk"))
      : THEME_FILE.test(path) && theirs.is === "ignored" && !files.has("public/index.html");
    // To other engines a show's folder is something else, such as a bundle that hides its episodes.
    const isPodcast = /(?:^|\/)podcasts\//.test(path) && (onlyHides ? files.has(SETTINGS_FILE) : isIncluded(path));
    if (isOfTheme || isPodcast || (isIncluded(path) && (onlyHides || theirs.is !== "entry"))) return ownRoleOf(path);
    return onlyHides ? withoutHidden(ownRoleOf(path), theirs, engine.title) : theirs;
  };
}
