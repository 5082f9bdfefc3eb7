/** Writes `YouTube`, `Tabs.Item`, `image_path` and `embed/video` alike, as lower-case words with hyphens. */
export const hyphenated = (name: string): string =>
  name
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, "-")
    .replace(/[\s_./:]+/g, "-")
    .toLowerCase();

/** Returns a test for whether one of these is among the words of a name. */
export function hasWord(words: string): (name: string) => boolean {
  const pattern = new RegExp(`(?:^|-)(?:${words})\\d*(?:-|$)`);
  return (name) => pattern.test(hyphenated(name));
}

export const isPassword = hasWord("\\w*password|passwd|passphrase|passcode|pwd|pass");
export const isSecret = (name: string): boolean => isPassword(name) || isKey(name);
const isKey = hasWord("(?:api|access|app|private|secret)?(?:key|token|secret)|auth|credentials?|signature|salt|pin");
