import { DAY } from "../support/durations.js";
import { MB } from "../support/sizes.js";

/** All the text of one save. */
export const MAX_TEXT_BYTES = MB;
export const MAX_UPLOAD_BYTES = 40 * MB;
/** A form with its pictures. */
export const MAX_FORM_BYTES = 200 * MB;
/** An uploaded picture is scaled down until its shorter side fits this. */
export const MAX_PICTURE_SIDE = 1600;
/** How long an upload waits for an entry to use it, and how much may wait. */
export const UPLOAD_LIFETIME_MS = 30 * DAY;
export const MAX_WAITING_BYTES = 200 * MB;
