import { isTable, type Table } from "../content/front-matter/field.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { type Settings, settingsSchema } from "../content/settings/schema.js";
import { merge } from "./data.js";
import type { EngineBlog } from "./engine.js";
import type { FoundEngine } from "./recognise.js";

/** The keys that a table sets, such as `feed.guid`. */
const keysOf = (table: Table) =>
  Object.entries(table).flatMap(([key, value]) =>
    isTable(value) && /^(?:feed|markdown)$/.test(key) ? Object.keys(value).map((inner) => `${key}.${inner}`) : key,
  );

/** An engine's settings, with each key of inkhook.toml in place of its own. */
export function overrideSettings(
  { name, file }: FoundEngine,
  blog: EngineBlog,
  written: Table,
  problems: Problem[],
): Settings {
  const { breaks, typographer } = blog.dialect;
  const taken = Object.entries(blog.settings).filter(([key, value]) => {
    const [issue] = Object.hasOwn(written, key) ? [] : (settingsSchema.safeParse({ [key]: value }).error?.issues ?? []);
    if (issue)
      problems.push(inFile(file, warning(1, `\`${key}\` was not taken: it ${issue.message}; set it in inkhook.toml`)));
    return !issue;
  });
  return {
    ...settingsSchema.parse(merge({ ...Object.fromEntries(taken), markdown: { breaks, typographer } }, written)),
    foreign: { engine: name, overridden: keysOf(written) },
    formerLists: blog.formerLists,
  };
}
