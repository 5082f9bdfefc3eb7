import type { Table } from "../../content/front-matter/field.js";
import type { BlogFiles } from "../blog-files.js";
import { at, merge, readConfig, setOnly, tableAt } from "../data.js";

const FILE = "src/config.yaml";
const isEnabled = true;
const BLOG_DEFAULTS = {
  isEnabled: false,
  post: { isEnabled, permalink: "/blog/%slug%" },
  list: { isEnabled, pathname: "blog" },
  category: { isEnabled, pathname: "category" },
  tag: { isEnabled, pathname: "tag" },
};

/** The AstroWind starter makes a module of a YAML file while it builds. This returns that module's exports. */
export async function readAstroWind(blogFiles: BlogFiles): Promise<Table> {
  const text = (await blogFiles.read([FILE])).get(FILE) ?? "";
  if (!/^apps:/m.test(text)) return {};
  const config = readConfig(FILE, text);
  return {
    SITE: merge({ base: "/", trailingSlash: false }, tableAt(config, "site")),
    I18N: tableAt(config, "i18n"),
    METADATA: tableAt(config, "metadata"),
    APP_BLOG: merge(BLOG_DEFAULTS, tableAt(config, "apps", "blog")),
  };
}

/** What the starter sets in Astro's configuration. */
export const overridesOf = ({ SITE }: Table): Table =>
  SITE
    ? setOnly({
        site: at(SITE, "site"),
        base: at(SITE, "base"),
        trailingSlash: at(SITE, "trailingSlash") ? "always" : "never",
      })
    : {};
