import type { Table, Value } from "../front-matter/field.js";
import { valuesForLanguage } from "../languages.js";
import type { Settings } from "./schema.js";

/** The site's title and description in a language. `[translations.pt-BR]` wins over `[translations.pt]`. */
export function identityIn(settings: Settings, language = settings.language): { title: string; description: string } {
  const tables = valuesForLanguage(settings.translations ?? {}, language);
  return Object.assign({ title: settings.title, description: settings.description }, ...tables);
}

function frozen<T extends Value>(value: T): T {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  for (const inner of Object.values(value)) frozen(inner);
  return Object.freeze(value);
}

/** All pages share the data, so a template that sorted it in place would change the others. */
export const dataOf = ({ data = {} }: Settings): Table => frozen(data);

/** The `site` of a shortcode. It has nothing that depends on the site's address, because its output is stored. */
export function shortcodeSite(settings: Settings, language = settings.language) {
  const { author, extra } = settings;
  return { ...identityIn(settings, language), author, language, extra, data: dataOf(settings) };
}
