const PER_PAGE = 30;

/** A whole number from a query or a form, or else 0. */
export const numberIn = (fields: URLSearchParams, name: string): number =>
  Math.min(1e12, Math.max(0, Number.parseInt(fields.get(name) ?? "", 10) || 0));

/** One page of a list. A page past the end, such as one whose last item was just removed, becomes the last page. */
export function pagingOf(query: URLSearchParams, total: number) {
  const asked = numberIn(query, "skip");
  const skip = asked < total ? asked : Math.max(0, Math.ceil(total / PER_PAGE) - 1) * PER_PAGE;
  const last = Math.min(total, skip + PER_PAGE);
  return {
    skip,
    limit: PER_PAGE,
    last,
    total,
    /** The `skip` of the neighbouring pages. */
    newer: skip > 0 ? Math.max(0, skip - PER_PAGE) : null,
    older: last < total ? last : null,
  };
}
