import { type Drawing, ID_PREFIX } from "../../content/diagrams/diagram.js";
import { fillMarkers, marker } from "../../content/render/markers.js";
import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";

export const DIAGRAM_START = '<div class="diagram';
/** A wide diagram shrinks to this share of its size, and then scrolls, so that its labels stay readable. */
const LEAST_SCALE = 0.72;

export const diagramPath = (key: string) => `/-/diagram/${key}.png`;

function inlineSvg({ content, viewBox, width, height, hasOwnColours }: Drawing, alt: string): string {
  const size = `viewBox="${viewBox}" width="${width}" height="${height}" style="min-width:${Math.round(width * LEAST_SCALE)}px"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Helvetica,Arial,sans-serif" xml:space="preserve" role="img" aria-label="${alt}">${content}</svg>`;
  // The tabindex lets a keyboard scroll it.
  return `${DIAGRAM_START}${hasOwnColours ? " own-colours" : ""}" dir="ltr" tabindex="0">${svg}</div>`;
}

/** Fills in a diagram's marker. Feed readers and mail clients drop SVG, so they get a picture. */
export function fillDiagram(edition: Edition, value: string, asPicture: boolean): string {
  const [key = "", encodedAlt = ""] = value.split(" ");
  const alt = escapeHtml(Buffer.from(encodedAlt, "base64url").toString());
  const drawing = edition.catalog.drawings.find(key);
  if (!drawing) return alt;
  if (!asPicture) return inlineSvg(drawing, alt);
  const url = escapeHtml(edition.absolute(diagramPath(key)));
  return `<img src="${url}" alt="${alt}" width="${drawing.width}" height="${drawing.height}">`;
}

/** Stored HTML with pictures for its diagrams, and its other markers as they were. */
export const withDiagramPictures = (edition: Edition, html: string): string =>
  fillMarkers(html, (slot, value) => (slot === "diagram" ? fillDiagram(edition, value, true) : marker(slot, value)));

const START_OR_ID = new RegExp(`${DIAGRAM_START}|(?<= id="|="url\\(#)${ID_PREFIX}`, "g");

/** A page may show any diagrams, and even the same one twice. */
export function withUniqueDiagramIds(html: string): string {
  let count = 0;
  return html.replace(START_OR_ID, (found) => {
    if (found === DIAGRAM_START) count += 1;
    return found === DIAGRAM_START ? found : ID_PREFIX.replace("0", String(count));
  });
}
