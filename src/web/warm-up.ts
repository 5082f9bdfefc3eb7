import type { FeatureParts } from "./feature-parts.js";

/** Starts the indexer while the author types, or while git sends its objects. Any failure shows in what follows. */
export function warmUpIndexer({ runJob, tree }: Pick<FeatureParts, "runJob" | "tree">): void {
  if (!tree) runJob({ do: "warm-up" }, () => {}).catch(() => {});
}
