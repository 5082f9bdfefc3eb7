import { compareText } from "../support/text.js";
import { type CatalogEntry, ENTRY_COLUMNS, type EntryData, toEntry } from "./catalog.js";
import type { Queries } from "./open.js";
import { type Scope, visibleIn } from "./scope.js";

/** A tag, and how many entries have it. */
interface CountedTag {
  slug: string;
  count: number;
}

export interface RelatedQuery {
  path: string;
  time: number;
  home: string;
  tags: CountedTag[];
  /** The paths of the entries to leave out. */
  without: string[];
  limit: number;
}

/** Only a post's rarest tags supply candidates. All of its tags count towards the ranking. */
const MAX_TAGS = 6;
/** Up to this count, each of a tag's posts is a candidate. */
const RARE = 100;
/** For a more common tag, this many earlier posts and this many later ones are candidates. */
const TAKEN = 10;

const weightOf = ({ count }: CountedTag) => Math.round(1000 / Math.log2(1 + count));

interface Post {
  id: number;
  time: number;
  path: string;
}

interface Ranked extends Omit<Post, "time"> {
  score: number;
  distance: number;
}

const byRank = (a: Ranked, b: Ranked) => b.score - a.score || a.distance - b.distance || compareText(a.path, b.path);

const isBefore = (one: Post, { time, path }: Omit<Post, "id">) =>
  one.time < time || (one.time === time && one.path < path);

/** Counts the posts in a sorted list that come before this one. */
function placeAmong(posts: Post[], post: Omit<Post, "id">): number {
  let low = 0;
  let high = posts.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(posts[middle] as Post, post)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Finds the public posts of the same home page that share most with a post, rarer tags weighing more, then the nearest
 * in time. It reads each tag's posts once for an edition.
 */
export function createRelatedPosts(sql: Queries, scope: Scope) {
  const lists = new Map<string, { posts: Post[]; ids: Set<number> }>();

  function tagged(slug: string, home: string) {
    const known = lists.get(`${home} ${slug}`);
    if (known) return known;
    const posts = sql.all<Post>(
      `SELECT e.id, e.time, e.path FROM terms t CROSS JOIN entries e ON e.id = t.entry
       WHERE t.taxonomy = 'tags' AND t.slug = @slug AND ${visibleIn({ ...scope, showHidden: false })} AND e.home = @home AND e.kind = 'post'
       ORDER BY e.time, e.path`,
      { edition: scope.edition, now: scope.now, slug, home },
    );
    const list = { posts, ids: new Set(posts.map(({ id }) => id)) };
    lists.set(`${home} ${slug}`, list);
    return list;
  }

  return ({ path, time, home, tags, without, limit }: RelatedQuery): CatalogEntry[] => {
    function candidatesOf({ slug, count }: CountedTag): Post[] {
      const { posts } = tagged(slug, home);
      const at = placeAmong(posts, { time, path });
      return count <= RARE ? posts : posts.slice(Math.max(0, at - TAKEN), at + TAKEN + 1);
    }
    const rarest = tags.toSorted((a, b) => a.count - b.count).slice(0, MAX_TAGS);
    const weighted = tags.map((tag) => ({ weight: weightOf(tag), ids: tagged(tag.slug, home).ids }));
    const seen = new Set([path, ...without]);
    const best: Ranked[] = [];
    for (const tag of rarest)
      for (const post of candidatesOf(tag)) {
        if (seen.has(post.path)) continue;
        seen.add(post.path);
        let score = 0;
        for (const { weight, ids } of weighted) if (ids.has(post.id)) score += weight;
        const ranked = { id: post.id, path: post.path, score, distance: Math.abs(post.time - time) };
        const last = best[limit - 1];
        if (last && byRank(last, ranked) < 0) continue;
        best.push(ranked);
        best.sort(byRank).splice(limit);
      }
    return best
      .flatMap(({ id }) => sql.all<EntryData>(`SELECT ${ENTRY_COLUMNS} FROM entries WHERE id = ?`, id))
      .map(toEntry);
  };
}
