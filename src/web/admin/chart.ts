import { escapeHtml } from "../../support/text.js";

const HEIGHT = 100;
const BAR = 10;

/** Bars that stretch to any width. Its labels are HTML, so that they keep their size on a phone. */
export function barChart(label: string, points: [day: string, count: number][]): string {
  const highest = Math.max(0, ...points.map(([, count]) => count));
  const bars = points.map(([day, count], at) => {
    const height = Math.max(1, Math.round((count / highest) * HEIGHT));
    const place = `x="${at * BAR + 1}" y="${HEIGHT - height}" width="${BAR - 2}" height="${height}"`;
    return count > 0 ? `<rect ${place}><title>${day}: ${count}</title></rect>` : "";
  });
  const first = points[0]?.[0];
  const last = points.at(-1)?.[0];
  const name = `${escapeHtml(label)} a day, at most ${highest}`;
  return `<figure><figcaption>${name}</figcaption>
<svg role="img" aria-label="${name}" viewBox="0 0 ${points.length * BAR} ${HEIGHT}" preserveAspectRatio="none">${bars.join("")}</svg>
<p class="ends"><span>${first}</span> <span>${last}</span></p></figure>`;
}
