/** Characters that some parser refuses or takes for a line end, or that decoding replaces. */
const SPECIAL = /[\p{Cc}\p{Noncharacter_Code_Point}\u2028\u2029\uFEFF]/gu;

export const needsEscapes = (text: string): boolean => text.search(SPECIAL) !== -1;

/** A string in double quotes on one line, with only the escapes that YAML, TOML and JSON share. */
export function doubleQuoted(text: string): string {
  // Only JSON has escapes for surrogate pairs, and no parser refuses the characters that need them.
  const toEscape = (character: string) =>
    character.length > 1 ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(SPECIAL, toEscape);
}
