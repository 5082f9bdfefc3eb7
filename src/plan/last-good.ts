import { DEFAULT_SETTINGS, type Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import type { DocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import type { LiveEntryStore } from "../db/live-entries.js";
import type { Publish, RecordReader } from "../db/record-tables.js";
import { LIVE } from "../db/rows.js";
import type { Earlier } from "../engines/engine.js";
import { withSearchText } from "./render/batch.js";

/** The fallbacks for files that have an error. */
export interface LastGood {
  settings: Settings;
  templates: Record<string, string>;
  documentKeyOf(identity: string): string | undefined;
}

type Stores = { editions: EditionStore; records: RecordReader; documents: DocumentStore; live: LiveEntryStore };

/** A commit that was published before gets what it had then. Any other gets what is live. */
export function findLastGood({ commit }: Snapshot, { editions, records, documents, live }: Stores): LastGood {
  const publish = commit ? records.lastPublishOf(commit) : records.publishes(1)[0];
  const recorded = (name: string) => publish && records.lastGood(publish.id, name);
  const parsed = (name: string) => JSON.parse(recorded(name)?.content ?? "null");
  return {
    settings: parsed("settings") ?? editions.settings(LIVE) ?? DEFAULT_SETTINGS,
    templates: parsed("templates") ?? editions.templates(LIVE) ?? {},
    documentKeyOf(identity) {
      if (!recorded(identity)) return live.documentKeyOf(identity);
      const document: ReturnType<DocumentStore["whole"]> | null = parsed(identity);
      if (document && !documents.find(document.key)) documents.save([withSearchText(document)]);
      return document?.key;
    },
  };
}

/** This comes from the records alone, so that a site keeps its engine when its index is rebuilt. */
export function findEarlier({ commit }: Snapshot, records: RecordReader): Earlier | undefined {
  const settingsOf = (publish: Publish | undefined): Settings | null =>
    JSON.parse((publish && records.lastGood(publish.id, "settings")?.content) ?? "null");
  const own = commit ? settingsOf(records.lastPublishOf(commit)) : null;
  const settings = own ?? settingsOf(records.publishes(1)[0]);
  if (!settings) return undefined;
  return { foreign: settings.foreign, hadEntry: (path) => own !== null || records.liveFileAt(path) !== undefined };
}
