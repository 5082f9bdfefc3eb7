import { MB } from "../support/sizes.js";

export const MAX_POST_BYTES = 5 * MB;
export const MAX_FRONT_MATTER_LENGTH = 256 * 1024;
export const MAX_NESTING = 100;
export const TOO_DEEP = `this is nested more than ${MAX_NESTING} levels deep; flatten it`;
/** For the notes that one entry embeds, with all that those embed. */
export const MAX_EMBEDS = 500;
export const MAX_EMBED_DEPTH = 10;
export const MAX_EMBEDDED_WORDS = 500_000;
export const MAX_PIXELS = 100_000_000;
/** The memory that making one copy of a picture may take. This leaves room for the server on a 512 MB machine. */
export const MAX_DECODING_BYTES = 230 * MB;
/** WebP's own limit. */
export const MAX_COPY_HEIGHT = 16_383;
export const MAX_PICTURE_BYTES = 100 * MB;
export const RENDER_DEADLINE_MS = 10_000;
/** The processor time for one diagram, and for all the new diagrams of one file. */
export const DIAGRAM_DEADLINE_MS = 10_000;
export const DIAGRAMS_DEADLINE_MS = 30_000;
/** The memory of the process that draws diagrams. */
export const MAX_DIAGRAM_BYTES = 200 * MB;
export const MAX_DRAWING_LENGTH = MB;
/** A longer code block, or one with a longer line, is shown without colours: some grammars are quadratic. */
export const MAX_HIGHLIGHT_LENGTH = 100_000;
export const MAX_HIGHLIGHT_LINE = 2000;
/** All of data/ together. Every serving process holds it in memory. */
export const MAX_DATA_BYTES = 2 * MB;
