/**
 * The same as `{ ...base, ...more }`, for objects that a large plan has by the thousand. On Node 20, a literal that
 * begins with a spread and adds keys gets a hidden class of its own, which takes ten times as long and 300 more bytes.
 */
export const extended = <Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More => Object.assign({}, base, more);
