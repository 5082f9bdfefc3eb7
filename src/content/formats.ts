import { posix } from "node:path";
import { lazyPackage } from "../support/lazy.js";
import { escapeHtml } from "../support/text.js";
import type { Conversion, ConversionOptions } from "./conversion.js";
import { splitRst } from "./front-matter/rst.js";
import type { Split } from "./front-matter/split.js";
import { fragment } from "./render/fragments.js";

/** A language that entries can be written in. Markdown has its own renderer; every other format becomes HTML first. */
export interface FormatDescriptor {
  extensions: string[];
  /** The RULES_VERSION that introduced it. */
  since: number;
  /** The Markdown renderer reads its body. */
  isMarkdown?: true;
  /** Its bodies are read only through `Rules.openTags`, because they can import other files. */
  hasImports?: true;
  /** For a format with front matter of its own. */
  split?(text: string): Split;
  /** Runs under the rendering deadline, on any thread. */
  toHtml?(body: string): string;
  /** Replaces `toHtml` for a format that has to wait, as for another process. It enforces its own time limit. */
  toHtmlAsync?(body: string, options: ConversionOptions): Promise<Conversion | string>;
  /** Writes a code block for a tag such as `highlight`. `lineStart` is the text before the tag on its line. */
  codeBlock(code: string, language: string, lineStart: string, firstNumber?: number, marked?: string): string;
}

const textile = lazyPackage<(source: string) => string>("textile-js");

const htmlCode = (code: string, language: string) =>
  `<pre><code class="language-${language}">${escapeHtml(code)}\n</code></pre>`;

function fencedCode(code: string, language: string, lineStart: string, firstNumber?: number, marked?: string): string {
  const numbering = firstNumber === undefined ? "" : ` {linenos=true,linenostart=${firstNumber}}`;
  const marks = marked ? ` mark_lines="${marked}"` : "";
  const longestRun = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  const indent = lineStart.trim() ? "" : lineStart;
  // Inside a list item, the code must be indented as far as its fence.
  const isShallow = code.split("\n").some((line) => line.trim() && !line.startsWith(indent));
  const body = isShallow ? code.replace(/^/gm, indent) : code;
  const block = `${fence}${language}${numbering}${marks}\n${body}\n${indent}${fence}`;
  // A fence must have its lines to itself.
  return lineStart.trim() ? `\n${block}\n` : block;
}

/** textile-js gives every reference to one footnote the same id. */
function withUniqueFootnoteIds(html: string): string {
  const seen = new Set<string>();
  return html.replace(/(?<=<sup class="footnote") id="fnr\d+"/g, (id) => (seen.has(id) || !seen.add(id) ? "" : id));
}

const DESCRIPTORS = {
  markdown: { extensions: [".md", ".markdown", ".mdown", ".mkd"], since: 1, isMarkdown: true, codeBlock: fencedCode },
  textile: {
    extensions: [".textile"],
    since: 1,
    toHtml: (body) => withUniqueFootnoteIds(textile()(body)),
    codeBlock: (code, language) => `<notextile>${htmlCode(code, language)}</notextile>`,
  },
  html: { extensions: [".html", ".htm"], since: 1, codeBlock: htmlCode },
  mdx: { extensions: [".mdx"], since: 3, isMarkdown: true, hasImports: true, codeBlock: fencedCode },
  rst: {
    extensions: [".rst", ".rest"],
    since: 3,
    split: splitRst,
    toHtmlAsync: async (body, options) => (await import("./rst/convert.js")).convertRst(body, options),
    codeBlock: (code, language) => fragment(htmlCode(code, language)),
  },
} satisfies Record<string, FormatDescriptor>;

export type Format = keyof typeof DESCRIPTORS;

export const FORMATS: Record<Format, FormatDescriptor> = DESCRIPTORS;
export const FORMAT_NAMES = Object.keys(FORMATS) as Format[];

const BY_EXTENSION = new Map(
  FORMAT_NAMES.flatMap((name) => FORMATS[name].extensions.map((one) => [one, name] as const)),
);

export const formatOf = (path: string): Format | undefined => BY_EXTENSION.get(posix.extname(path).toLowerCase());
