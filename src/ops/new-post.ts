import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { momentAt } from "../content/dates.js";
import type { Entry } from "../content/entry.js";
import { DEFAULT_SETTINGS } from "../content/settings/schema.js";
import { slugify } from "../content/slug.js";
import { yamlFrontMatter } from "../engines/generator.js";
import { createFolderReader } from "../git/folder-snapshot.js";
import { createLayoutReader } from "../plan/read-layout.js";
import type { OnStage } from "../plan/stage.js";
import { isBlog, isClone } from "./blog-folder.js";

export interface NewPost {
  title: string;
  isDraft: boolean;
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
  const today = iso.slice(0, 10);
  const first = layout?.rules.newPost;
  const { folder, isDated } = first
    ? ((await usualLocation(root, today, onStage)) ?? {
        ...first,
        folder: join(layout?.rules.root ?? "", first.folder),
      })
    : defaultLocation(root);
  const slug = [...slugify(post.title)].slice(0, 60).join("").replace(/-$/, "") || "post";
  return {
    path: join(root, folder, `${isDated ? `${today}-` : ""}${slug}.md`),
    text: (first?.frontMatter ?? yamlFrontMatter("draft: true"))(post.title, iso, post.isDraft),
  };
}
