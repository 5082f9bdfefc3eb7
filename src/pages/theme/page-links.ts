/** Seven places fit on a small phone. */
const PLACES = 7;

export interface PageLink {
  number: number;
  url: string | null;
  current: boolean;
  /** Whether pages are left out between the previous link and this one. */
  after_gap: boolean;
}

/** `pagination.links`: the first page, the last, and those around the current one. It is empty for a single page. */
export function pageLinks(current: number, pages: number, urlOf: (number: number) => string | null): PageLink[] {
  if (pages < 2) return [];
  const shown = shownPages(current, pages);
  return shown.map((number, at) => ({
    number,
    url: urlOf(number),
    current: number === current,
    after_gap: number - (shown[at - 1] ?? 0) > 1,
  }));
}

/** A gap takes one place, and always stands for at least two pages. */
function shownPages(current: number, pages: number): number[] {
  const run = (first: number, length: number) => Array.from({ length }, (_, at) => first + at);
  const atOneEnd = PLACES - 2;
  if (pages <= PLACES) return run(1, pages);
  if (current < atOneEnd) return [...run(1, atOneEnd), pages];
  if (current > pages - atOneEnd + 1) return [1, ...run(pages - atOneEnd + 1, atOneEnd)];
  return [1, ...run(current - 1, 3), pages];
}
