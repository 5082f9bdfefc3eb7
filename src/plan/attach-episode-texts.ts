import type { DocumentInfo } from "../content/document.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import {
  type EpisodeTexts,
  isReadable,
  readEpisodeText,
  TEXT_FILES,
  type TextFile,
  withSpokenText,
} from "../content/podcast/episode-texts.js";
import { inFile, warning } from "../content/problems.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import type { DocumentStore } from "../db/documents.js";
import { fingerprint } from "../support/hash.js";
import type { Linked } from "./link-entries.js";
import type { Layout } from "./read-layout.js";
import { withSearchText } from "./render/batch.js";

type Files = [TextFile, SnapshotFile][];
type Facts = DocumentInfo & { episodeTexts?: EpisodeTexts };

const KEY_SUFFIX = " texts ";

/**
 * Gives each episode that has chapters or a transcript a document of its own, which is its body's with those added. So
 * search, previews and drafts treat them as they treat the body. Linking has already made the files dependencies.
 */
export async function attachEpisodeTexts(
  linked: Linked,
  layout: Layout,
  documents: DocumentStore,
  { snapshot, afresh }: { snapshot: Snapshot; afresh?: boolean },
): Promise<Linked> {
  async function read(files: Files, language: string | undefined): Promise<EpisodeTexts> {
    const hints = { language, encoding: layout.settings.encoding };
    let texts: EpisodeTexts = {};
    for (const [role, file] of files) {
      let bytes: Buffer | undefined;
      for await (const [, content] of snapshot.read(file.size <= MAX_POST_BYTES ? [file] : []))
        bytes = Buffer.from(content);
      const found = await readEpisodeText(role, file.path, bytes, hints);
      texts = { ...texts, ...found, faults: { ...texts.faults, ...found.faults } };
    }
    return texts;
  }

  async function textsOf(key: string, bodyKey: string, files: Files): Promise<EpisodeTexts | undefined> {
    const stored = afresh ? undefined : documents.find(key);
    if (stored) return (JSON.parse(stored.facts) as Facts).episodeTexts;
    const body = documents.whole(bodyKey);
    if (!body) return undefined;
    const info = JSON.parse(body.facts) as Facts;
    const episodeTexts = await read(files, info.language);
    const facts = JSON.stringify({ ...info, episodeTexts } satisfies Facts);
    documents.save([withSearchText({ ...body, key, facts, text: withSpokenText(body.text, episodeTexts) }, info)]);
    return episodeTexts;
  }

  const problems = [...linked.problems];
  const keys = new Map<string, string>();
  for (const item of linked.entries) {
    const { entry, documentKey } = item;
    const place = entry.episode && layout.sources.get(entry.path)?.place;
    if (!place) continue;
    const files = TEXT_FILES.flatMap((role): Files => {
      const file = item.uses.find(({ written }) => written === entry.episode?.[role])?.file;
      return file && layout.rules.dialectOf(place).rich && isReadable(role, file.path) ? [[role, file]] : [];
    });
    // A last good version already has texts, from the files as they were then.
    if (files.length === 0 && !documentKey.includes(KEY_SUFFIX)) continue;
    const names = files.map(([role, { path, hash }]) => [role, path, hash]);
    const key = documentKey.split(KEY_SUFFIX)[0] + KEY_SUFFIX + fingerprint(JSON.stringify(names));
    const texts = await textsOf(key, documentKey, files);
    if (!texts) continue;
    keys.set(entry.path, key);
    for (const [role, { path }] of entry.draft || item.isLastGood ? [] : files) {
      const line = item.references.find(({ url }) => url === entry.episode?.[role])?.line ?? 1;
      const fault = texts.faults?.[role];
      if (fault) problems.push(inFile(entry.path, warning(line, `${path} ${fault}`)));
    }
  }
  if (keys.size === 0) return linked;
  const entries = linked.entries.flatMap((item) => {
    const documentKey = keys.get(item.entry.path);
    return documentKey ? { ...item, documentKey } : item;
  });
  return { ...linked, entries, problems };
}
