import { posix } from "node:path";
import { ADDRESSES_FILE, type Addresses } from "../content/addresses.js";
import { parseDate } from "../content/dates.js";
import type { Expanded } from "../content/document.js";
import { FORMATS, type Format } from "../content/formats.js";
import type { Place, Role } from "../content/layout.js";
import { doubtfulRoutesIn, routesIn, SHORTCODES } from "../content/own-templates.js";
import { type Finding, inFile, warning } from "../content/problems.js";
import type { Page } from "../content/reading.js";
import type { Dialect } from "../content/render/dialect.js";
import { hasRulesOf03, SWITCH_TO_0_3 } from "../content/rules-version.js";
import { hasEditor } from "../content/settings/features.js";
import type { Settings } from "../content/settings/schema.js";
import { shortcodeSite } from "../content/settings/site-identity.js";
import { DEFAULT_STYLE, type Writing } from "../content/writing-style.js";
import { oncePer } from "../support/lazy.js";
import { tableOf } from "./data.js";
import type { Blog, ExpandBody, Site } from "./engine.js";
import { chooseEngine } from "./find.js";
import { runOwnTags } from "./inkhook/tags.js";
import { openLayouts } from "./layouts.js";
import { findMdx } from "./mdx/index.js";
import { IGNORED, isGeneratorPlace } from "./paths.js";
import { adopted } from "./readings.js";
import { readSiteData } from "./site-data.js";
import { openOwnShortcodes } from "./tags/own-shortcodes.js";

/** An engine's blog, with what applies to every engine: adopted addresses, shortcodes, and the site's formats. */
export interface Rules extends Omit<Blog, "openTags"> {
  templates: Record<string, string>;
  /** The ids that an entry's headings had on the old site. */
  formerIdsOf(path: string): string[];
  /** False for a format that is newer than the site, until its settings name it. */
  readsFormat(format: Format): boolean;
  /** Whether the tags of every format depend on the site. Those of a format that has imports always do. */
  runsTags: boolean;
  openTags(): Promise<(body: string, page: Page) => Expanded>;
}

