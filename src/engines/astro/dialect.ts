import type { Dialect } from "../../content/render/dialect.js";
import { at } from "../data.js";
import type { Project } from "./project.js";

export function dialectOf({ config, words, version }: Project): Dialect {
  const uses = (...names: string[]) => names.some((name) => words.has(name));
  const keepsLastHyphen = version >= 6 || uses("rehype-slug") || at(config, "experimental", "headingIdCompat") === true;
  return {
    breaks: uses("remark-breaks"),
    typographer: at(config, "markdown", "smartypants") !== false,
    headingIds: keepsLastHyphen ? "github-slugger" : "astro-5",
    directives: uses("remark-directive", "directive", "@astrojs/starlight"),
    emoji: uses("remark-emoji", "remark-gemoji"),
  };
}
