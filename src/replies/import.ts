import type { Db } from "../db/open.js";
import { createReplyStore, type NewReply } from "../db/replies.js";
import type { Edition } from "../pages/edition.js";
import { entryAtPath } from "../pages/entries/at-address.js";
import { cleanContent } from "./clean-html.js";
import { cleanName, cleanText, cleanUrl, typedUrl } from "./text.js";

/** A reply of another system's. Nothing in it is clean yet. */
export interface ImportedReply extends Pick<NewReply, "source" | "kind" | "author" | "html" | "createdAt" | "isOwner"> {
  /** A `dropped` one is spam or deleted, and only tells where its answers belong. */
  state: NewReply["state"] | "dropped";
  /** Whatever may name its entry, surest first: an id, an address, a path. */
  entries: string[];
  /** The `source` of the reply that it answers. */
  parent?: string;
  site?: string | null;
  url?: string | null;
  /** Its Markdown, where that is known. */
  text?: string;
}

const BATCH = 500;
const MOST_IMPORTED_TEXT = 100_000;

function entryNamed(edition: Edition, name: string): string | undefined {
  // The host may be an earlier one.
  const url = /^(?:https?:\/)?\//i.test(name) ? URL.parse(name, edition.origin) : null;
  return (url ? entryAtPath(edition, url.pathname + url.search) : edition.catalog.entryWithIdentity(name))?.identity;
}

export async function importReplies(db: Db, edition: Edition, found: AsyncIterable<ImportedReply>, owner?: string) {
  const store = createReplyStore(db);
  const outcome = { added: 0, known: 0, unmatched: new Map<string, number>() };
  const entries = new Map<string, string | undefined>();
  const parents = new Map<string, string>();
  const twins = new Map<string, number>();
  const answers: { id: number; entry: string; source: string }[] = [];

  function add(reply: ImportedReply): void {
    const { source, state, kind, createdAt, isOwner, entries: names } = reply;
    if (reply.parent) parents.set(source, reply.parent);
    if (state === "dropped") return;
    const key = names.join("\n");
    if (!entries.has(key)) entries.set(key, names.map((name) => entryNamed(edition, name)).find(Boolean));
    const entry = entries.get(key);
    if (!entry) {
      const address = names.find((name) => name.includes("/")) ?? names[0] ?? "an unknown address";
      return void outcome.unmatched.set(address, (outcome.unmatched.get(address) ?? 0) + 1);
    }
    if (!store.noteImport(`${entry} ${source}`) || store.bySource(entry, source)) return void outcome.known++;
    const content = cleanContent(reply.html, edition.absolute("/"), MOST_IMPORTED_TEXT);
    const clean = {
      ...{ entry, source, state, kind, createdAt, isOwner: isOwner || reply.author === owner, html: content.html },
      text: cleanText(reply.text ?? content.text),
      author: cleanName(reply.author) || "Anonymous",
      site: typedUrl(reply.site?.trim() ?? ""),
      url: cleanUrl(reply.url),
    };
    // Disqus copies a thread when its address changes.
    const twin = store.twinOf(clean);
    if (twin) return void (twins.set(source, twin) && outcome.known++);
    const id = store.add(clean);
    outcome.added += 1;
    if (reply.parent) answers.push({ id, entry, source });
  }

  /** An answer may stand before its parent in the file, and a parent that is gone hands it on to its own. */
  function link({ id, entry, source }: (typeof answers)[number]): void {
    const line = new Set([source]);
    for (let up = parents.get(source); up; up = parents.get(up)) if (line.size === line.add(up).size) return;
    const parent = [...line]
      .slice(1)
      .map((up) => store.bySource(entry, up)?.id ?? twins.get(up))
      .find(Boolean);
    if (parent && parent !== id) store.setParent(id, parent);
  }

  const batch: ImportedReply[] = [];
  try {
    for await (const reply of found)
      if (batch.push(reply) >= BATCH) store.atomically(() => batch.splice(0).forEach(add));
  } finally {
    store.atomically(() => {
      batch.forEach(add);
      answers.forEach(link);
      for (const entry of new Set(answers.map((answer) => answer.entry))) store.noteChange(entry);
    });
  }
  return outcome;
}
