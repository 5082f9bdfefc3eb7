import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import type { BlogFiles } from "../blog-files.js";
import { at, inSettingsFile, listAt, readConfig, tableAt, textAt, textsAt } from "../data.js";
import { readExport } from "./typescript.js";

const VERSION_4_FILE = "quartz.config.ts";
/** The author's own files come before the default that Quartz 5 ships. */
export const CONFIG_FILES = ["quartz.config.yaml", "quartz.plugins.json", VERSION_4_FILE, "quartz.config.default.yaml"];

export interface QuartzConfig {
  file: string;
  /** The rules for an address changed in 4.2.2 and in 5. */
  slugs: "early" | "4" | "5";
  configuration: Table;
  /** The options of each plugin that is on, by its name in lower case with no punctuation. */
  plugins: Map<string, Table>;
  ignorePatterns: string[];
  /** What may hide notes in a way that only running it would show. */
  doubt: string | undefined;
}

type Plugins = Pick<QuartzConfig, "plugins" | "doubt">;

const keyOf = (name: string) => name.toLowerCase().replace(/[^a-z0-9]/g, "");

function pluginsOf4(config: Value): Plugins {
  const nameOf = (plugin: Value) => textAt(plugin, "call")?.split(".").at(-1) ?? "";
  const all = ["transformers", "filters", "emitters"].flatMap((stage) => listAt(config, "plugins", stage));
  const filters = at(config, "plugins", "filters");
  const names = Array.isArray(filters) ? filters.map(nameOf) : [""];
  const unknown = names.find((name) => name !== "RemoveDrafts" && name !== "ExplicitPublish");
  return {
    plugins: new Map(all.map((plugin) => [keyOf(nameOf(plugin)), tableAt(plugin, "options")])),
    doubt: unknown === undefined ? undefined : unknown ? `the filter ${unknown}` : "the code that gives `filters`",
  };
}

/** Quartz 5 has one list of plugins, so any that is not Quartz's own may be a filter. `script` is its quartz.ts. */
function pluginsOf5(config: Table, script: string): Plugins {
  const enabled = listAt(config, "plugins")
    .filter((plugin) => at(plugin, "enabled") !== false)
    .map((plugin) => ({ source: textAt(plugin, "source") ?? textAt(plugin, "source", "repo") ?? "", plugin }));
  const nameOf = (source: string) => source.replace(/(?:\.git)?(?:#.*)?$/, "").replace(/^.*\//, "");
  const unknown = enabled.find(
    ({ source }) => !/(?:^@|^github:|github\.com\/)quartz-community\/|quartz-themes/.test(source),
  );
  const doubts = [
    !Array.isArray(config.plugins) && "settings that list no `plugins`",
    unknown && `the plugin ${unknown.source}`,
    config.extends !== undefined && "the settings under `extends`",
    /\b(?:ignorePatterns|filters)\b/.test(script) && "the code in quartz.ts",
  ];
  return {
    plugins: new Map(enabled.map(({ source, plugin }) => [keyOf(nameOf(source)), tableAt(plugin, "options")])),
    doubt: doubts.find(Boolean) || undefined,
  };
}

export async function readQuartzConfig(blogFiles: BlogFiles): Promise<QuartzConfig> {
  const file = CONFIG_FILES.find(blogFiles.has) ?? VERSION_4_FILE;
  const texts = await blogFiles.read([file, "package.json", "quartz.ts"]);
  const text = texts.get(file) ?? "";
  const is4 = file === VERSION_4_FILE;
  const read = is4 ? inSettingsFile(file, () => readExport(text)) : readConfig(file, text);
  const config = isTable(read) ? read : {};
  const { plugins, doubt } = is4 ? pluginsOf4(config) : pluginsOf5(config, texts.get("quartz.ts") ?? "");
  const configuration = tableAt(config, "configuration");
  const patterns = configuration.ignorePatterns ?? (Array.isArray(config.plugins) ? [] : null);
  const arePatternsKnown = Array.isArray(patterns) && patterns.every((pattern) => typeof pattern !== "object");
  const isEarly = /"version"\s*:\s*"4\.(?:[01]\.|2\.[01]")/.test(texts.get("package.json") ?? "");
  return {
    file,
    slugs: is4 ? (isEarly ? "early" : "4") : "5",
    configuration,
    plugins,
    // Quartz's default patterns apply while the real ones are unknown.
    ignorePatterns: [...textsAt(patterns), ...(arePatternsKnown ? [] : ["private", "templates"])],
    doubt: doubt ?? (arePatternsKnown ? undefined : "the code that gives `ignorePatterns`"),
  };
}
