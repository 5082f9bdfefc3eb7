import { LRUCache } from "lru-cache";
import type { Problem } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import { type Catalog, type CatalogEntry, createCatalog } from "../db/catalog.js";
import { createEditionStore, type EditionHead } from "../db/editions.js";
import { type Db, queries } from "../db/open.js";
import { createRecordReader } from "../db/record-tables.js";
import { createRelatedPosts, type RelatedQuery } from "../db/related.js";
import { LIVE } from "../db/rows.js";
import { countMatches, isIndexed, isSearchWhole, type SearchQuery, searchEntries } from "../db/search.js";
import { HttpError } from "../support/errors.js";
import { type Address, addressOf, encodePath } from "../support/urls.js";
import { createMemory, recorded } from "./recording.js";
import type { ReplyQueries } from "./replies/queries.js";
import type { TemplateError } from "./theme/templates.js";

/** The site as a reader finds it at one moment: the live one, or a preview. It never changes. */
export interface Edition extends Address {
  commit: string | null;
  settings: Settings;
  templates: Record<string, string>;
  catalog: Catalog;
  /** The one part that changes between publishes. */
  replies?: ReplyQueries;
  isPreview: boolean;
  /** Whether it shows drafts and scheduled entries. */
  showsHidden: boolean;
  /** True in an export, which cannot answer searches or forms. */
  isStatic: boolean;
  /** The sub-path of the live site, which a preview's `base` begins with. */
  siteBase: string;
  /** For a time that could pass without changing any query's result, pages use `isFuture`, which is recorded. */
  now: number;
  modifiedAt: number;
  /** When the next scheduled entry makes this edition out of date. */
  expiresAt: number;
  href(path: string): string;
  absolute(path: string): string;
  isFuture(time: number): boolean;
  search(query: SearchQuery): CatalogEntry[];
  countMatches(query: SearchQuery): number;
  isIndexed(term: string): boolean;
  /** False for some seconds after a large push. */
  isSearchWhole(): boolean;
  relatedPosts(wanted: RelatedQuery): CatalogEntry[];
  lastHolderOf(looseUrl: string): string | undefined;
  /** The entry that has this token as a shared draft, even if it is not public, and its files. */
  shared(token: string): { entry: CatalogEntry; files: ReturnType<Catalog["filesOf"]> } | undefined;
  problems(): Problem[];
  /** Computes a value once for this edition. If the value caches queries of its own, use it only within `asQuery`. */
  remember<T>(key: string, make: () => T): T;
  onTemplateError(error: TemplateError): void;
}

export interface EditionOptions {
  /** Overrides the `url` setting. */
  url?: string;
  /** Used when neither this nor the settings give a URL. */
  fallbackUrl?: () => string;
  showHidden?: boolean;
  isStatic?: boolean;
  replies?: ReplyQueries;
  onTemplateError?(error: TemplateError): void;
}

export function openEditions(db: Db, options: EditionOptions) {
  const sql = queries(db);
  const store = createEditionStore(db);
  const records = createRecordReader(db);
  const open = new LRUCache<number, { changedAt: number; edition: Edition }>({ max: 8 });

  function load(head: EditionHead, address?: Address): Edition {
    const settings = store.settings(head.id);
    const scope = { edition: head.id, now: Date.now(), showHidden: head.id !== LIVE || Boolean(options.showHidden) };
    const catalog = createCatalog(sql, scope);
    const { last, next } = catalog.openings();
    const site =
      address ??
      addressOf(options.url || (settings.writtenUrl ?? settings.url) || options.fallbackUrl?.() || "http://localhost");
    const base = head.token ? `${site.base}/-/preview/${head.token}` : site.base;
    const search = { isWhole: false, askedAt: 0 };
    const lookups = {
      isFuture: (time: number) => time > scope.now,
      search: (query: SearchQuery) => searchEntries(sql, scope, query),
      countMatches: (query: SearchQuery) => countMatches(sql, scope, query),
      isIndexed: (term: string) => isIndexed(sql, term),
      isSearchWhole() {
        if (!search.isWhole && Date.now() - search.askedAt > 200)
          Object.assign(search, { isWhole: isSearchWhole(sql), askedAt: Date.now() });
        return search.isWhole;
      },
      relatedPosts: createRelatedPosts(sql, scope),
      lastHolderOf: (looseUrl: string) => records.lastHolderOf(looseUrl, scope.now),
      shared(token: string) {
        const withHidden = createCatalog(sql, { ...scope, showHidden: true });
        const entry = head.id === LIVE ? withHidden.entryWithIdentity(records.sharedAs(token) ?? "") : undefined;
        return entry && { entry, files: withHidden.filesOf(entry.path) };
      },
      problems: () => store.problems(head.id),
    };
    return {
      commit: head.commit,
      settings,
      templates: store.templates(head.id),
      catalog: recorded("catalog", catalog, (edition: Edition) => edition.catalog),
      replies: options.replies && recorded("replies", options.replies, (edition: Edition) => edition.replies),
      isPreview: head.id !== LIVE,
      showsHidden: scope.showHidden,
      isStatic: Boolean(options.isStatic),
      origin: site.origin,
      base,
      siteBase: site.base,
      now: scope.now,
      modifiedAt: Math.max(head.changedAt, last > head.changedAt ? last + 1000 : 0),
      expiresAt: next,
      href: (path) => base + encodePath(path),
      absolute: (path) => site.origin + base + encodePath(path),
      ...recorded("edition", lookups, (edition: Edition) => edition),
      remember: createMemory(),
      onTemplateError: options.onTemplateError ?? (() => {}),
    };
  }

  function current(head: EditionHead, address?: Address): Edition {
    const known = open.get(head.id);
    const isSameSite =
      !address || (known?.edition.origin === address.origin && known.edition.siteBase === address.base);
    if (known?.changedAt === head.changedAt && Date.now() < known.edition.expiresAt && isSameSite) return known.edition;
    const edition = load(head, address);
    open.set(head.id, { changedAt: head.changedAt, edition });
    return edition;
  }

  function live(): Edition {
    const head = store.live();
    if (!head)
      throw new HttpError(503, "Nothing has been published yet; the server's log says why", { "Retry-After": "30" });
    return current(head);
  }

  return {
    /** Everything that is read inside one call comes from the same publish. */
    reading: store.reading,
    live,
    preview(token: string): Edition | undefined {
      const head = store.previewAt(token);
      return head && current(head, { origin: live().origin, base: live().base });
    },
  };
}

export type Editions = ReturnType<typeof openEditions>;
