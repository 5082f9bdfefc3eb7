import { decodeText } from "../decode.js";
import { asBoolean, asList, asText, createFieldReader, type FieldReader } from "../fields.js";
import { isTable } from "../front-matter/field.js";
import { readToml } from "../front-matter/toml.js";
import { readYaml } from "../front-matter/yaml.js";
import { ContentError, type Finding, warning } from "../problems.js";
import { DEFAULT_SETTINGS, type Settings, settingsSchema } from "./schema.js";

/** Other engines' settings files, in the order they are tried. */
export const FOREIGN_FILES = [
  "_config.yml",
  "_config.yaml",
  "hugo.toml",
  "hugo.yaml",
  "config.toml",
  "zola.toml",
  "config.yaml",
  "config/_default/hugo.toml",
  "config/_default/config.toml",
];

const JEKYLL_DEFAULT = "/:categories/:year/:month/:day/:title.html";
const JEKYLL_STYLES = new Map([
  ["date", JEKYLL_DEFAULT],
  ["pretty", "/:categories/:year/:month/:day/:title/"],
  ["ordinal", "/:categories/:year/:y_day/:title.html"],
  ["none", "/:categories/:title.html"],
]);
const JEKYLL_TOKENS = new Map([
  [":output_ext", ".html"],
  [":name", ":title"],
  [":category", ":categories"],
  [":slugified_categories", ":categories"],
  [":post_title", ":title_slug"],
]);
const HUGO_TOKENS = new Map([
  [":title", ":title_slug"],
  [":slug", ":slug_or_title"],
  [":filename", ":slug"],
  [":contentbasename", ":slug"],
  [":slugorfilename", ":slug"],
  [":slugorcontentbasename", ":slug"],
  [":yearday", ":y_day"],
]);

/**
 * Takes what it can from another engine's settings, and says so. Nothing in such a file is an error.
 * This serves where `engines/` does not: sites that version 0.1 published keep the addresses that it gave them.
 */
export function readForeignSettings(file: string, bytes: Buffer): { settings: Settings; findings: Finding[] } {
  let fields: FieldReader;
  try {
    const { text } = decodeText(bytes);
    fields = createFieldReader(file.endsWith(".toml") ? readToml(text, 1) : readYaml(text, 1));
  } catch (thrown) {
    if (!(thrown instanceof ContentError)) throw thrown;
    return {
      settings: DEFAULT_SETTINGS,
      findings: [warning(thrown.line, `no settings were taken: ${thrown.message}`)],
    };
  }
  const found = {
    title: fields.text("title"),
    description: fields.text("description", "subtitle"),
    author: fields.text("author"),
    language: fields.first("language", "lang", "languagecode", "locale", "defaultcontentlanguage", "defaultlanguage")
      ?.value,
    timezone: fields.text("timezone"),
    ...(file.startsWith("_config") ? fromJekyll(fields) : fromHugo(fields)),
  };
  if (Array.isArray(found.language)) found.language = found.language[0];

  const taken: Record<string, unknown> = {};
  const findings: Finding[] = [];
  for (const [key, value] of Object.entries(found)) {
    if (!value || (Array.isArray(value) && value.length === 0)) continue;
    const [issue] = settingsSchema.safeParse({ [key]: value }).error?.issues ?? [];
    if (issue) findings.push(warning(fields.first(key)?.line ?? 1, `\`${key}\` was not taken: it ${issue.message}`));
    else taken[key] = value;
  }
  findings.push(
    warning(1, `took ${Object.keys(taken).join(", ")} from ${file}; add an inkhook.toml to set them yourself`),
  );
  return { settings: settingsSchema.parse(taken), findings };
}

const translate = (pattern: string, tokens: Map<string, string>) =>
  pattern.replace(/:[a-z_]+/g, (token) => tokens.get(token) ?? token);

function fromJekyll(fields: FieldReader) {
  const pattern = fields.text("permalink");
  const collections = fields.first("collections")?.value;
  const published = isTable(collections)
    ? Object.entries(collections).filter(([, options]) => isTable(options) && options.output === true)
    : [];
  return {
    permalink: pattern && (JEKYLL_STYLES.get(pattern) ?? translate(pattern, JEKYLL_TOKENS)),
    old_permalinks: pattern ? [] : [JEKYLL_DEFAULT],
    include: published.map(([name]) => `_${name}`),
    exclude: [...asList(fields.first("exclude")?.value ?? [], /,/), ...unpublishedFolders(fields)],
  };
}

/** Jekyll's `defaults` can hide a whole folder, whose files then carry no sign of being drafts. */
function unpublishedFolders(fields: FieldReader): string[] {
  const defaults = fields.first("defaults")?.value;
  return (Array.isArray(defaults) ? defaults : []).flatMap((rule) => {
    if (!isTable(rule) || !isTable(rule.scope) || !isTable(rule.values)) return [];
    return (asBoolean(rule.values.published) === false && asText(rule.scope.path)) || [];
  });
}

function fromHugo(fields: FieldReader) {
  const table = fields.first("permalinks")?.value;
  const sections = isTable(table) && isTable(table.page) ? table.page : table;
  const pattern = isTable(sections) ? (sections.posts ?? sections.post ?? sections.blog ?? sections.articles) : null;
  return typeof pattern === "string"
    ? { permalink: translate(pattern, HUGO_TOKENS) }
    : { old_permalinks: ["/:sections/:slug/"] };
}
