import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";
import { STYLE } from "./style.js";

export const astro: SiteGenerator = {
  name: "astro",
  title: "Astro",
  since: 3,
  settingsFiles: CONFIG_FILES,
  style: STYLE,

  recognise: async ({ has }) => CONFIG_FILES.find(has),

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
