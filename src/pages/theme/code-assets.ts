import { isLanguage } from "../../content/languages.js";
import { CODE_START, LINE_NUMBER } from "../../content/render/code-block.js";
import { escapeHtml } from "../../support/text.js";
import { DIAGRAM_START, withUniqueDiagramIds } from "../diagrams/markup.js";
import type { Edition } from "../edition.js";
import { stampedPath } from "../files/assets.js";
import { wordsOf } from "./words.js";

/** Links the styles and the script that a page's diagrams and code need. A page that needs none gets no byte. */
export function withCodeAssets(edition: Edition, html: string): string {
  const hasDiagrams = html.includes(DIAGRAM_START);
  const hasButtons = Boolean(edition.settings.code?.copy_button) && html.includes(CODE_START);
  const url = (name: string) => edition.href(stampedPath(edition, `/-/code/${name}`));
  const styles = (name: string) => `<link rel="stylesheet" href="${url(name)}">\n`;

  let tags = hasDiagrams ? styles("diagrams.css") : "";
  if (hasButtons || html.includes(LINE_NUMBER)) tags += styles("code.css");
  if (hasButtons) {
    const language = /<html[^>]* lang="([^"]+)"/.exec(html)?.[1] ?? "";
    const { copy, copied } = wordsOf(edition, isLanguage(language) ? language : undefined);
    tags += `<script src="${url("copy.js")}" data-copy="${escapeHtml(copy)}" data-copied="${escapeHtml(copied)}" defer></script>\n`;
  }
  if (!tags) return html;
  const page = hasDiagrams ? withUniqueDiagramIds(html) : html;
  return page.replace(/<\/head>|<body[\s>]|<(?:figure|pre)[\s>]/i, (next) => tags + next);
}
