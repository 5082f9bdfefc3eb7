import { changesOf, propertiesOf } from "../../editor/micropub/entry.js";
import { invalid, type Properties, textOf } from "../../editor/micropub/properties.js";
import { applyUpdate, type Update } from "../../editor/micropub/request.js";
import { ConflictError, type OpenedEntry, type Saved, SaveError } from "../../editor/model.js";
import { MINUTE } from "../../support/durations.js";
import { decodePath, withoutBase } from "../../support/urls.js";
import { editorOf } from "../editor.js";
import type { FeatureParts } from "../feature-parts.js";

/** After this long, the same request means a second post, such as the next day's "Good morning". */
const RETRY_MS = 5 * MINUTE;
const MAX_ATTEMPTS = 10;

/** Micropub's actions, on top of the editor. `author` is the name of a key or a token. */
export function createPosts(parts: FeatureParts) {
  const editor = editorOf(parts);
  const settings = () => parts.cache.withLive((live) => live.settings);

  async function open(url: string): Promise<OpenedEntry> {
    const path = editor.locate(url);
    if (path === undefined) throw new SaveError("missing", "There is no post at this URL.");
    return editor.open(path);
  }

  /** `isPublic` is true only if readers see the entry at this URL now. */
  async function read(url: string) {
    const entry = await open(url);
    return parts.cache.withLive((live) => {
      const page = new URL(url, live.origin);
      const shown = live.catalog.entryNear(decodePath(withoutBase(page.pathname, live.base)));
      const isPublic = shown?.path === entry.path;
      const resolve = (written: string) =>
        URL.parse(/^\/(?!\/)/.test(written) ? live.base + written : written, page.href)?.href ?? written;
      const date = isPublic ? shown.date?.iso : undefined;
      const properties = propertiesOf(entry, { timezone: live.settings.timezone, date, resolve });
      return { entry, properties, resolve, isPublic };
    });
  }

  async function sectionFor(properties: Properties): Promise<string | undefined> {
    const channel = textOf("mp-channel", properties.get("mp-channel")?.[0]);
    if (!channel) return properties.has("name") ? undefined : editor.noteSection();
    if ((await editor.sections()).some(({ name }) => name === channel)) return channel;
    throw invalid("There is no such mp-channel. The query q=config lists them.");
  }

  /** An update names no version, so after a conflict it is applied to the newer one. */
  async function update(author: string, url: string, changes: Update, attempt = 1): Promise<Saved> {
    const { entry, properties, resolve } = await read(url);
    const earlier = { path: entry.path, body: entry.values.body, resolve };
    const request = changesOf(properties, applyUpdate(properties, changes), settings(), earlier);
    return editor.save(author, { of: entry, ...request }).catch((error: unknown) => {
      if (!(error instanceof ConflictError) || attempt === MAX_ATTEMPTS) throw error;
      return update(author, url, changes, attempt + 1);
    });
  }

  return {
    read,

    async create(author: string, sent: Properties): Promise<Saved> {
      const properties = new Map(sent);
      // Micropub, section 3.3.5: a summary stands in for properties that the server cannot show.
      const summary = sent.get("summary");
      if (summary && !sent.has("content") && !sent.has("name")) properties.set("content", summary);
      const { values, fields } = changesOf(new Map(), properties, settings());
      if (!values.body?.trim() && !values.title && !fields.link)
        throw invalid("The post is empty. Send content, a name, a photo or a URL that it responds to.");
      // A picture gets the same URL each time that it is uploaded, so a repeated request has the same properties.
      const once = JSON.stringify([author, ...sent]);
      return editor.save(author, {
        section: await sectionFor(properties),
        values,
        fields,
        once,
        onceWithinMs: RETRY_MS,
      });
    },

    update,
    delete: async (author: string, url: string) => editor.remove(author, { of: await open(url) }),
    undelete: (author: string, url: string) => editor.undelete(author, url),
  };
}
