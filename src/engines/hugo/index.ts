import { SETTINGS_FILE } from "../../content/settings/read.js";
import { DEFAULT_STYLE } from "../../content/writing-style.js";
import type { SiteGenerator } from "../generator.js";
import { configFiles, TOP_FILES } from "./config.js";

const OWN_KEY = /^\W*(?:baseurl|languagecode|defaultcontentlanguage|permalinks|taxonomies|params|theme)\b/im;

export const hugo: SiteGenerator = {
  name: "hugo",
  title: "Hugo",
  since: 2,
  settingsFiles: TOP_FILES,
  style: { ...DEFAULT_STYLE, isDated: false, mediaFolders: ["static/images"] },

  async recognise(blogFiles) {
    const files = configFiles(blogFiles);
    const [first] = files;
    if (!first) return undefined;
    const text = [...(await blogFiles.read(files)).values()].join("\n");
    const hasContent = /contentdir|mounts/i.test(text) || blogFiles.paths.some((path) => path.startsWith("content/"));
    const isLikely =
      /hugo\.|^config\//.test(first) ||
      OWN_KEY.test(text) ||
      /"baseurl"/i.test(text) ||
      (/^title\b/m.test(text) && !blogFiles.has(SETTINGS_FILE));
    return hasContent && isLikely ? first : undefined;
  },

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
