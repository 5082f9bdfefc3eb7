import { escapeHtml } from "../../support/text.js";

/** Plain HTML to replace WordPress's and Ghost's own markup. A `caption` is HTML, and other arguments are text. */

export const figure = (inner: string, caption = "", className = ""): string =>
  `<figure class="${className}">${inner}${caption.trim() && `<figcaption>${caption.trim()}</figcaption>`}</figure>`;

export const picture = (url: string, alt = ""): string => `<img src="${escapeHtml(url)}" alt="${escapeHtml(alt)}">`;

export const link = (url: string, text = url): string => `<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`;

export function gallery(figures: string[], caption = ""): string {
  const pictures = `<div class="gallery">${figures.join("")}</div>`;
  return caption.trim() ? figure(pictures, caption) : pictures;
}

export const player = (tag: "audio" | "video", url: string, poster = ""): string =>
  `<${tag} controls preload="none" src="${escapeHtml(url)}"${poster && ` poster="${escapeHtml(poster)}"`}></${tag}>`;

export const codeBlock = (code: string, language = "", title = ""): string =>
  `<pre title="${escapeHtml(title)}"><code class="language-${escapeHtml(language)}">${escapeHtml(code)}</code></pre>`;
