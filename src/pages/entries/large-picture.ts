import type { Link } from "../../content/entry.js";
import { copiesOf } from "../../content/picture-sizes.js";
import type { Edition } from "../edition.js";

/** A picture up to this width is shown at its full size even on a phone. */
const SMALL = 400;

export const isLarge = ({ picture, href }: Link): boolean =>
  picture !== undefined && picture.width > SMALL && !/\.svg(?:[?#]|$)/i.test(href);

/** The largest version of a picture that readers may get. An original with a location is always `replaced`. */
export function largeUrl(edition: Edition, { href, picture }: Link): string {
  const needsCopy = picture?.replaced || (picture?.resizable && /\.tiff?(?:[?#]|$)/i.test(href));
  const copy = picture && needsCopy ? copiesOf(picture).at(-1) : undefined;
  return copy ? edition.href(copy.path) : edition.base + href;
}
