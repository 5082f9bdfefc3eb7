import { type Diagram, diagramKey, type Outcome } from "../../content/diagrams/diagram.js";
import { type DocumentInfo, type RenderInput, readDocuments, unreadable } from "../../content/document.js";
import { asText, createFieldReader } from "../../content/fields.js";

import { MAX_POST_BYTES } from "../../content/limits.js";
import { error } from "../../content/problems.js";
import { foldForSearch, joinedForms } from "../../content/search/fold.js";
import { languageTerm, stemmedLanguage, stemTerms } from "../../content/search/stems.js";

import type { DocumentRow } from "../../db/documents.js";
import { translateTags } from "../../engines/inkhook/tags.js";
import { formatSize } from "../../support/sizes.js";

/** One with `expand` cannot be sent to another thread. */
export interface RenderTask extends Omit<RenderInput, "bytes"> {
  key: string;
  /** Null for a file over the limit, which is never read. */
  bytes: Uint8Array | null;
  defersSearch?: boolean;
  /** Its diagrams by key, once they have been drawn. */
  outcomes?: Map<string, Outcome>;
}

export interface RenderedRow extends DocumentRow {
  /** The diagrams that the task lacked. The row shows them as code, so it must be rendered again with them. */
  undrawn?: Map<string, Diagram>;
}

const TOO_LARGE = `this file is over the limit of ${formatSize(MAX_POST_BYTES)}; split it, or move it to static/`;

export const inputOf = (task: RenderTask): RenderInput => ({
  ...task,
  bytes: Buffer.from(task.bytes ?? []),
  expand: task.expand ?? ((body) => translateTags(body, task.format, [], task.dialect.rich)),
});

export function renderBatch(tasks: RenderTask[]): RenderedRow[] {
  const undrawn: Map<string, Diagram>[] = [];
  const inputs = tasks.map((task, at) => ({
    ...inputOf(task),
    outcomeOf(diagram: Diagram) {
      const key = diagramKey(diagram);
      if (!task.outcomes) undrawn[at] = (undrawn[at] ?? new Map()).set(key, diagram);
      return task.outcomes?.get(key);
    },
  }));
  return readDocuments(inputs).map((document, at) => {
    const { key, bytes, defersSearch } = tasks[at] as RenderTask;
    const { info, html, text, externalUrls } = bytes ? document : unreadable(error(1, TOO_LARGE));
    const row = { key, html, text, facts: JSON.stringify(info), externalUrls: JSON.stringify(externalUrls) };
    if (undrawn[at] && info.isEntry) return { ...row, undrawn: undrawn[at] };
    return defersSearch ? row : withSearchText(row, info);
  });
}

export function withSearchText(
  row: Omit<DocumentRow, "searchTitle" | "searchBody">,
  info: DocumentInfo = JSON.parse(row.facts),
): DocumentRow {
  const labels = createFieldReader(info.fields).all("description", "summary", "tags", "categories");
  const language = stemmedLanguage(info.language);
  const indexed = (text: string) =>
    [...[text, ...joinedForms(text)].map(foldForSearch), ...(language ? [stemTerms(text, language)] : [])].join(" ");
  const body = indexed([row.text, ...labels.map(({ value }) => asText(value))].join(" "));
  return {
    ...row,
    searchTitle: indexed(info.title ?? ""),
    searchBody: language ? `${body} ${languageTerm(language)}` : body,
  };
}
