import type { Paste } from "../db/pastes.js";

/** A browser's upload that begins this soon after the same one was stored is a second tap on the button. */
export const DOUBLE_TAP_MS = 10_000;

const lifeOf = ({ createdAt, expiresAt }: Paste) => expiresAt && expiresAt - createdAt;

/** The `recent` pastes that an upload repeats, if it repeats one with each of its files and options. */
export function repeatedBy(upload: Paste[], recent: Paste[], isNamed: boolean): Paste[] | undefined {
  const keyOf = (paste: Paste) =>
    JSON.stringify([paste.sha256, paste.originalName, paste.once, lifeOf(paste), isNamed && paste.name]);
  const unused = [...recent];
  const found = upload.flatMap((paste) => {
    const at = unused.findIndex((other) => keyOf(other) === keyOf(paste));
    return at === -1 ? [] : unused.splice(at, 1);
  });
  return found.length === upload.length ? found : undefined;
}
