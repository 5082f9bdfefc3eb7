import { isTable, type Table } from "../../content/front-matter/field.js";
import type { BlogFiles } from "../blog-files.js";
import { at, listAt, merge, readConfig, setOnly, tableAt, textAt, textsAt, withLowerKeys } from "../data.js";
import { asFolder, globs } from "../paths.js";

export const TOP_FILES = ["hugo", "config"].flatMap((name) =>
  ["toml", "yaml", "yml", "json"].map((ending) => `${name}.${ending}`),
);
const SPLIT_FILE = /^config\/(?:_default|production)\/(?:.*\/)?([^./]+)(?:\.([^./]+))?\.(?:toml|ya?ml|json)$/;

export const configFiles = ({ paths, has }: BlogFiles): string[] => [
  ...TOP_FILES.filter(has).slice(0, 1),
  ...paths.filter((path) => SPLIT_FILE.test(path)).sort(),
];

/** All of its settings as a production build has them, with every key in lower case. */
export async function readHugoConfig(blogFiles: BlogFiles): Promise<Table> {
  let config: Table = {};
  for (const [path, text] of await blogFiles.read(configFiles(blogFiles))) {
    const table = withLowerKeys(readConfig(path, text));
    const [, key = "config", language] = SPLIT_FILE.exec(path.toLowerCase()) ?? [];
    const isWhole = key === "config" || key === "hugo" || Object.keys(table).join() === key;
    const part = isWhole ? table : { [key]: table };
    config = merge(config, language ? { languages: { [language]: part } } : part);
  }
  // Of a theme's settings, these two shape the feeds.
  const ofThemes = textsAt(config, "theme").flatMap((theme) => TOP_FILES.map((name) => `themes/${theme}/${name}`));
  for (const [path, text] of await blogFiles.read(ofThemes)) {
    const { outputformats, mediatypes } = withLowerKeys(readConfig(path, text));
    config = merge(setOnly({ outputformats, mediatypes }), config);
  }
  return config;
}

export interface Language {
  code: string;
  isDefault: boolean;
  isDisabled: boolean;
  /** Such as `/de`, or nothing. */
  prefix: string;
  /** The site's settings, with this language's over them. */
  config: Table;
  /** Since version 0.123, each space in a path or a term becomes a hyphen, so `a & b` gives `a--b` and not `a-b`. */
  hyphenatesSpaces: boolean;
}

export function languagesOf(config: Table, hyphenatesSpaces: boolean): Language[] {
  const written = Object.entries(tableAt(config, "languages")).filter(([, own]) => isTable(own));
  const named = textAt(config, "defaultcontentlanguage")?.toLowerCase();
  const byWeight = written.toSorted(([, a], [, b]) => Number(at(a, "weight") ?? 0) - Number(at(b, "weight") ?? 0));
  const main =
    named ?? (written.length === 0 || written.some(([code]) => code === "en") ? "en" : (byWeight[0]?.[0] ?? "en"));
  const inSubdir = config.defaultcontentlanguageinsubdir === true;
  return [...new Set([main, ...written.map(([code]) => code)])].map((code) => ({
    code,
    isDefault: code === main,
    isDisabled:
      textsAt(config, "disablelanguages").includes(code) || at(config, "languages", code, "disabled") === true,
    prefix: code !== main || inSubdir ? `/${code}` : "",
    config: merge(config, tableAt(config, "languages", code)),
    hyphenatesSpaces,
  }));
}

/** Maps a folder of the repository into the content or the static files. */
export interface Mount {
  source: string;
  target: string;
  language: string | undefined;
  leavesOut(path: string): boolean;
}

export function mountsOf(config: Table, languages: Language[], component: "content" | "static" | "assets"): Mount[] {
  const declared = listAt(config, "module", "mounts").flatMap((mount) => {
    const target = asFolder(textAt(mount, "target") ?? "");
    if (!target.startsWith(`${component}/`)) return [];
    const patterns = (key: string) =>
      textsAt(mount, key).map((glob) => glob.replace(/^\//, "").replace(/\*\*(?=[^/])/, "**/*"));
    const files = patterns("files");
    const included = [...patterns("includefiles"), ...files.filter((glob) => !glob.startsWith("! "))];
    const excluded = [
      ...patterns("excludefiles"),
      ...files.flatMap((glob) => (glob.startsWith("! ") ? glob.slice(2) : [])),
    ];
    const isIncluded = globs(included);
    const isExcluded = globs(excluded.flatMap((glob) => [glob, `${glob}/**`]));
    return {
      source: asFolder(textAt(mount, "source") ?? ""),
      target: target.slice(component.length + 1),
      language: textAt(mount, "lang") ?? textsAt(mount, "sites", "matrix", "languages")[0],
      leavesOut: (path: string) => isExcluded(path) || (included.length > 0 && !isIncluded(path)),
    };
  });
  const key = `${component === "assets" ? "asset" : component}dir`;
  const usual = languages.flatMap(({ code, config: own }) => {
    const folders = Object.keys(own).flatMap((name) => (name.replace(/\d+$/, "") === key ? textsAt(own, name) : []));
    const language = at(config, "languages", code, key) === undefined ? undefined : code;
    return (folders.length > 0 ? folders : [component]).map((folder) => ({
      source: asFolder(folder),
      target: "",
      language,
      leavesOut: () => false,
    }));
  });
  return (declared.length > 0 ? declared : usual).sort((a, b) => b.source.length - a.source.length);
}

/** A file's path after mounting. */
export function mounted(mounts: Mount[], path: string): { inner: string; mount: Mount } | undefined {
  const mount = mounts.find(({ source }) => `${path}/`.startsWith(source));
  const below = path.slice(mount?.source.length);
  // A single file can be mounted too.
  return mount && !mount.leavesOut(below)
    ? { inner: below ? mount.target + below : mount.target.slice(0, -1), mount }
    : undefined;
}
