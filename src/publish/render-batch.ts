import { readDocument, unreadable } from "../content/document.js";
import { asText, createFieldReader } from "../content/fields.js";
import type { Format } from "../content/layout.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { error } from "../content/problems.js";
import { foldForSearch } from "../content/search-text.js";
import type { Settings } from "../content/settings/schema.js";
import type { DocumentRow } from "../db/documents.js";
import { formatSize } from "../support/sizes.js";

export interface RenderTask {
  key: string;
  format: Format;
  options: Settings["markdown"];
  /** Null for a file over the limit, which is never read. */
  bytes: Uint8Array | null;
}

export function renderBatch(tasks: RenderTask[]): DocumentRow[] {
  return tasks.map(({ key, format, options, bytes }) => {
    const { facts, html, text, externalUrls } = bytes
      ? readDocument(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), format, options)
      : unreadable(
          error(1, `this file is over the limit of ${formatSize(MAX_POST_BYTES)}; split it, or move it to static/`),
        );
    const labels = createFieldReader(facts.fields).all("description", "summary", "tags", "categories");
    const searchBody = foldForSearch([text, ...labels.map(({ value }) => asText(value))].join(" "));
    return {
      key,
      html,
      text,
      facts: JSON.stringify(facts),
      externalUrls: JSON.stringify(externalUrls),
      searchTitle: foldForSearch(facts.title ?? ""),
      searchBody,
    };
  });
}
