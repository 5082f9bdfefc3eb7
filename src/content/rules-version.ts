/**
 * Each site records the version of the reading rules that first published it, and does not detect the engines and
 * formats of later versions. Raise this for a release that adds one, and give its descriptor the new number as `since`.
 */
export const RULES_VERSION = 3;

/** Inkhook 0.1 had no engines. */
export const RULES_OF_0_1 = 1;

/** The first version that reads data/ by default, and the introductions of tags, series and authors. */
export const RULES_OF_0_3 = 3;
