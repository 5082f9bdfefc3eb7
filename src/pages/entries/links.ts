import type { Link } from "../../content/entry.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";

/** Where a URL that an entry's author wrote leads. */
export const linkOf = ({ links }: Pick<CatalogEntry, "links">, written: string): Link | undefined =>
  Object.hasOwn(links, written) ? links[written] : undefined;

/** Whether a link's target is not public yet, so that its address must not be shown. */
export const isSecret = ({ isFuture, showsHidden }: Edition, { opensAt }: Link): boolean =>
  opensAt !== undefined && !showsHidden && isFuture(opensAt);
