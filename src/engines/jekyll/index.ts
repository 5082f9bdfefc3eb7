import { SETTINGS_FILE } from "../../content/settings/read.js";
import { DEFAULT_STYLE, UNPUBLISHED } from "../../content/writing-style.js";
import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";

export const jekyll: SiteGenerator = {
  name: "jekyll",
  title: "Jekyll",
  since: 2,
  settingsFiles: CONFIG_FILES,
  style: {
    ...DEFAULT_STYLE,
    folder: "_posts",
    draftFlag: UNPUBLISHED,
    mediaFolders: [":rootassets/images", ":rootimages"],
  },
  runsTemplates: "liquid",

  async recognise({ has, paths }) {
    const isLikely =
      paths.some((path) => /(?:^|\/)_(?:posts|layouts)\//.test(path)) ||
      !paths.some((path) => path === SETTINGS_FILE || /^(?:posts|content)\//.test(path));
    // It needs no settings at all.
    const layout =
      has(SETTINGS_FILE) || !paths.some((path) => path.startsWith("_posts/"))
        ? undefined
        : paths.find((path) => path.startsWith("_layouts/"));
    return isLikely ? (CONFIG_FILES.find(has) ?? layout) : undefined;
  },

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
