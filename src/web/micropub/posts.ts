import type { CatalogEntry } from "../../db/catalog.js";
import { isBlankBody } from "../../editor/micropub/body.js";
import { changesOf, propertiesOf } from "../../editor/micropub/entry.js";
import { invalid, type Properties, textOf } from "../../editor/micropub/properties.js";
import { applyUpdate, type Update } from "../../editor/micropub/request.js";
import { ConflictError, type OpenedEntry, type Saved, SaveError } from "../../editor/model.js";
import type { Edition } from "../../pages/edition.js";
import { MINUTE } from "../../support/durations.js";
import { decodePath, withoutBase } from "../../support/urls.js";
import { editorOf } from "../editor.js";
import type { FeatureParts } from "../feature-parts.js";

/** After this long, the same request means a second post, such as the next day's "Good morning". */
const RETRY_MS = 5 * MINUTE;
const MAX_ATTEMPTS = 10;

class DeletedError extends SaveError {}

/** `page` is the entry's URL. `listed` gives the date of an entry whose file has none. */
function sourceOf(live: Edition, entry: OpenedEntry, page: string, listed?: CatalogEntry) {
  const resolve = (written: string) =>
    URL.parse(/^\/(?!\/)/.test(written) ? live.base + written : written, page)?.href ?? written;
  const around = { timezone: live.settings.timezone, date: listed?.date?.iso, resolve };
  return { properties: propertiesOf(entry, around), resolve };
}

/** Micropub's actions, on top of the editor. `author` is the name of a key or a token. */
export function createPosts(parts: FeatureParts) {
  const editor = editorOf(parts);
  const settings = () => parts.cache.withLive((live) => live.settings);

  async function open(url: string): Promise<OpenedEntry> {
    const path = await editor.locate(url);
    if (path === undefined) throw new SaveError("missing", "There is no post at this URL.");
    return editor.open(path).catch((error: unknown) => {
      if (!(error instanceof SaveError) || error.failure !== "missing") throw error;
      throw editor.entries.atPath(path)
        ? new SaveError("rollback", "This post was deleted, and is shown only because the site is rolled back.")
        : new DeletedError("missing", "The post at this URL was deleted. The action undelete restores it.");
    });
  }

  /** `isPublic` is true only if readers see the entry at this URL now. */
  async function read(url: string) {
    const entry = await open(url);
    return parts.cache.withLive((live) => {
      const asked = new URL(url, live.origin);
      const shown = live.catalog.entryNear(decodePath(withoutBase(asked.pathname, live.base)));
      const isPublic = shown?.path === entry.path;
      // The client may know an earlier URL, but the pictures of a bundle move with it.
      const current = editor.entries.atPath(entry.path);
      const page = current ? live.absolute(current.url) : asked.href;
      return { entry, isPublic, ...sourceOf(live, entry, page, isPublic ? shown : undefined) };
    });
  }

  function refuseEmpty(properties: Properties, body: string): void {
    const hasName = textOf("name", properties.get("name")?.[0]).trim() !== "";
    if (!hasName && !properties.has("bookmark-of") && isBlankBody(body, settings().writing?.dropsHtml))
      throw invalid("The post would be empty. Send content, a name, a photo or a URL that it responds to.");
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
    const after = applyUpdate(properties, changes);
    const request = changesOf(properties, after, settings(), earlier);
    if (request.values.body !== undefined) refuseEmpty(after, request.values.body);
    return editor.save(author, { of: entry, ...request }).catch((error: unknown) => {
      if (!(error instanceof ConflictError) || attempt === MAX_ATTEMPTS) throw error;
      return update(author, url, changes, attempt + 1);
    });
  }

  return {
    read,

    /** The newest posts. With `hasHidden`, they include the drafts, and the scheduled and unlisted ones. */
    async list(range: { limit: number; offset: number }, hasHidden: boolean): Promise<Properties[]> {
      const found = hasHidden
        ? editor.entries.list({ filter: "posts", words: "", match: "", ...range })
        : parts.cache.withLive((live) => live.catalog.list({ kind: "post", ...range }));
      const opened = await editor.openAll(found.map(({ path }) => path));
      return parts.cache.withLive((live) =>
        found.map((listed, at) => {
          const url = live.absolute(listed.url);
          const entry = opened[at];
          // While a rollback holds, the file of a public post may be a draft already.
          const isReadable = entry && (hasHidden || !entry.values.isDraft);
          const source = isReadable ? sourceOf(live, entry, url, listed.draft ? undefined : listed).properties : [];
          return new Map([["url", [url]], ...source]);
        }),
      );
    },

    async create(author: string, sent: Properties): Promise<Saved> {
      const properties = new Map(sent);
      // Micropub, section 3.3.5: a summary stands in for properties that the server cannot show.
      const summary = sent.get("summary");
      if (summary && !sent.has("content") && !sent.has("name")) properties.set("content", summary);
      const { values, fields } = changesOf(new Map(), properties, settings());
      refuseEmpty(properties, values.body ?? "");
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

    /** A post that is deleted already is no error, so a client can safely repeat the request. */
    async delete(author: string, url: string): Promise<void> {
      try {
        await editor.remove(author, { of: await open(url) });
      } catch (error) {
        if (!(error instanceof DeletedError)) throw error;
      }
    },

    undelete: (author: string, url: string) => editor.undelete(author, url),
  };
}
