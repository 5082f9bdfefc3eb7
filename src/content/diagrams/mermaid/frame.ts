const VIEW_BOX = /viewBox="0 0 ([\d.]+) ([\d.]+)"/;
const TEXT = /<text x="([-\d.]+)"([^>]*)>(.*?)<\/text>/g;
const ANCHOR_SHARES: Record<string, number> = { middle: 0.5, end: 1 };

/** A generous estimate, in ems, because the reader's font is not known. */
export function widthOf(line: string): number {
  const letters = [...line.replace(/<[^>]*>/g, "").replace(/&#?\w+;/g, "x")];
  return letters.reduce((sum, letter) => sum + (/[\u2e80-\ud7ff\uff00-\uffef]/.test(letter) ? 1 : 0.58), 0);
}

/** Removes `margin` from each side, but keeps every label in view. The library lets a long message run off the edge. */
export function reframe(svg: string, margin: number): string {
  const [, width = 0, height = 0] = VIEW_BOX.exec(svg)?.map(Number) ?? [];
  let left = margin;
  let right = width - margin;
  for (const [, x, attributes = "", content = ""] of svg.matchAll(TEXT)) {
    if (attributes.includes("transform=")) continue;
    const size = Number(/font-size="([\d.]+)"/.exec(attributes)?.[1] ?? 0);
    const length = size * Math.max(...content.split(/(?=<tspan x=)/).map(widthOf));
    const start = Number(x) - length * (ANCHOR_SHARES[/text-anchor="(\w+)"/.exec(attributes)?.[1] ?? ""] ?? 0);
    left = Math.min(left, start);
    right = Math.max(right, start + length);
  }
  return svg.replace(VIEW_BOX, `viewBox="${left} ${margin} ${right - left} ${height - 2 * margin}"`);
}
