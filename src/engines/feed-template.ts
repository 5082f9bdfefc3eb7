import type { FeedFormat } from "../content/entry.js";
import { RENDER_DEADLINE_MS } from "../content/limits.js";
import { mapWithDeadline } from "../support/deadline.js";
import { isMachineTrouble } from "../support/errors.js";
import { firstIdIn, xmlText } from "./listings.js";

/** Stands in a template's output for what a filter that we lack would have made. */
export const UNKNOWN = "\uFFFD";

export interface FeedTemplate<Post> {
  url: string;
  format: FeedFormat;
  limit: number | undefined;
  /** False when it cannot be run, or its ids come from code. */
  isUnderstood: boolean;
  /** Null for a post that it leaves out. `fallback` stands in for an id that cannot be worked out. */
  idOf(post: Post, fallback: string): string | null;
}

/** A repository's own feed template. It is run for a site of one post, which shows both whether and as what that appears. */
export function feedTemplate<Post>(
  facts: Pick<FeedTemplate<Post>, "url" | "format" | "limit">,
  render: (post: Post) => string,
  sample: Post,
): FeedTemplate<Post> {
  function attempt(post: Post): string | null {
    try {
      const output = render(post);
      const id = firstIdIn(output);
      if (id === undefined) return /<(?:item|entry)[\s>]/.test(output) ? UNKNOWN : null;
      return (facts.format === "json" ? id : xmlText(id)) || UNKNOWN;
    } catch (error) {
      if (isMachineTrouble(error)) throw error;
      return UNKNOWN;
    }
  }
  const [trial] = mapWithDeadline([sample], RENDER_DEADLINE_MS, attempt, () => UNKNOWN);
  const isUnderstood = !trial?.includes(UNKNOWN);
  return {
    ...facts,
    isUnderstood,
    idOf(post, fallback) {
      const id = isUnderstood ? attempt(post) : UNKNOWN;
      return id?.includes(UNKNOWN) ? fallback : id;
    },
  };
}
