import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";

export const pelican: SiteGenerator = {
  name: "pelican",
  title: "Pelican",
  since: 2,
  settingsFiles: CONFIG_FILES.slice(0, 1),
  style: {
    folder: "",
    isDated: false,
    syntax: "headers",
    draftFlag: { key: "Status", hidden: "draft", shown: "published" },
    tagsKey: ["tags"],
    mediaFolders: [":rootimages"],
    needsTitle: true,
  },

  recognise: async ({ has }) => CONFIG_FILES.slice(0, 1).find(has),

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
