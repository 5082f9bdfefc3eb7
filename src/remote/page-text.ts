import { isUtf8 } from "node:buffer";

/** A fetched page's text, by its byte-order mark, its header or its `<meta>`, as browsers read it. */
export function pageText(body: Uint8Array, contentType: string): string {
  const opening = Buffer.from(body.subarray(0, 1024)).toString("latin1");
  const marked = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be", "\xef\xbb": "utf-8" }[opening.slice(0, 2)];
  const named = /charset=["']?([\w-]+)/i.exec(contentType) ?? /<meta[^>]*charset=["']?([\w-]+)/i.exec(opening);
  // A page that was cut at the limit may end inside a character.
  const guessed = isUtf8(body) || [1, 2, 3].some((cut) => body.length > 999 && isUtf8(body.subarray(0, -cut)));
  try {
    // Without `stream`, some releases of Node read windows-1252 as Latin-1.
    return new TextDecoder(marked ?? named?.[1] ?? (guessed ? "utf-8" : "windows-1252")).decode(body, { stream: true });
  } catch {
    return new TextDecoder().decode(body);
  }
}

export const isHtml = (contentType: string): boolean => /^\s*(?:text\/html|application\/xhtml|$)/i.test(contentType);
