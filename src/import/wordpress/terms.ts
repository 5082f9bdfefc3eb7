import { slugify } from "../../content/slug.js";
import { decodePath } from "../../support/urls.js";
import type { Term } from "../blog/model.js";
import { plainText } from "../markdown/tree.js";
import { detached } from "../text.js";
import { childrenOf, textOf, type XmlRecord } from "../xml-records.js";

interface Known {
  taxonomy: string;
  slug: string;
  name: string;
  id?: string;
  parent?: string;
}

/** These taxonomies are internal to themes or plugins, and are not topics. */
const INTERNAL_TAXONOMY =
  /^(?:post_format|nav_menu|author|language|link_category|wp_.*|.*translation.*|.*_visibility|.*-status)$/;

function termsIn(item: XmlRecord): Known[] {
  const all = childrenOf(item, "category").map(({ attributes: { domain = "category", nicename }, text }) => ({
    taxonomy: domain === "tag" ? "post_tag" : domain,
    name: plainText(text),
    slug: nicename,
  }));
  // The first version of the format gives each term twice, once with no slug.
  return all
    .filter(
      ({ taxonomy, name, slug }) =>
        name && !INTERNAL_TAXONOMY.test(taxonomy) && (slug || !all.some((other) => other.slug && other.name === name)),
    )
    .map(({ slug, ...rest }) => ({ ...rest, slug: decodePath(slug || slugify(rest.name)) }));
}

/** A site's categories and tags. */
export function createTerms() {
  const known = new Map<string, Known>();
  const keyOf = (taxonomy: string, slug = "") => `${taxonomy} ${slug}`;
  const add = (term: Known) =>
    known.has(keyOf(term.taxonomy, term.slug)) || known.set(detached(keyOf(term.taxonomy, term.slug)), detached(term));

  /** Returns a term's ancestors and then the term. */
  function lineOf(term: Known): Known[] {
    const own = known.get(keyOf(term.taxonomy, term.slug)) ?? term;
    const parentOf = ({ parent }: Known) => known.get(keyOf("category", parent));
    const line = [own];
    for (let up = parentOf(own); up && !line.includes(up); up = parentOf(up)) line.unshift(up);
    return line;
  }

  const pathOf = (term: Known) =>
    lineOf(term)
      .map(({ slug }) => slug)
      .join("/");

  /** `front` is null for a site whose addresses are all queries. */
  function describe(term: Known, front: string | null): Term {
    const { taxonomy, slug, name, id } = lineOf(term).at(-1) ?? term;
    const base = taxonomy === "post_tag" ? "tag" : taxonomy;
    if (front === null)
      return { name, addresses: base === "tag" ? [`/?tag=${slug}`] : base === "category" && id ? [`/?cat=${id}`] : [] };
    const paths = [pathOf(term), slug].map((path) => `/${base}/${path}/`);
    return { name, addresses: [...new Set([...paths.map((path) => front + path), ...paths])] };
  }

  return {
    /** Collects the terms in any record. */
    note(record: XmlRecord): void {
      const id = textOf(record, "wp:term_id");
      const field = (name: string) => decodePath(textOf(record, name));
      const name = plainText(textOf(record, "wp:cat_name") || textOf(record, "wp:tag_name"));
      if (record.name === "item") termsIn(record).forEach(add);
      else if (record.name === "wp:tag" && name) add({ taxonomy: "post_tag", slug: field("wp:tag_slug"), name, id });
      else if (record.name === "wp:category" && name)
        add({
          taxonomy: "category",
          slug: field("wp:category_nicename"),
          name,
          id,
          parent: field("wp:category_parent"),
        });
    },

    /** A category also lists the posts of its subcategories, so an item gets its categories' ancestors too. */
    of(item: XmlRecord, front: string | null): { tags: Term[]; categories: Term[] } {
      const own = termsIn(item);
      const categories = own.filter(({ taxonomy }) => taxonomy === "category").flatMap(lineOf);
      return {
        tags: own.filter(({ taxonomy }) => taxonomy !== "category").map((term) => describe(term, front)),
        categories: [...new Set(categories)].map((term) => describe(term, front)),
      };
    },
    /** Such as `drinks/tea`, for each of an item's categories. */
    pathsOf: (item: XmlRecord): string[] =>
      termsIn(item)
        .filter(({ taxonomy }) => taxonomy === "category")
        .map(pathOf),
    nameWithId: (id: string) => [...known.values()].find((term) => term.id === id)?.name,
    all: (front: string | null) => [...known.values()].map((term) => describe(term, front)),
  };
}
