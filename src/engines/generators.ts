import { astro } from "./astro/index.js";
import { eleventy } from "./eleventy/index.js";
import type { SiteGenerator } from "./generator.js";
import { hexo } from "./hexo/index.js";
import { hugo } from "./hugo/index.js";
import { jekyll } from "./jekyll/index.js";
import { obsidian } from "./obsidian/index.js";
import { pelican } from "./pelican/index.js";
import { quartz } from "./quartz/index.js";
import { zola } from "./zola/index.js";

/** They are tried in this order. Of two that share a settings file's name, the one with the stricter test comes first. */
export const GENERATORS: SiteGenerator[] = [quartz, astro, zola, hugo, hexo, pelican, eleventy, jekyll, obsidian];
