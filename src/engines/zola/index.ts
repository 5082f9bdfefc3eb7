import { DEFAULT_STYLE } from "../../content/writing-style.js";
import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";

export const zola: SiteGenerator = {
  name: "zola",
  title: "Zola",
  since: 2,
  settingsFiles: CONFIG_FILES,
  // Tera's tags, comments and raw blocks are written like those of Nunjucks.
  runsTemplates: "nunjucks",
  style: {
    ...DEFAULT_STYLE,
    folder: "",
    syntax: "toml",
    tagsKey: ["taxonomies", "tags"],
    mediaFolders: ["static/images"],
  },

  async recognise(blogFiles) {
    const texts = await blogFiles.read(CONFIG_FILES);
    return CONFIG_FILES.find((name) => /^\s*base_url\s*=/m.test(texts.get(name) ?? ""));
  },

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
