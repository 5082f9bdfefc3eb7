import type { PortablePicture } from "../entries/portable-picture.js";

/** The width of the mail's column. Outlook takes a picture's `width` as it is written, and ignores `max-width`. */
const COLUMN = 600;
const PIXELS_PER_UNIT: Record<string, number> = {
  "": 1,
  px: 1,
  em: 17,
  rem: 17,
  pt: 96 / 72,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  "%": COLUMN / 100,
  vw: COLUMN / 100,
};

type Attributes = Record<string, string>;

function pixels(length = ""): number | undefined {
  const [, amount, unit = ""] = /^\s*(\d*\.?\d+)\s*([a-z%]*)/i.exec(length) ?? [];
  return Number(amount) * (PIXELS_PER_UNIT[unit.toLowerCase()] ?? 0) || undefined;
}

const styled = ({ style = "" }: Attributes, property: string) =>
  new RegExp(`(?:^|;)\\s*${property}\\s*:([^;]*)`, "i").exec(style)?.[1];

/** The attributes that show a picture at the size that the author gave it, whether by attribute or by style. */
export function sizeInMail(attributes: Attributes, picture: PortablePicture): Attributes {
  const height = (text?: string) => (text?.includes("%") ? undefined : pixels(text));
  const ratio = picture.width && picture.height ? picture.width / picture.height : undefined;
  const asWidth = (length?: number) => length && ratio && length * ratio;
  const givenHeight = height(styled(attributes, "height")) ?? height(attributes.height);
  const given = pixels(styled(attributes, "width")) ?? pixels(attributes.width) ?? asWidth(givenHeight);
  if (!given && givenHeight) return { height: String(Math.round(givenHeight)), style: "max-width:100%" };

  const limits = [pixels(styled(attributes, "max-width")), asWidth(height(styled(attributes, "max-height")))];
  const widths = [given ?? picture.width, ...limits].filter((one): one is number => Boolean(one));
  const style = "max-width:100%;height:auto";
  return widths.length > 0 ? { width: String(Math.round(Math.min(COLUMN, ...widths))), style } : { style };
}
