import { DEFAULT_STYLE, UNPUBLISHED } from "../../content/writing-style.js";
import type { SiteGenerator } from "../generator.js";
import { CONFIG_FILES } from "./config-files.js";

export const hexo: SiteGenerator = {
  name: "hexo",
  title: "Hexo",
  since: 2,
  settingsFiles: CONFIG_FILES,
  style: {
    ...DEFAULT_STYLE,
    folder: "_posts",
    isDated: false,
    draftFlag: UNPUBLISHED,
    mediaFolders: [":rootimages"],
    lacksSlugKey: true,
  },
  runsTemplates: "nunjucks outside code",

  async recognise(blogFiles) {
    const name = CONFIG_FILES.find(blogFiles.has);
    if (!name) return undefined;
    const texts = await blogFiles.read([name, "package.json"]);
    const config = texts.get(name) ?? "";
    const isNamed =
      /"hexo"\s*:/.test(texts.get("package.json") ?? "") || /^(?:source_dir|new_post_name):/m.test(config);
    // Octopress, which runs Jekyll, uses the same folder.
    return isNamed || (!/^source:/m.test(config) && blogFiles.paths.some((path) => path.startsWith("source/_posts/")))
      ? name
      : undefined;
  },

  open: async (blogFiles, given) => (await import("./blog.js")).open(blogFiles, given),
};
