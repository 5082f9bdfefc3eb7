import { termPath, termSlug } from "./taxonomies.js";

/** The lists that a page can introduce, apart from the fixed ones. */
export interface Introducible {
  sections: string[];
  taxonomies: string[];
}

const INDEX_FILE = /^([^/]+)\/(?:([^/]+)\/)?_index\.\w+$/i;
/** A section or a taxonomy, and perhaps a term. */
export const LIST_ADDRESS = /^\/([^/]+)\/(?:([^/]+)\/)?$/;

function listNamed([, written = "", term]: (string | undefined)[], lists: Introducible): string | undefined {
  const folder = written.toLowerCase();
  const isTaxonomy = lists.taxonomies.includes(folder);
  if (term !== undefined) return isTaxonomy ? termPath(folder, termSlug(folder, term)) : undefined;
  return isTaxonomy || lists.sections.includes(folder) ? `/${folder}/` : undefined;
}

/** The address of the list that an `_index` file introduces. `inner` is its path below the content folder. */
export const listIntroducedBy = (inner: string, lists: Introducible): string | undefined =>
  listNamed(INDEX_FILE.exec(inner) ?? [], lists);

/** Whether a page at this address introduces a list. */
export const isListAddress = (url: string, lists: Introducible): boolean =>
  listNamed(LIST_ADDRESS.exec(url) ?? [], lists) === url;
