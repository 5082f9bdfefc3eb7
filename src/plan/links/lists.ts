import type { Lookup } from "../lookup.js";

interface Lists {
  lookup: Lookup;
  languages: string[];
  sections: string[];
  taxonomies: string[];
}

const IN_LIST = /^\/([^/]+)(?:\/([^/]+?))??(?:\/(?:feed\.xml|page\/\d+\/?)?)?$/;

/** Whether a section, a taxonomy or a term has a page or a feed at this address. */
export function isOfList(url: string, { lookup, languages, sections, taxonomies }: Lists): boolean {
  const language = languages.find((code) => url.startsWith(`/${code}/`));
  const [, name = "", slug] = IN_LIST.exec(language ? url.slice(language.length + 1) : url) ?? [];
  if (slug === undefined) return sections.includes(name) || taxonomies.includes(name);
  return taxonomies.includes(name) && lookup.entries("term", `${name}/${slug}`).some(({ draft }) => !draft);
}
