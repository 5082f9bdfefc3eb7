import { LRUCache } from "lru-cache";
import type { FeedFormat } from "../content/entry.js";
import { RENDER_DEADLINE_MS } from "../content/limits.js";
import { UNKNOWN } from "../content/marker-characters.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { mapWithDeadline } from "../support/deadline.js";
import { isSystemError } from "../support/errors.js";
import { itemIdsIn } from "./feed-text.js";

/** Most feeds are short, so the small site is tried first. A feed that shows all of the large one has no limit. */
const SITE_SIZES = [32, 501];
const UNKNOWN_IDS =
  "Inkhook cannot determine the ids in this feed, so it uses each post's URL; run `inkhook adopt` on the old site to keep the old ids";

const limits = new LRUCache<string, number>({ max: 200 });

export interface FeedTemplate<Post> {
  path: string;
  format: FeedFormat;
  /** Runs the template for a site whose posts are `count` copies of this one. */
  render(post: Post, count: number): string;
  sample: Post;
}

/** Returns `fallback` if a template fails. A failure of the system is thrown. */
export function orIfFailing<T>(fallback: T, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (isSystemError(error)) throw error;
    return fallback;
  }
}

/** Runs a feed template against sample posts, to find which posts it shows, under which ids, and how many. */
export function probeFeed<Post>({ path, format, render, sample }: FeedTemplate<Post>, problems: Problem[]) {
  const idsFor = (post: Post) =>
    orIfFailing([UNKNOWN], () => itemIdsIn(render(post, 1), format).map((id) => id || UNKNOWN));
  const [[sampleId] = []] = mapWithDeadline([sample], RENDER_DEADLINE_MS, idsFor, () => [UNKNOWN]);
  const isUnderstood = !sampleId?.includes(UNKNOWN);
  if (!isUnderstood) problems.push(inFile(path, warning(1, UNKNOWN_IDS)));

  /** 0 for no limit. */
  function measureLimit(post: Post): number {
    const itemsPerPost = idsFor(post).length;
    for (const size of SITE_SIZES) {
      const shown = Math.ceil(itemIdsIn(render(post, size), format).length / itemsPerPost);
      if (shown < size) return shown;
    }
    return 0;
  }

  return {
    /** False if the template cannot be run, or if its ids come from code. */
    isUnderstood,

    /** Null for a post that the feed omits. `fallback` replaces an id that cannot be determined. */
    idOf(post: Post, fallback: string): string | null {
      const [id = null] = isUnderstood ? idsFor(post) : [UNKNOWN];
      return id?.includes(UNKNOWN) ? fallback : id;
    },

    /** The feed's length, measured once with a post that it shows. `cacheKey` covers the template and its data. */
    limitFor(post: Post, cacheKey: string): number | undefined {
      const limit = limits.get(cacheKey) ?? orIfFailing(0, () => measureLimit(post));
      limits.set(cacheKey, limit);
      return limit || undefined;
    },
  };
}
