/** The characters that mark places inside text. All but the last are Unicode noncharacters, reserved for such use. */

/** These enclose a slot in stored HTML, so they can never change. See render/markers.ts. */
export const SLOT_START = "\uFDD0";
export const SLOT_END = "\uFDD1";
/** These enclose the body in the output of a shortcode's template. */
export const BODY_START = "\uFDD2";
export const BODY_END = "\uFDD3";
/** Precedes a link to a source file, so that a site address written before the link can be removed. */
export const SOURCE_LINK = "\uFDD4";
/** Replaces a `{` that a template language must not run. */
export const LITERAL_BRACE = "\uFDD5";
/** Encloses the number of a template tag while the text around the tag is parsed. */
export const TAG_NUMBER = "\uFDD6";
/** Replaces template output that Inkhook cannot compute, such as the result of an unknown filter. */
export const UNKNOWN = "\uFFFD";
