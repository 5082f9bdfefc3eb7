const ATTRIBUTE = /(?:([\w-]+)\s*=\s*)?(?:"([^"]*)"|'([^']*)'|([^\s"']+))/g;

/** An unnamed value uses its position as its name. */
export function readAttributes(written: string): Map<string, string> {
  const plain = written.replace(/&quot;|[“”″]/g, (quote, at: number) =>
    written.includes('"') && written[at - 1] !== "=" ? quote : '"',
  );
  let position = 0;
  return new Map(
    [...plain.matchAll(ATTRIBUTE)].map(([, name, ...values]) => [
      name?.toLowerCase() ?? String(position++),
      (values.find((value) => value !== undefined) ?? "").replaceAll("&amp;", "&"),
    ]),
  );
}

export interface Shortcode {
  name: string;
  attributes: Map<string, string>;
  /** Undefined if the shortcode has no end tag. */
  body?: string;
}

/** Replaces each shortcode that `expand` knows. `[[name]]` is the way to write one as text. */
export function expandShortcodes(html: string, expand: (shortcode: Shortcode) => string | undefined): string {
  const opening = /(\[?)\[([a-z][\w-]*)((?:[\s=][^[\]]{0,5000}?)?)(\/?)\](\]?)/gi;
  const neverClosed = new Set<string>();
  let output = "";
  let at = 0;
  for (let found = opening.exec(html); found; found = opening.exec(html)) {
    const [whole, before = "", name = "", written = "", slash, after = ""] = found;
    const closing = neverClosed.has(name) ? -1 : html.indexOf(`[/${name}]`, opening.lastIndex);
    if (closing === -1) neverClosed.add(name);
    const inner =
      closing === -1 || (slash && !written.includes("://")) ? undefined : html.slice(opening.lastIndex, closing);
    const body = inner?.includes(`[${name} `) || inner?.includes(`[${name}]`) ? undefined : inner;
    const text = expand({
      name,
      attributes: readAttributes(written.replace(/^=/, "") + (written.includes("://") ? slash : "")),
      body,
    });
    if (text === undefined) continue;
    const isEscaped = before && after;
    output += html.slice(at, found.index) + (isEscaped ? whole.slice(1, -1) : before + text + after);
    at = body === undefined || isEscaped ? opening.lastIndex : closing + name.length + 3;
    opening.lastIndex = at;
  }
  return output + html.slice(at);
}
