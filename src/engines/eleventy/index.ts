import { SETTINGS_FILE } from "../../content/settings/read.js";
import { DEFAULT_STYLE } from "../../content/writing-style.js";
import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";

export const eleventy: SiteGenerator = {
  name: "eleventy",
  title: "Eleventy",
  since: 2,
  settingsFiles: CONFIG_FILES,
  style: { ...DEFAULT_STYLE, isDated: false, mediaFolders: [":rootimg", "img", "public/img"], lacksSlugKey: true },
  // It may be Liquid instead, and the rules for Nunjucks cover both.
  runsTemplates: "nunjucks",

  async recognise(blogFiles) {
    const packages = blogFiles.has(SETTINGS_FILE) ? [] : (await blogFiles.read(["package.json"])).values();
    const isNamed = [...packages].join().includes('"@11ty/eleventy"');
    return CONFIG_FILES.find(blogFiles.has) ?? (isNamed ? "package.json" : undefined);
  },

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
