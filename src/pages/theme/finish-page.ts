import type { Edition } from "../edition.js";
import { stampedPath } from "../files/assets.js";
import { MATH_STYLES, MEDIA_STYLES } from "../files/theme-files.js";
import { withCodeAssets } from "./code-assets.js";

const MAIN = '<main id="main"';
const SKIP = '<a class="skip" href="#main"';

/** Changes that depend on the whole page. They are made to its HTML, so that they work with any layout. */
export function finishPage(edition: Edition, html: string): string {
  return withUniqueMainId(withMath(edition, withCodeAssets(edition, withMediaStyles(edition, html))));
}

/** These styles come before the blog's own, so that its rules win. */
function withMediaStyles(edition: Edition, html: string): string {
  if (!html.includes(' data-media="">') && !html.includes(' data-player="">')) return html;
  const link = `<link rel="stylesheet" href="${edition.href(stampedPath(edition, MEDIA_STYLES.path))}">\n`;
  const place = /<link [^<>]*stylesheet|<style[\s>]|<\/head>|<body[\s>]|<[a-z]+ [^<>]* data-(?:media|player)="">/i;
  return html.replace(place, (next) => link + next);
}

function withMath(edition: Edition, html: string): string {
  if (!/<math[\s>]/.test(html)) return html;
  const link = `<link rel="stylesheet" href="${edition.href(stampedPath(edition, MATH_STYLES))}">\n`;
  // A wide formula scrolls, and a keyboard can scroll only an element that can be focused.
  return html
    .replace(/<\/head>|<body[\s>]|<math[\s>]/i, (next) => link + next)
    .replace(/<math(?![^<>]*\stabindex=)[^<>]*\sdisplay="block"/g, '$& tabindex="0"');
}

/** A heading named "Main" keeps its id, because links lead to it. The layout uses another id on that page. */
function withUniqueMainId(html: string): string {
  if (!html.includes(MAIN) || (html.match(/\sid=["']?main\b/gi) ?? []).length < 2) return html;
  const ids = [...html.matchAll(/<[a-z][^<>]*\sid=["']?(main[^\s"'>]*)/gi)].map(([, id]) => id);
  if (ids.filter((id) => id === "main").length < 2) return html;
  let free = "main-content";
  while (ids.includes(free)) free += "-";
  return html.replace(MAIN, `<main id="${free}"`).replace(SKIP, `<a class="skip" href="#${free}"`);
}
