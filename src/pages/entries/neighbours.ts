import { termPath } from "../../content/taxonomies.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { RelatedQuery } from "../../db/related.js";
import type { Edition } from "../edition.js";
import { listAt } from "../lists/kinds.js";
import { tagsOf } from "../lists/term-counts.js";
import { asQuery } from "../reads.js";
import { entryView } from "./view.js";

const MAX_RELATED = 3;
/** An entry's page names at most this many parts of a series, around its own. */
const MAX_PARTS = 50;

/** Each series that lists the entry, and the entry's place in it. */
function seriesOf(edition: Edition, { terms, home = "/", identity }: CatalogEntry) {
  return (terms?.series ?? []).flatMap(({ name, slug }) => {
    const selection = { terms: { series: slug }, home, order: "oldest" } as const;
    const identities = edition.catalog.identities(selection);
    const at = identities.indexOf(identity);
    if (at === -1) return [];
    const offset = Math.max(0, Math.min(at - MAX_PARTS / 2, identities.length - MAX_PARTS));
    const parts = edition.catalog
      .list({ ...selection, offset, limit: MAX_PARTS })
      .map((part) => entryView(edition, part));
    const path = termPath("series", slug, home);
    return {
      name: listAt(edition, path)?.intro?.title ?? name,
      url: edition.href(path),
      number: at + 1,
      count: identities.length,
      first: offset + 1,
      parts,
      previous: parts[at - offset - 1] ?? null,
      next: parts[at - offset + 1] ?? null,
    };
  });
}

/** The entries that link to this one, each in one language. The introduction of a list is part of the navigation. */
function backlinksOf(edition: Edition, entry: CatalogEntry): CatalogEntry[] {
  const keyOf = ({ translationKey, identity }: CatalogEntry) => translationKey ?? identity;
  const linking = edition.catalog
    .mentioning(entry.identity)
    .filter((other) => keyOf(other) !== keyOf(entry) && !(other.kind === "page" && listAt(edition, other.url)?.intro));
  const rank = ({ home }: CatalogEntry) => (home === entry.home ? 2 : Number(home === undefined));
  const best = new Map(linking.toSorted((a, b) => rank(a) - rank(b)).map((other) => [keyOf(other), other]));
  return linking.filter((other) => best.get(keyOf(other)) === other);
}

/** Each new post changes the counts of its tags, but seldom the result. */
const relatedTo = asQuery((edition, post: Omit<RelatedQuery, "tags" | "limit">, slugs: string[]) => {
  const tags = slugs.flatMap((slug) => tagsOf(edition, post.home).get(slug) ?? []);
  return edition.relatedPosts({ tags, limit: MAX_RELATED, ...post });
});

export const NO_NEIGHBOURS = { older: null, newer: null, series: [], backlinks: [], related: [] };

/** The other entries that an entry's page leads to. */
export function neighboursOf(edition: Edition, entry: CatalogEntry) {
  const view = (other: CatalogEntry | undefined) => (other ? entryView(edition, other) : null);
  const { kind, path, showName, section, home = "/" } = entry;
  const time = entry.date?.time ?? 0;
  const [older, newer] = (["older", "newer"] as const).map((side) =>
    kind === "post" || kind === "episode"
      ? edition.catalog.adjacent({ kind, time, path, showName, section, home }, side)
      : undefined,
  );
  const series = seriesOf(edition, entry);
  const backlinks = backlinksOf(edition, entry);
  const linked = [older, newer, ...backlinks, ...series.flatMap(({ parts }) => parts)];
  const without = linked.flatMap((other) => other?.path ?? []);
  const related =
    kind === "post"
      ? relatedTo(
          edition,
          { path, time, home, without },
          entry.tags.map(({ slug }) => slug),
        )
      : [];
  return { older: view(older), newer: view(newer), series, backlinks: backlinks.map(view), related: related.map(view) };
}
