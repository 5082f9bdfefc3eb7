import { ADDRESSES_FILE, type Addresses } from "../content/addresses.js";
import { parseDate } from "../content/dates.js";
import { findLanguages } from "../content/languages.js";
import { contentRoot, type Place, type Role, roleOf } from "../content/layout.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import type { ReadPage } from "../content/reading.js";
import type { Dialect } from "../content/render/dialect.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import type { Settings } from "../content/settings/schema.js";
import { type BlogRequest, type ForeignBlog, findForeignBlog } from "./find.js";
import { IGNORED } from "./paths.js";
import { createPageReader } from "./read-page.js";
import { foreignRoles } from "./roles.js";
import { overrideSettings } from "./settings.js";
import { type ExpandBody, openExpander } from "./tags/expand.js";
import { SHORTCODES } from "./tags/own-shortcodes.js";

export interface RulesRequest extends BlogRequest {
  addresses: Addresses;
  templates: Record<string, string>;
  wasTranslatedInto(language: string): boolean;
}

/** How one blog is read: by Inkhook's rules, by another engine's, or by Inkhook's less what that engine hides. */
export interface Rules {
  settings: Settings;
  root: string;
  /** The languages that the blog is translated into. */
  languages: string[];
  problems: Problem[];
  /** Names all that `roleOf`, `read` and `openTags` depend on, besides the settings and the names of files. */
  basis: unknown;
  /** A file's role can depend on which other files there are. */
  hasEngine: boolean;
  roleOf(path: string): Role;
  dialectOf(place: Place): Dialect;
  read: ReadPage;
  /** Unset when no body has tags to run. */
  openTags?(): Promise<ExpandBody>;
}

export async function findRules(request: RulesRequest): Promise<Rules> {
  const { snapshot, found, lastGood, addresses, templates, predatesEngines } = request;
  const foreign = await findForeignBlog(request);
  const ruling = foreign?.onlyHides ? undefined : foreign;
  const own = found.settings ?? lastGood;
  const problems = found.problems.filter(({ file }) => !ruling || file === SETTINGS_FILE);
  const written = ruling && found.written ? overrideSettings(ruling.engine, ruling.blog, found.written, problems) : own;
  const settings = withAddresses(written, addresses);
  problems.push(...(ruling?.blog.problems ?? []), ...(foreign && !own.engine ? [noticeOf(foreign)] : []));

  const { include, exclude, language, encoding, markdown } = settings;
  const root = ruling?.blog.root ?? contentRoot(snapshot.files.keys());
  const languages =
    settings.languages ??
    (foreign || predatesEngines ? [] : findLanguages(snapshot.files, root, language, request.wasTranslatedInto));
  const layout = { root, include, exclude, language, languages };
  const roles = foreign ? foreignRoles(foreign, layout, snapshot) : (path: string) => roleOf(path, layout);
  const shortcodes = Object.fromEntries(Object.entries(templates).filter(([name]) => name.startsWith(SHORTCODES)));
  const hasShortcodes = Object.keys(shortcodes).length > 0;
  const theirDialect = {
    ...foreign?.blog.dialect,
    ...markdown,
    enginesTypographer: !settings.foreign?.overridden.includes("markdown.typographer"),
  };
  // Of another engine's dialect, these two leave text out.
  const ownDialect = foreign?.onlyHides
    ? { ...markdown, dropsHtml: theirDialect.dropsHtml, kramdown: theirDialect.kramdown }
    : markdown;

  return {
    settings,
    root,
    languages,
    problems,
    hasEngine: foreign !== undefined,
    basis: [
      layout,
      encoding,
      foreign && [foreign.engine, foreign.files, foreign.onlyHides, settings.foreign],
      hasShortcodes && [shortcodes, settings],
      snapshot.files.get(ADDRESSES_FILE)?.hash,
    ],
    roleOf: (path) => (path === ADDRESSES_FILE ? IGNORED : roles(path)),
    dialectOf: (place) => ({
      ...(place.isForeign ? theirDialect : ownDialect),
      language: place.language ?? language,
      encoding,
    }),
    read: createPageReader(foreign, settings, addresses),
    ...((foreign || hasShortcodes) && {
      openTags: () => openExpander(foreign, shortcodes, settings, request.url ?? settings.url),
    }),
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

function noticeOf({ engine: { name, title, file }, onlyHides }: ForeignBlog): Problem {
  const message = onlyHides
    ? `this site keeps the addresses and ids that an earlier Inkhook gave it, and hides what ${title} hides; for ${title}'s own, set engine = "${name}" in inkhook.toml`
    : `this is read as ${title} reads it; compare it with the old site by \`inkhook check --against\`, or set engine = "none" in inkhook.toml`;
  return inFile(file, warning(1, message));
}
