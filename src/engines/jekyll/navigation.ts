import type { Table } from "../../content/front-matter/field.js";
import { at, listAt, textAt, textsAt } from "../data.js";
import {
  logoPathsIn,
  type MenuItem,
  menuIn,
  menuItem,
  type Navigation,
  type OpenBlog,
  readPages,
  readThemeFiles,
  servedLogo,
} from "../navigation.js";
import { profileLinksIn, serviceKeysOf } from "../profile-links.js";
import type { Files } from "./files.js";

interface Sources {
  config: Table;
  files: Files;
  dataFolder: string;
  /** The pages that may have `nav: true`. */
  navPaths: string[];
}

/** Reads the menu and the profile from the places where the most used themes keep them. */
export async function readNavigation(blog: OpenBlog, sources: Sources): Promise<Navigation> {
  const { config, files, dataFolder, navPaths } = sources;
  const dataIn = async (...names: string[]) => {
    const paths = names.flatMap((name) => ["yml", "yaml", "json"].map((ending) => `${dataFolder}${name}.${ending}`));
    return (await readThemeFiles(blog.blogFiles, paths))[0];
  };

  /** minima lists source files. */
  async function ofHeaderPages(): Promise<MenuItem[]> {
    const names = textsAt(at(config, "minima", "nav_pages") ?? config.header_pages);
    const pages = await readPages(
      blog,
      names.map((name) => files.source + name),
    );
    return pages.map(({ url }) => url);
  }

  /** Chirpy has a collection of tabs, and al-folio marks its pages. */
  async function ofMarkedPages(): Promise<MenuItem[]> {
    const tabs = blog.blogFiles.paths.filter((path) => files.fileAt(path)?.type === "tabs");
    const orderOf = (data: Table) => Number(data.nav_order ?? data.order) || Number.MAX_SAFE_INTEGER;
    return (await readPages(blog, [...tabs, ...navPaths]))
      .filter(({ path, data, home }) => !home && (data.nav === true || tabs.includes(path)))
      .sort((a, b) => orderOf(a.data) - orderOf(b.data))
      .flatMap(({ data, url }) =>
        data.dropdown === true ? menuIn(listAt(data, "children"), blog.url) : menuItem(textAt(data, "title"), url),
      );
  }

  const navigation = await dataIn("navigation", "menu", "nav");
  const menus = [
    menuIn(Array.isArray(navigation) ? navigation : (at(navigation, "main") ?? at(navigation, "header")), blog.url),
    menuIn(config["navbar-links"] ?? config.navigation, blog.url),
    await ofHeaderPages(),
    await ofMarkedPages(),
  ];
  const { author } = config;
  return {
    menu: menus.find(({ length }) => length > 0) ?? [],
    links: profileLinksIn(
      serviceKeysOf(config),
      serviceKeysOf(author),
      ...["social", "social_links", "social-network-links", "footer-links"].map((key) => config[key]),
      at(config, "minima", "social_links"),
      at(author, "links"),
      at(config, "footer", "links"),
      await dataIn("socials", "social"),
      listAt(await dataIn("contact")).filter((contact) => textAt(contact, "url")),
    ),
    logo: servedLogo(blog, logoPathsIn([config.logo, config.avatar, at(author, "avatar")], blog.url)),
  };
}
