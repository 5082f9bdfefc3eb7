import { existsSync } from "node:fs";
import { join } from "node:path";
import { momentAt } from "../content/dates.js";
import type { Entry } from "../content/entry.js";
import { minuteStem, stemFor, usualLocation } from "../content/post-location.js";
import { FatalProblem, isError } from "../content/problems.js";
import { postSectionsOf } from "../content/sections.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { DEFAULT_SETTINGS } from "../content/settings/schema.js";
import { DEFAULT_STYLE, type PostLocation, type WritingStyle } from "../content/writing-style.js";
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

function flagLine(
  { syntax, draftFlag: { key, hidden, shown, isRequired } }: WritingStyle,
  { isDraft }: NewPost,
): string {
  return isDraft || isRequired ? `${key}${syntax === "toml" ? " =" : ":"} ${isDraft ? hidden : shown}\n` : "";
}

/** A JSON string is valid in YAML and TOML, whatever the title contains. */
function frontMatterOf(style: WritingStyle, post: NewPost, date: string): string {
  const { syntax } = style;
  const flag = flagLine(style, post);
  const title = JSON.stringify(post.title);
  if (syntax === "headers") return `Title: ${post.title}\nDate: ${date}\n${flag}\n`;
  const { requiredDate = { key: "date", isText: false }, requiredFields, needsSlugKey } = style;
  const others = Object.entries({ tags: [], ...requiredFields, ...(needsSlugKey && { slug: stemFor(post.title) }) });
  const lines = others.map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`).join("");
  return syntax === "toml"
    ? `+++\ntitle = ${title}\ndate = ${date}\n${flag}+++\n\n`
    : `---\ntitle: ${title}\n${requiredDate.key}: ${requiredDate.isText ? `"${date}"` : date}\n${lines}${flag}---\n\n`;
}

/** The blog must be read, because its engine decides which files are posts. */
async function entriesIn(root: string, onStage: OnStage): Promise<Entry[]> {
  const { readBlog } = await import("./read-blog.js");
  return (await readBlog(root, onStage)).edition(true).catalog.all();
}

function defaultLocation(root: string): PostLocation {
  const exists = (path: string) => existsSync(join(root, path));
  const content = ["content", "source"].find(exists) ?? "";
  const usual = [content, "src"].flatMap((top) =>
    ["posts", "_posts", "articles", "blog", "post"].map((name) => join(top, name)),
  );
  return { folder: usual.find(exists) ?? join(content, "posts"), isDated: true };
}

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
  const { draftFlag } = layout.rules.style ?? DEFAULT_STYLE;
  const style = draftFlag.isRequired ? { ...DEFAULT_STYLE, draftFlag } : DEFAULT_STYLE;
  if (post.title) {
    const text = frontMatterOf(style, post, iso);
    return { path: pathOf(`${iso.slice(0, 10)}-${stemFor(post.title)}`), text };
  }
  const minute = minuteStem(iso);
  let slug = minute;
  for (let number = 2; existsSync(pathOf(slug)); number += 1) slug = `${minute}-${number}`;
  return {
    path: pathOf(slug),
    text: `---\ndate: ${iso}\nslug: ${slug}\n${flagLine(style, post)}---\n\n`,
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
  const first = layout?.rules.style;
  const { folder, isDated } = first
    ? (usualLocation(await entriesIn(root, onStage), today) ?? {
        ...first,
        folder: join(layout?.rules.root ?? "", first.folder),
      })
    : defaultLocation(root);
  return {
    path: join(root, folder, `${isDated ? `${today}-` : ""}${stemFor(post.title)}.md`),
    text: frontMatterOf(first ?? DEFAULT_STYLE, post, iso),
  };
}
