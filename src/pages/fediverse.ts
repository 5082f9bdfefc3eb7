import type { Edition } from "./edition.js";

export const ACTIVITY_JSON = "application/activity+json";

export const actorId = (edition: Edition): string => edition.absolute("/-/actor");

/** Derived from the entry's id, so that it survives a rename. */
export const objectId = (edition: Edition, entry: string): string => edition.absolute(`/-/posts/${entry}`);

/** `blog@example.org`, if the site is on the fediverse. */
export const accountOf = ({ settings, origin, isStatic, isPreview }: Edition): string | null =>
  settings.fediverse && !isStatic && !isPreview ? `${settings.fediverse.handle}@${new URL(origin).host}` : null;
