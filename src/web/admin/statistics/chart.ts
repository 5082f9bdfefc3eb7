import type { Summary } from "../../../stats/summary.js";
import { escapeHtml } from "../../../support/text.js";

const HEIGHT = 100;
const BAR = 10;

/** Bars that stretch to any width. Its labels are HTML, so that they keep their size on a phone. */
export function barChart(label: string, days: Summary["days"], field: "views" | "subscribers" | "downloads"): string {
  const highest = Math.max(0, ...days.map((day) => day[field]));
  const bars = days.map(({ day, [field]: count }, at) => {
    const height = Math.max(1, Math.round((count / highest) * HEIGHT));
    const place = `x="${at * BAR + 1}" y="${HEIGHT - height}" width="${BAR - 2}" height="${height}"`;
    return count > 0 ? `<rect ${place}><title>${day}: ${count}</title></rect>` : "";
  });
  const name = `${escapeHtml(label)} a day, at most ${highest}, today ${days.at(-1)?.[field]}`;
  return `<figure><figcaption>${name}</figcaption>
<svg role="img" aria-label="${name}" viewBox="0 0 ${days.length * BAR} ${HEIGHT}" preserveAspectRatio="none">${bars.join("")}</svg>
<p class="ends"><span>${days[0]?.day}</span> <span>${days.at(-1)?.day}</span></p></figure>`;
}
