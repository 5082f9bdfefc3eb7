import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import type { BlogFiles } from "../blog-files.js";
import { at, textAt } from "../data.js";
import { readThemeFiles } from "../navigation.js";

/**
 * Which side of version 0.123 builds the blog. That version began to make a hyphen of every space in a path, and to
 * publish the pages of a draft section.
 */
export type Version = "earlier" | "unknown" | "probably current" | "current";

const BUILD_FILE =
  /^(?:\.github\/workflows\/[^/]+\.ya?ml|\.gitlab-ci\.yml|(?:netlify|wrangler|mise)\.toml|vercel\.json)$/;
const THEME_FILE = /^themes\/[^/]+\/theme\.toml$/;
const CURRENT_FOLDER = /^(?:themes\/[^/]+\/)?layouts\/_(?:partials|shortcodes|markup)\//;

function valuesOfKey(value: Value, key: RegExp): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesOfKey(item, key));
  return Object.entries(isTable(value) ? value : {}).flatMap(([name, inner]) =>
    key.test(name) ? (textAt(inner) ?? []) : valuesOfKey(inner, key),
  );
}

/** Undefined for text that names no version, such as a variable. */
function isCurrent(version: string | undefined): boolean | undefined {
  const minor = /^\D*0\.(\d+)/.exec(version ?? "")?.[1];
  return version === "latest" || (minor === undefined ? undefined : Number(minor) >= 123);
}

export async function findVersion(blogFiles: BlogFiles, config: Table): Promise<Version> {
  const { paths } = blogFiles;
  const valuesIn = async (file: RegExp, key: RegExp) =>
    valuesOfKey(
      await readThemeFiles(
        blogFiles,
        paths.filter((path) => file.test(path)),
      ),
      key,
    );
  const pinned = (await valuesIn(BUILD_FILE, /^hugo(?:[-_]version)?$/i)).map(isCurrent);
  if (pinned.includes(false)) return pinned.includes(true) ? "unknown" : "earlier";
  const minimums = [textAt(config, "module", "hugoversion", "min"), ...(await valuesIn(THEME_FILE, /^min_version$/))];
  const needsCurrent =
    minimums.some(isCurrent) ||
    at(config, "pagination", "pagersize") !== undefined ||
    JSON.stringify(config.permalinks ?? "").includes("contentbasename") ||
    paths.some((path) => CURRENT_FOLDER.test(path));
  if (pinned.includes(true) || needsCurrent) return "current";
  // This name dates from version 0.110.
  const hasNewName = paths.some((path) => /^(?:config\/_default\/)?hugo\.\w+$/.test(path));
  return hasNewName && config.paginate === undefined ? "probably current" : "unknown";
}
