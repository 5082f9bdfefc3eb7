import { DomUtils, parseDocument } from "htmlparser2";
import { countLines } from "../../support/text.js";
import type { Split } from "./split.js";

/** Reads a whole HTML page as Pelican does: its `<title>` and `<meta>` elements are the front matter. */
export function splitHtmlPage(text: string): Split {
  const page = parseDocument(text, { withStartIndices: true, withEndIndices: true });
  const [head, body] = ["head", "body"].map((tag) => DomUtils.getElementsByTagName(tag, page, true, 1)[0]);
  const lineAt = (offset: number | null) => 1 + countLines(text, offset ?? 0);
  const isField = (tag: string) => tag === "title" || tag === "meta";
  const fields = DomUtils.getElementsByTagName(isField, head ?? []).flatMap((element) => {
    const { name, content, contents } = element.attribs;
    const line = lineAt(element.startIndex);
    if (element.name === "title") return { key: "title", value: DomUtils.textContent(element).trim(), line };
    return name ? { key: name === "keywords" ? "tags" : name, value: content ?? contents ?? "", line } : [];
  });
  const start = body?.firstChild?.startIndex ?? 0;
  const end = (body?.lastChild?.endIndex ?? -1) + 1;
  return { fields, body: text.slice(start, end), bodyLine: lineAt(start) };
}