export async function findRules(
  site: Site,
  addresses: Addresses,
  readTemplates: (settings: Settings) => Promise<Rules["templates"]>,
): Promise<Rules> {
  const { engine, notices } = await chooseEngine(site);
  const blog = await engine(site);
  const { data: _, heldRoutes: __, writing: ___, ...written } = withAddresses(blog.settings, addresses);
  const templates = await readTemplates(written);
  const { data, problems: ofData } = await readSiteData(site, written, templates);
  const heldRoutes = hasRulesOf03(site) ? [] : doubtfulRoutesIn(templates);
  const held = `this can be served as a page, but an upgrade publishes no new files; to serve it, ${SWITCH_TO_0_3}`;
  const ofRoutes = heldRoutes.map((name) => inFile(`views/${name}`, warning(1, held)));
  const settings: Settings = {
    ...written,
    ...(data && { data }),
    ...(heldRoutes.length > 0 && { heldRoutes }),
    ...(hasEditor(written) && { writing: writingOf(blog) }),
  };
  const { language, encoding, formats } = settings;
  const rich = hasRulesOf03(site);
  const isInVault = rich && hasVaultFolder(site.snapshot);
  const layouts = openLayouts(templates, settings, !rich);
  const shortcodes = Object.fromEntries(Object.entries(templates).filter(([name]) => name.startsWith(SHORTCODES)));
  const hasShortcodes = Object.keys(shortcodes).length > 0;

  const adoptedOf = (path: string) => (Object.hasOwn(addresses.entries, path) ? addresses.entries[path] : undefined);
  const readsFormat = (format: Format) =>
    FORMATS[format].since <= site.rulesVersion || Boolean(formats?.includes(format));

  function roleOf(path: string): Role {
    const role = path === ADDRESSES_FILE ? IGNORED : blog.roleOf(path);
    if (role.is !== "entry" || readsFormat(role.place.format)) return role;
    const { format, inner } = role.place;
    const why = `Inkhook can now read this format, but an upgrade publishes no new files; to publish them, add formats = ["${format}"] to inkhook.toml`;
    // Inkhook's own rules served such a file if an entry linked to it.
    return isGeneratorPlace(role.place) ? { is: "skipped", why } : { is: "private", url: `/${inner}`, why };
  }

  // Files share their dialect's object, so that its cache key is computed once.
  const byLanguage = oncePer((_: Dialect) => new Map<string, Dialect>());
  function dialectOf(place: Place): Dialect {
    const own = blog.dialectOf(place);
    const known = byLanguage(own);
    const used = place.language ?? language;
    if (!known.has(used))
      known.set(used, { ...own, rich, obsidian: own.obsidian ?? isInVault, language: used, encoding });
    return known.get(used) as Dialect;
  }

  const mdx = findMdx(site, (path) => roleOf(path).is === "entry");

  async function openTags() {
    const expand: ExpandBody =
      (await blog.openTags?.(site.url ?? settings.url)) ?? ((body, _, run) => runOwnTags(body, run));
    const { startTagRun } = await import("./tags/run.js");
    const expandMdx = await mdx.open();
    const own = openOwnShortcodes(shortcodes);
    return (body: string, page: Page) => {
      if (blog.dialectOf(page.place).mayHideBodies && blog.read(page, [])?.hidesBody) return { body: "", findings: [] };
      const context = { site: shortcodeSite(settings, page.place.language), meta: tableOf(page.fields) };
      const { format } = page.place;
      return (format === "mdx" ? expandMdx : expand)(body, page, startTagRun(body, format, own, context, rich));
    };
  }

  return {
    ...blog,
    settings,
    templates,
    problems: [...blog.problems, ...notices, ...ofData, ...ofRoutes],
    cacheKey: [
      blog.cacheKey,
      [encoding, formats, site.rulesVersion, rich, isInVault],
      hasShortcodes && [shortcodes, settings],
      [layouts.cacheKey, [...routesIn(templates, settings).keys()]],
      site.snapshot.files.get(ADDRESSES_FILE)?.hash,
      ...mdx.cacheKey,
    ],
    roleOf,
    formerIdsOf: (path) => Object.keys(adoptedOf(path)?.headings ?? {}),
    readsFormat,
    dialectOf,
    read(page, findings) {
      const known = adoptedOf(page.path);
      const found: Finding[] = [];
      const reading = blog.read(page, found);
      findings.push(...found.filter(({ endsWithAdoption }) => !(known && endsWithAdoption)));
      if (!reading) return null;
      const layout = layouts.layoutOf(page, reading, findings);
      return {
        ...(known ? adopted(reading, known) : reading),
        ...(known?.headings && { formerIds: known.headings }),
        ...(layout && { layout }),
      };
    },
    runsTags: Boolean(blog.openTags) || hasShortcodes,
    openTags,
  };
}

function withAddresses(written: Settings, { feeds, feed_from, redirects }: Addresses): Settings {
  const settings = feed_from ? { ...written, feedFrom: parseDate(feed_from, "UTC").time } : written;
  const former = {
    ...settings.formerLists,
    ...Object.fromEntries(feeds.map((feed) => [feed, "/feed.xml"])),
    ...redirects,
  };
  return Object.keys(former).length > 0 ? { ...settings, formerLists: former } : settings;
}

function writingOf({ style = DEFAULT_STYLE, root, roleOf, dialectOf }: Blog): Writing {
  const { mediaFolders, ...rest } = style;
  const [media = null] = [...mediaFolders, ":rootmedia"].flatMap((pattern) => {
    const folder = pattern.replace(":root", root);
    const role = roleOf(`${folder}/picture.jpg`);
    return role.is === "public" || role.is === "private" ? { folder, url: posix.dirname(role.url) } : [];
  });
  const folder = posix.join(root, style.folder, ".");
  const post = roleOf(posix.join(folder, "post.md"));
  const dropsHtml = post.is === "entry" && dialectOf(post.place).dropsHtml;
  return { ...rest, root, folder, media, ...(dropsHtml && { dropsHtml }) };
}

/** A blog may be a vault as a whole, or only its content folder. */
function hasVaultFolder({ files }: Site["snapshot"]): boolean {
  for (const path of files.keys())
    if (path.includes(".obsidian/") && /^(?:[^/]+\/){0,2}\.obsidian\//.test(path)) return true;
  return false;
}
