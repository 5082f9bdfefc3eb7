import { escapeHtml } from "../../support/text.js";
import type { Diagram, Outcome } from "../diagrams/diagram.js";
import { isDiskUrl } from "../media/own-disk.js";
import type { Finding } from "../problems.js";
import type { Dialect } from "./dialect.js";
import { createHeadingIds, type HeadingIdRule } from "./heading-ids.js";
import { marker } from "./markers.js";

import { createTextCollector } from "./text.js";

export type Use = "link" | "picture" | "embed";

/** A placeholder for the table of contents, until all headings are known. */
export const TOC_PLACE = "<!--inkhook:toc-->";

/** Gathers what every body format yields beside its HTML: URLs, headings and plain text. */
export function createCollector(headingIds?: HeadingIdRule) {
  const urls = new Map<string, Use>();
  const headings: { level: number; id: string; text: string }[] = [];
  const ids = createHeadingIds(headingIds);
  const text = createTextCollector();
  /** Links to a place in the same body. */
  const fragments = new Set<string>();
  /** Files that are named by a path on the author's computer. */
  const onOwnDisk = new Set<string>();
  let hasMore = false;

  return {
    urls,
    fragments,
    onOwnDisk,
    ids,
    /** Those written in the text, as `#tag`. */
    tags: new Set<string>(),
    text,
    findings: [] as Finding[],
    /** Gives a diagram that has been drawn. Any other is shown as code. */
    outcomeOf: undefined as ((diagram: Diagram) => Outcome | undefined) | undefined,
    /** The text of the heading that opens the body, when it was taken out. */
    title: null as string | null,

    url(written: string, use: Use): string {
      const url = written.trim();
      if (isDiskUrl(url)) onOwnDisk.add(url);
      if (url === "" || /^(?!https?:)[a-z][a-z0-9+.-]*:/i.test(url)) return escapeHtml(written);
      if (url.startsWith("#")) fragments.add(url);
      else if (urls.get(url) !== "link") urls.set(url, use);
      return marker(use === "picture" ? "src" : "url", url);
    },

    /** Gives a heading an id, unless it has its own. */
    heading(level: number, title: string, ownId?: string, source = title): string {
      const id = ids.next(title, source, ownId);
      headings.push({ level, id, text: title });
      return id;
    },

    more(): string {
      text.endProse();
      if (hasMore) return "";
      hasMore = true;
      return marker("more");
    },

    tableOfContents(): string {
      const top = headings.reduce((least, { level }) => Math.min(least, level), 6);
      const listed = headings.filter(({ level }) => level <= top + 1);
      if (listed.length === 0) return "";
      const groups: { link: string; children: string[] }[] = [];
      for (const { level, id, text: title } of listed) {
        const link = `<a href="${marker("url", `#${id}`)}">${escapeHtml(title)}</a>`;
        const parent = level > top ? groups.at(-1) : undefined;
        if (parent) parent.children.push(`<li>${link}</li>`);
        else groups.push({ link, children: [] });
      }
      const items = groups.map(
        ({ link, children }) => `<li>${link}${children.length ? `<ol>${children.join("")}</ol>` : ""}</li>`,
      );
      const word = marker("word", "contents");
      return `<nav class="toc" aria-label="${word}"><h2 class="toc-title">${word}</h2><ol>${items.join("")}</ol></nav>\n`;
    },
  };
}

export type Collector = ReturnType<typeof createCollector>;

export interface BodyOptions extends Dialect {
  /** The front matter's title. Without one, or when they are the same, an opening heading is taken out as the title. */
  title: string | null;
  math: boolean;
  /** Whether `\(…\)` and `\[…\]` are maths too. Otherwise they are escaped brackets. */
  bracketMath?: boolean;
}

export function isTitleHeading(text: string, level: number, { title }: BodyOptions): boolean {
  return text !== "" && (title === null || (level === 1 && title.toLowerCase() === text.toLowerCase()));
}
