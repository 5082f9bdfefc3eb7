import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { momentAt } from "../content/dates.js";
import type { Entry } from "../content/entry.js";
import { FatalProblem, isError } from "../content/problems.js";
import { postSectionsOf } from "../content/sections.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { DEFAULT_SETTINGS } from "../content/settings/schema.js";
import { slugify } from "../content/slug.js";
import { yamlFrontMatter } from "../engines/generator.js";
import { createFolderReader } from "../git/folder-snapshot.js";
import { createLayoutReader, type Layout } from "../plan/read-layout.js";
import type { OnStage } from "../plan/stage.js";
import { UserError } from "../support/errors.js";
import { isBlog, isClone } from "./blog-folder.js";

export interface NewPost {
  /** Empty for an untitled note. */
  title: string;
  isDraft: boolean;
  section?: string;
}

interface PostLocation {
  folder: string;
  isDated: boolean;
}

const RECENT_POSTS = 15;
function locationOf({ path, date }: Entry, today: string): PostLocation {
  const file = path.replace(/\/index(?:\.[\w-]+)?\.\w+$/, "");
  const [year, month, day] = today.split("-");
  // A dated folder such as posts/2019/05/ is replaced by the one for today.
  const dated = new RegExp(`(?<=^|/)${date?.iso.slice(0, 4)}(/\\d\\d)?(/\\d\\d)?(?=/|$)`);
  const folder = posix
    .dirname(file)
    .replace(dated, (_, hasMonth, hasDay) => [year, hasMonth && month, hasDay && day].filter(Boolean).join("/"));
  return { folder, isDated: /^\d{4}-\d\d?-\d\d?/.test(posix.basename(file)) };
}

/** Follows the majority of recent posts. The blog must be read, because its engine decides which files are posts. */
async function usualLocation(root: string, today: string, onStage: OnStage): Promise<PostLocation | undefined> {
  const { readBlog } = await import("./read-blog.js");
  const { catalog } = (await readBlog(root, onStage)).edition(true);
  const locations = catalog
    .all()
    .filter(({ kind, language, path }) => kind === "post" && !language && !/(?:^|\/)_drafts\//.test(path))
    .slice(0, RECENT_POSTS)
    .map((post) => locationOf(post, today));
  const countOf = ({ folder }: PostLocation) => locations.filter((other) => other.folder === folder).length;
  return locations.toSorted((a, b) => countOf(b) - countOf(a))[0];
}

function defaultLocation(root: string): PostLocation {
  const exists = (path: string) => existsSync(join(root, path));
  const content = ["content", "source"].find(exists) ?? "";
  const usual = [content, "src"].flatMap((top) =>
    ["posts", "_posts", "articles", "blog", "post"].map((name) => join(top, name)),
  );
  return { folder: usual.find(exists) ?? join(content, "posts"), isDated: true };
}

const slugOf = (title: string) => [...slugify(title)].slice(0, 60).join("").replace(/-$/, "") || "post";

/** A section's addresses have no date by default, so an untitled note is named after the minute of its writing. */
function composeInSection(root: string, layout: Layout | undefined, post: NewPost, iso: string) {
  const name = post.section?.toLowerCase().normalize().replace(/\/$/, "") ?? "";
  const known = layout ? postSectionsOf(layout.settings) : [];
  const broken = layout?.problems.find((problem) => problem.file === SETTINGS_FILE && isError(problem));
  if (broken) throw new FatalProblem(broken);
  if (!layout || !known.includes(name)) {
    const others = known.length > 0 ? `use one of ${known.join(", ")}, or ` : "";
    throw new UserError(`this blog has no section "${name}"; ${others}add [sections.${name}] to ${SETTINGS_FILE}`);
  }
  const pathOf = (stem: string) => join(root, layout.rules.root, name, `${stem}.md`);
  if (post.title) {
    const text = yamlFrontMatter("draft: true")(post.title, iso, post.isDraft);
    return { path: pathOf(`${iso.slice(0, 10)}-${slugOf(post.title)}`), text };
  }
  const minute = iso.slice(0, 16).replace("T", "-").replace(":", "");
  let slug = minute;
  for (let number = 2; existsSync(pathOf(slug)); number += 1) slug = `${minute}-${number}`;
  return {
    path: pathOf(slug),
    text: `---\ndate: ${iso}\nslug: ${slug}\n${post.isDraft ? "draft: true\n" : ""}---\n\n`,
  };
}

export async function composePost(
  root: string,
  post: NewPost,
  onStage: OnStage,
): Promise<{ path: string; text: string }> {
  const layout =
    isBlog(root) || isClone(root)
      ? await createLayoutReader(undefined)(await createFolderReader(root).snapshot(), DEFAULT_SETTINGS)
      : undefined;
  const { timezone } = layout?.settings ?? DEFAULT_SETTINGS;
  const { iso } = momentAt(Math.floor(Date.now() / 1000) * 1000, timezone);
  if (post.section !== undefined) return composeInSection(root, layout, post, iso);
  const today = iso.slice(0, 10);
  const first = layout?.rules.newPost;
  const { folder, isDated } = first
    ? ((await usualLocation(root, today, onStage)) ?? {
        ...first,
        folder: join(layout?.rules.root ?? "", first.folder),
      })
    : defaultLocation(root);
  return {
    path: join(root, folder, `${isDated ? `${today}-` : ""}${slugOf(post.title)}.md`),
    text: (first?.frontMatter ?? yamlFrontMatter("draft: true"))(post.title, iso, post.isDraft),
  };
}
