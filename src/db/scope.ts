import { LIVE, PRIVATE_DRAFT } from "./rows.js";

/** Which rows a reader may see. */
export interface Scope {
  edition: number;
  now: number;
  /** Drafts and scheduled entries too. */
  showHidden: boolean;
}

/** The condition on a row of `entries` or `files` called `e`. Every query for a reader goes through it. */
export function visibleIn({ edition, showHidden }: Scope): string {
  const present =
    edition === LIVE
      ? "+e.live = 1"
      : `+e.draft < ${PRIVATE_DRAFT} AND e.live <> EXISTS (SELECT 1 FROM differences d WHERE d.edition = @edition AND d.fingerprint = e.fingerprint)`;
  // The plus signs keep SQLite from choosing an index for a condition that nearly every row meets.
  return showHidden
    ? present
    : `${present} AND +e.draft = 0 AND +e.opens_at <= @now AND (+e.closes_at <= @now) IS NOT 1`;
}
