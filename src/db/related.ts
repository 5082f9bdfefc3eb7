import { type CatalogEntry, type EntryData, toEntry } from "./catalog.js";
import type { Queries } from "./open.js";
import { type Scope, visibleIn } from "./scope.js";

/** A tag, and how many entries have it. */
interface CountedTag {
  slug: string;
  count: number;
}

export interface RelatedQuery {
  tags: CountedTag[];
  /** The paths of the entries to leave out. */
  without: string[];
  limit: number;
}

/** Only a post's rarest tags bring candidates. All of them count towards the ranking. */
const MOST_TAGS = 6;
/** Up to this count, each of a tag's posts is a candidate. */
const RARE = 100;
/** For a commoner tag, the posts to look through on each side in time, and how many of them to take. */
const NEIGHBOURS = 500;
const TAKEN = 10;

const weightOf = ({ count }: CountedTag) => Math.round(1000 / Math.log2(1 + count));

/**
 * The public posts of the same home page that share most with this one, rarer tags weighing more, then the nearest in
 * time. The work does not grow with the site.
 */
export function relatedPosts(
  sql: Queries,
  scope: Scope,
  post: CatalogEntry,
  { tags, without, limit }: RelatedQuery,
): CatalogEntry[] {
  const isPublic = `${visibleIn({ ...scope, showHidden: false })} AND +e.home = @home`;
  const { path, date, home = "/" } = post;
  const values = { edition: scope.edition, now: scope.now, home, path, time: date?.time ?? 0 };

  function candidatesOf({ slug, count }: CountedTag): number[] {
    if (count <= RARE) return sql.column("SELECT entry FROM tags WHERE slug = ?", slug);
    const nearest = (sign: string, order: string) =>
      sql.column<number>(
        `SELECT near.id FROM (
           SELECT e.id FROM entries e WHERE ${isPublic} AND e.kind = 'post' AND (e.time, e.path) ${sign} (@time, @path)
           ORDER BY e.time ${order}, e.path ${order} LIMIT ${NEIGHBOURS}
         ) near WHERE (SELECT 1 FROM tags WHERE entry = near.id AND slug = @slug) LIMIT ${TAKEN}`,
        { ...values, slug },
      );
    return [...nearest("<", "DESC"), ...nearest(">", "ASC")];
  }

  const rarest = tags.toSorted((a, b) => a.count - b.count).slice(0, MOST_TAGS);
  const candidates = [...new Set(rarest.flatMap(candidatesOf))];
  if (candidates.length === 0) return [];
  const weights = Object.fromEntries(tags.map((tag) => [tag.slug, weightOf(tag)]));
  const best = sql.column<number>(
    `SELECT e.id FROM json_each(@candidates) candidate CROSS JOIN entries e ON e.id = candidate.value
     WHERE ${isPublic} AND e.kind = 'post' AND e.path NOT IN (SELECT value FROM json_each(@without))
     ORDER BY (SELECT sum(w.value) FROM json_each(@weights) w CROSS JOIN tags t ON t.entry = e.id AND t.slug = w.key) DESC,
       abs(e.time - @time), e.path
     LIMIT @limit`,
    {
      ...values,
      limit,
      candidates: JSON.stringify(candidates),
      weights: JSON.stringify(weights),
      without: JSON.stringify([path, ...without]),
    },
  );
  return best.flatMap((id) => sql.all<EntryData>("SELECT data, document FROM entries WHERE id = ?", id)).map(toEntry);
}
