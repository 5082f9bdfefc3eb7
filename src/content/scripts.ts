/** Parts of regular expressions, for the `u` flag, that match the scripts which need special handling. */

/** Chinese and Japanese. */
export const IDEOGRAPHIC = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\p{sc=Yi}\u30fc\u3006\uff70\u3099\u309a`;
/** Scripts with no spaces between words. */
export const UNSPACED = String.raw`${IDEOGRAPHIC}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}`;
/** Korean has spaces, but its particles attach to the preceding word. */
export const JOINING = String.raw`${UNSPACED}\p{sc=Hangul}`;
/** Punctuation that brings its own space. */
export const WIDE_PUNCTUATION = String.raw`\u3000-\u3003\u3008-\u3011\u3014-\u301f\u30fb\ufe10-\ufe19\ufe30-\ufe6b\uff01-\uff0f\uff1a-\uff20\uff3b-\uff40\uff5b-\uff65`;
