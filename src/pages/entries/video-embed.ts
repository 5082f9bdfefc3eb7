import type { HostedVideo } from "../../content/render/media/video-sites.js";
import { escapeHtml } from "../../support/text.js";

const STYLE =
  "html,body,a{height:100%;margin:0}" +
  "a{display:grid;place-content:center;justify-items:center;gap:.8em;background:#1c1f24;color:#fff;" +
  "font:1rem system-ui,sans-serif;text-align:center;text-decoration:none;outline-offset:-6px}" +
  "a:hover circle,a:focus circle{fill:#8db8f7}";
const ICON =
  '<svg width="64" height="64" aria-hidden="true"><circle cx="32" cy="32" r="32" fill="#fff"/>' +
  '<path d="M25 19v26l22-13z" fill="#1c1f24"/></svg>';

/**
 * A frame that holds only a link to the player, so the other site is first contacted by a click. `loading="lazy"` would
 * not do, because browsers ignore it when scripts are off. `link` is the HTML of a link to the video's own page.
 */
export function videoEmbed({ site, player }: HostedVideo, link: string, play: string): string {
  const label = escapeHtml(`${play} · ${site}`);
  // YouTube refuses to play without a referrer. The origin alone does not reveal the secret address of a draft.
  const page = `<style>${STYLE}</style><a href="${escapeHtml(player)}" referrerpolicy="strict-origin">${ICON}${label}</a>`;
  const title = /(?<=>)[^<>]*(?=<\/a>$)/.exec(link)?.[0].replaceAll('"', "&quot;") ?? label;
  // The frame's first page has no origin of its own, so a permission that named only that origin would not reach the player.
  const allow = ["autoplay", "encrypted-media", "fullscreen", "picture-in-picture"]
    .map((feature) => `${feature} ${new URL(player).origin}`)
    .join("; ");
  const frame = `<iframe title="${title}" width="640" height="360" allow="${escapeHtml(allow)}" srcdoc="${escapeHtml(page)}"></iframe>`;
  return `<span class="video-embed" data-media="">${frame} ${link}</span>`;
}
