import type { Db } from "../db/open.js";
import { createReplyStore, isReaction, type NewReply } from "../db/replies.js";
import type { Edition } from "../pages/edition.js";
import { entryAtPath } from "../pages/entries/at-address.js";
import { cleanContent } from "./clean-html.js";
import { createThreads } from "./import-threads.js";
import { cleanName, cleanText, cleanUrl, typedUrl } from "./text.js";

/** A reply from another system, which has not been sanitised yet. */
export interface ImportedReply extends Pick<NewReply, "source" | "kind" | "author" | "html" | "createdAt" | "isOwner"> {
  /** A `dropped` reply is spam or deleted, and is used only to thread its answers. */
  state: NewReply["state"] | "dropped";
  /** Candidates for identifying its entry, most reliable first: an id, a URL, a path. */
  entries: string[];
  parent?: string;
  site?: string | null;
  url?: string | null;
  text?: string;
}

const BATCH = 500;
const MAX_IMPORTED_TEXT = 100_000;

function entryNamed(edition: Edition, name: string): string | undefined {
  // The host is ignored, because it may be a former domain.
  const url = /^(?:https?:\/)?\//i.test(name) ? URL.parse(name, edition.origin) : null;
  return (url ? entryAtPath(edition, url.pathname + url.search) : edition.catalog.entryWithIdentity(name))?.identity;
}

export async function importReplies(db: Db, edition: Edition, found: AsyncIterable<ImportedReply>, owner?: string) {
  const store = createReplyStore(db);
  const outcome = { added: 0, known: 0, unmatched: new Map<string, number>() };
  const entries = new Map<string, string | undefined>();
  const threads = createThreads(store);

  function add(reply: ImportedReply): void {
    const { source, parent, state, kind, createdAt, isOwner, entries: names } = reply;
    const key = names.join("\n");
    if (!entries.has(key)) entries.set(key, names.map((name) => entryNamed(edition, name)).find(Boolean));
    const entry = entries.get(key);
    if (entry) threads.note({ entry, source, parent, createdAt });
    if (state === "dropped") return;
    if (!entry) {
      const address = names.find((name) => name.includes("/")) ?? names[0] ?? "an unknown address";
      return void outcome.unmatched.set(address, (outcome.unmatched.get(address) ?? 0) + 1);
    }
    const isNew = store.noteImport(`${entry} ${source}`);
    if (store.bySource(entry, source)) return void outcome.known++;
    const content = cleanContent(reply.html, edition.absolute("/"), MAX_IMPORTED_TEXT);
    const clean = {
      ...{ entry, source, kind, createdAt, isOwner: isOwner || reply.author === owner, html: content.html },
      state: isReaction(reply) ? "approved" : state,
      text: cleanText(reply.text ?? content.text),
      author: cleanName(reply.author) || "Anonymous",
      site: typedUrl(reply.site?.trim() ?? ""),
      url: cleanUrl(reply.url),
    };
    // Disqus copies a thread when its address changes.
    const twin = store.twinOf(clean);
    if (twin) threads.noteTwin(entry, source, twin);
    if (twin || !isNew) return void outcome.known++;
    store.add(clean);
    outcome.added += 1;
  }

  const batch: ImportedReply[] = [];
  const flush = () => store.atomically(() => batch.splice(0).forEach(add));
  try {
    for await (const reply of found) if (batch.push(reply) >= BATCH) flush();
  } finally {
    flush();
    threads.linkAll();
  }
  return outcome;
}
