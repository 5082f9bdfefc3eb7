import { convertBody } from "../../content/document.js";
import { FORMATS } from "../../content/formats.js";
import { MAX_POST_BYTES } from "../../content/limits.js";
import type { Snapshot } from "../../content/snapshot.js";
import { fingerprint } from "../../support/hash.js";
import { once } from "../../support/lazy.js";
import type { Layout } from "../read-layout.js";
import type { Source } from "../sources.js";
import { inputOf, type RenderTask } from "./batch.js";

const BATCH_FILES = 16;
/** The zero byte allows for UTF-16. */
const TAG = /\{\0?[{%#]/;
const DIRECTIVE = /::\w|\s:[\w-]+\[/;
/** Rendering does not wait for git's history, so a tag that shows an undated post's date gets this date. */
const UNDATED = "1970-01-01T00:00:00Z";

/** The output of a body's tags also depends on its path and on the site's rules. */
export const keyWithTags = ({ key, file }: Source, { settingsKey }: Layout): string =>
  `${key} ${fingerprint(settingsKey + file.path)}`;

/** Reads files for rendering. Those with tags to run are batched apart, as they stay on this thread. */
export async function* batchesOf(
  snapshot: Snapshot,
  wanted: Source[],
  layout: Layout,
  defersSearch: boolean,
): AsyncGenerator<RenderTask[]> {
  const { rules } = layout;
  const openTags = once(rules.openTags);
  const taskOf = ({ key, place }: Source, bytes: Uint8Array | null): RenderTask => ({
    key,
    format: place.format,
    bytes,
    defersSearch,
    isPage: place.bareHtmlIsPage,
    dialect: rules.dialectOf(place),
  });
  const readable = wanted.filter(({ file }) => file.size <= MAX_POST_BYTES);
  const plain = wanted.filter(({ file }) => file.size > MAX_POST_BYTES).map((source) => taskOf(source, null));
  const tagged: RenderTask[] = [];
  let at = 0;
  for await (const [{ path }, bytes] of snapshot.read(readable.map(({ file }) => file))) {
    const source = readable[at++] as Source;
    // A copy, because a thread would otherwise be sent the whole buffer that this is a part of.
    const task = taskOf(source, new Uint8Array(bytes));
    const has = (pattern: RegExp) => pattern.test(bytes.toString("latin1"));
    const hasTags =
      FORMATS[task.format].hasImports ||
      task.dialect.mayHideBodies ||
      (rules.runsTags && has(TAG)) ||
      (task.dialect.directives && has(DIRECTIVE));
    const expandBody = hasTags ? await openTags() : undefined;
    if (expandBody) {
      task.key = keyWithTags(source, layout);
      task.expand = (body, fields, title) =>
        expandBody(body, { path, place: source.place, fields, title, firstSeen: UNDATED });
    }
    if (FORMATS[task.format].toHtmlAsync) task.converted = await convertBody(inputOf(task));
    (expandBody ? tagged : plain).push(task);
    for (const batch of [plain, tagged]) if (batch.length >= BATCH_FILES) yield batch.splice(0);
  }
  for (const batch of [plain, tagged]) if (batch.length > 0) yield batch;
}
