import { isTable, type Table, type Value } from "../content/front-matter/field.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { type Settings, settingsSchema } from "../content/settings/schema.js";
import { merge, setOnly } from "./data.js";
import type { GeneratorBlog } from "./generator.js";
import type { FoundGenerator } from "./open-generator.js";

/** The keys that a table sets, such as `permalink` and `feed.guid`. */
const keysOf = (table: Table) =>
  Object.entries(table).flatMap(([key, value]) =>
    isTable(value) ? Object.keys(value).map((inner) => `${key}.${inner}`) : key,
  );

/** Keeps the values from another program's settings file that are valid for Inkhook, and warns about the others. */
export function validSettings(values: [string, Value][], file: string, problems: Problem[]): Table {
  const valid = values.filter(([key, value]) => {
    const [issue] = settingsSchema.safeParse({ [key]: value }).error?.issues ?? [];
    if (issue)
      problems.push(inFile(file, warning(1, `\`${key}\` is ignored: it ${issue.message}; set it in inkhook.toml`)));
    return !issue;
  });
  return Object.fromEntries(valid);
}

/** A generator's settings, overridden key by key by those of inkhook.toml. */
export function overrideSettings(
  { generator, file, folder }: FoundGenerator,
  blog: GeneratorBlog,
  written: Table,
  problems: Problem[],
): Settings {
  const { breaks, typographer } = blog.dialect;
  const { menu = [], menuByLanguage, links = [], logo } = blog.navigation ?? {};
  const shown = setOnly({ menu: menu.length > 0 ? menu : null, links: links.length > 0 ? links : null, logo });
  const theirs = Object.entries({ ...blog.settings, ...shown }).filter(([key]) => !Object.hasOwn(written, key));
  const { pathAliases } = blog;
  return {
    ...settingsSchema.parse(
      merge({ ...validSettings(theirs, file, problems), markdown: { breaks, typographer } }, written),
    ),
    foreign: {
      engine: generator.name,
      overridden: keysOf(written),
      ...(folder && { folder }),
      ...(pathAliases && { pathAliases }),
    },
    formerLists: blog.formerLists,
    ...(menuByLanguage && written.menu === undefined && { menuByLanguage }),
  };
}
