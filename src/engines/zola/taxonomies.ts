import type { Table } from "../../content/front-matter/field.js";
import { at, listAt, tableAt, textAt } from "../data.js";
import { addressOf } from "../paths.js";
import { slugOf } from "./content.js";

/** `language` is empty for the main one. */
export function taxonomiesOf(config: Table, language: string) {
  const own = language ? tableAt(config, "languages", language) : config;
  const written = listAt(
    own.taxonomies ??
      (language ? [] : at(config, "languages", textAt(config, "default_language") ?? "en", "taxonomies")),
  );
  return written.map((taxonomy) => {
    const name = textAt(taxonomy, "name") ?? "";
    const url = addressOf(
      `${language}/${textAt(config, "taxonomy_root") ?? ""}/${slugOf(name, config, "taxonomies")}/`,
    );
    return {
      name,
      url,
      hasFeed: at(taxonomy, "feed") === true || at(taxonomy, "rss") === true,
      isRendered: at(taxonomy, "render") !== false,
    };
  });
}
