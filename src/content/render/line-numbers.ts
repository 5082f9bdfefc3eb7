/** As Hugo, Zola and Jekyll, MkDocs, pandoc, Docusaurus, VitePress and Hexo ask for line numbers. */
const ASKED =
  /(?:^|[\s,{:."'])(?:linenos|linenums|number-?lines|showLineNumbers|line[-_]numbers?)(?:\s*[=:]\s*["']?(\w+)|\{(\d+)\})?(?![\w-])/i;
const START = /\b(?:linenostart|start-?from|first_line|startLineNumber)\s*[=:]\s*["']?(\d+)/i;

/** The number of a code block's first line, if its options ask for numbers. */
export function firstLineNumber(options: string): number | undefined {
  const asked = ASKED.exec(options);
  const value = asked?.[1] ?? asked?.[2] ?? "";
  const start = START.exec(options)?.[1];
  // Hexo numbers lines by default, so its option for the first number stands alone.
  if (/^(?:false|none|no)$/i.test(value) || !(asked || (start && options.includes("first_line")))) return undefined;
  return Number((start ?? (/^\d+$/.test(value) ? value : "1")).slice(0, 9));
}

/** Whether a word that stands in the place of a language is an option for line numbers. */
export const isNumberingWord = (word: string): boolean => ASKED.exec(word)?.[0] === word;

/** `showLineNumbers{5}` would otherwise mark the fifth line, and `js:line-numbers` would be a language. */
export const withoutNumbering = (info: string): string =>
  info.replace(/(?<=showLineNumbers)\{\d+\}|:(?:no-)?line-numbers(?:=\d+)?/, "");
