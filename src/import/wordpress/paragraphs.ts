const BLOCK =
  /^<\/?(?:address|article|aside|blockquote|caption|center|col|colgroup|d[dlt]|details|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|legend|li|nav|[ou]l|p|pre|script|section|style|summary|t(?:able|body|[dhr]|foot|head))\b|^<!--more/i;
/** Line breaks have no meaning inside these elements, comments or tags. */
const MARKUP =
  /(<(?:pre\b.*?<\/pre|script\b.*?<\/script|style\b.*?<\/style|textarea\b.*?<\/textarea|svg\b.*?<\/svg|math\b.*?<\/math|object\b.*?<\/object|audio\b.*?<\/audio|video\b.*?<\/video|select\b.*?<\/select)>|<!--.*?-->|<\/?[a-z][^<>]*>)/is;

/**
 * The classic editor stores no paragraph tags: a blank line starts a paragraph, and a newline is a break. An opening
 * `<p>` is enough, because the parser closes the previous one.
 */
export function withParagraphs(html: string): string {
  const parts = html.split(MARKUP);
  return parts
    .map((part, at) => {
      if (at % 2 === 1 || !part.includes("\n")) return part;
      const before = parts[at - 1] ?? "<p>";
      const after = parts[at + 1] ?? "<p>";
      const isEdge = (at === 0 || BLOCK.test(before)) && !/^<\//.test(before);
      return part.replace(/(?<!\s)\s*\n\s*/g, (space, offset: number) => {
        const isFirst = offset === 0;
        const isLast = offset + space.length === part.length;
        const isBlank = /\n.*\n/s.test(space);
        if ((isLast && BLOCK.test(after)) || (isFirst && isEdge)) return "\n";
        if (isBlank) return "\n<p>";
        return isFirst && (BLOCK.test(before) || /^<(?:br\b|!--)/i.test(before)) ? "\n" : "<br>\n";
      });
    })
    .join("");
}
