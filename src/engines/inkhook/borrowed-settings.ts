import { decodeText } from "../../content/decode.js";
import { asBoolean, asList, asText, createFieldReader, type FieldReader } from "../../content/fields.js";
import { isTable } from "../../content/front-matter/field.js";
import { readToml } from "../../content/front-matter/toml.js";
import { readYaml } from "../../content/front-matter/yaml.js";
import { MAX_POST_BYTES } from "../../content/limits.js";
import { ContentError, error, FatalProblem, inFile, type Problem, warning } from "../../content/problems.js";
import { SETTINGS_FILE } from "../../content/settings/read.js";
import { type Settings, settingsSchema } from "../../content/settings/schema.js";
import { at, listAt, setOnly, tableAt } from "../data.js";
import type { Site } from "../engine.js";
import { STYLES } from "../jekyll/addresses.js";
import { validSettings } from "../settings.js";

/** In the order that they are tried. */
const FILES = [
  SETTINGS_FILE,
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
 * Without an inkhook.toml, Inkhook's own rules borrow a few settings from a generator's file, as version 0.1 did.
 * Published addresses depend on this translation, so it must not follow changes to the generators' own readers.
 */
export async function borrowSettings({
  snapshot,
  readSmall,
  settings,
}: Site): Promise<{ settings: Settings; problems: Problem[] }> {
  const file = FILES.map((name) => snapshot.files.get(name)).find((found) => found?.type === "file");
  if (!file || file.path === SETTINGS_FILE) return { settings, problems: [] };
  const { path } = file;
  if (file.size > MAX_POST_BYTES)
    throw new FatalProblem(inFile(path, error(1, "this file is over the limit of 5 MB; shorten it")));
  const [bytes] = await readSmall(snapshot, [file]);
  let fields: FieldReader;
  try {
    const { text } = decodeText(bytes as Buffer);
    fields = createFieldReader(path.endsWith(".toml") ? readToml(text, 1) : readYaml(text, 1));
  } catch (thrown) {
    if (!(thrown instanceof ContentError)) throw thrown;
    return { settings, problems: [inFile(path, warning(thrown.line, `this file is ignored: ${thrown.message}`))] };
  }
  const found = setOnly({
    title: fields.text("title"),
    description: fields.text("description", "subtitle"),
    author: fields.text("author"),
    language: listAt(
      fields.first("language", "lang", "languagecode", "locale", "defaultcontentlanguage", "defaultlanguage")?.value,
    )[0],
    timezone: fields.text("timezone"),
    ...(path.startsWith("_config") ? fromJekyll(fields) : fromHugo(fields)),
  });
  const problems: Problem[] = [];
  const taken = validSettings(
    Object.entries(found).filter(([, value]) => value && String(value)),
    path,
    problems,
  );
  const message = `Inkhook took ${Object.keys(taken).join(", ")} from ${path}; add an inkhook.toml to set them yourself`;
  return { settings: settingsSchema.parse(taken), problems: [...problems, inFile(path, warning(1, message))] };
}

const translate = (pattern: string, tokens: Map<string, string>) =>
  pattern.replace(/:[a-z_]+/g, (token) => tokens.get(token) ?? token);

function fromJekyll(fields: FieldReader) {
  const pattern = fields.text("permalink");
  const style = (name: string) => translate((name !== "weekdate" && STYLES.get(name)) || name, JEKYLL_TOKENS);
  const collections = Object.entries(tableAt(fields.first("collections")?.value));
  // `defaults` can hide a whole folder, whose files then have no draft flag of their own.
  const unpublished = listAt(fields.first("defaults")?.value).flatMap(
    (rule) => (asBoolean(at(rule, "values", "published")) === false && asText(at(rule, "scope", "path"))) || [],
  );
  return {
    permalink: pattern && style(pattern),
    old_permalinks: pattern ? [] : [style("date")],
    include: collections.flatMap(([name, options]) => (at(options, "output") === true ? `_${name}` : [])),
    exclude: [...asList(fields.first("exclude")?.value ?? [], /,/), ...unpublished],
  };
}

function fromHugo(fields: FieldReader) {
  const table = fields.first("permalinks")?.value;
  const sections = isTable(table) && isTable(table.page) ? table.page : table;
  const pattern = isTable(sections) ? (sections.posts ?? sections.post ?? sections.blog ?? sections.articles) : null;
  return typeof pattern === "string"
    ? { permalink: translate(pattern, HUGO_TOKENS) }
    : { old_permalinks: ["/:sections/:slug/"] };
}
