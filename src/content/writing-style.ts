import type { Table } from "./front-matter/field.js";

export interface PostLocation {
  folder: string;
  /** Whether the file's name begins with the date. */
  isDated: boolean;
}

/** How an engine's posts are written, for `inkhook new` and the editor. Its folder is for a blog with no posts yet. */
export interface WritingStyle extends PostLocation {
  syntax: "yaml" | "toml" | "headers";
  /** `isRequired` means that a post without the flag is not public. */
  draftFlag: { key: string; hidden: string | boolean; shown: string | boolean; isRequired?: boolean };
  tagsKey: string[];
  /** Where pictures may go, the best first. `:root` stands for the content folder. */
  mediaFolders: string[];
  /** The `slug` key means nothing, so only the file's name gives the address. */
  lacksSlugKey?: true;
  needsTitle?: true;
  /** Every post must have a `slug`. */
  needsSlugKey?: true;
  /** Even a draft must have a date, under this key. `isText` puts it in quotes. */
  requiredDate?: { key: string; isText: boolean };
  /** Keys that every post must have, with their values when empty. */
  requiredFields?: Table;
}

/** A style as it applies to one blog. Its folders are from the top of the repository. */
export interface Writing extends Omit<WritingStyle, "mediaFolders"> {
  root: string;
  media: { folder: string; url: string } | null;
  /** Raw HTML in a Markdown post is not published. */
  dropsHtml?: true;
}

export const DEFAULT_STYLE: WritingStyle = {
  folder: "posts",
  isDated: true,
  syntax: "yaml",
  draftFlag: { key: "draft", hidden: true, shown: false },
  tagsKey: ["tags"],
  mediaFolders: [":rootmedia", "public/images"],
};

export const UNPUBLISHED = { key: "published", hidden: false, shown: true };
export const MARKED_TO_PUBLISH = { key: "publish", hidden: false, shown: true, isRequired: true };
