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

const KEY_CAP =
  /^(?:.|f\d\d?|ctrl|control|alt|altgr|opt|option|shift|cmd|command|meta|super|win|windows|fn|enter|return|esc|escape|tab|space|spacebar|backspace|del|delete|ins|insert|home|end|page|arrow|(?:page|pg|arrow)?(?:up|down|dn|left|right)|(?:caps|num|scroll)(?:lock)?|lock|print|screen|pause)$/iu;

/** Whether a text names keys of a keyboard, such as `Ctrl+C`, which are no secret. */
export const isKeystroke = (text: string): boolean =>
  text.length < 40 && text.split(/(?<=.)[\s+-]+(?=.)/).every((cap) => KEY_CAP.test(cap));
