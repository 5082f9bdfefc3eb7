import type { Settings } from "../content/settings/schema.js";
import type { Announcement, KnownEntry } from "../db/announcements.js";
import type { CatalogEntry } from "../db/catalog.js";
import type { Edition } from "../pages/edition.js";
import type { Sender, SenderParts } from "./sending.js";

/** An announcement with the live site. `entry` is unset for a deletion. */
export interface Announcing {
  edition: Edition;
  announcement: Announcement;
  entry?: CatalogEntry;
}

/** All that the outbox knows about a channel. By default a channel carries only new entries in the site's language. */
export interface ChannelDescriptor {
  recipientsOf(announcing: Announcing): string[];
  /** Deliveries to the same host are sent one at a time, and pause together. */
  hostOf(recipient: string, settings: Settings): string;
  /** For the owner, such as "12 subscribers". */
  describeAudience(count: number, isFirstSending: boolean): string;
  loadSender(): Promise<{ createSender(parts: SenderParts): Sender | Promise<Sender> }>;

  carriesTranslations?: boolean;
  carriesEdit?(known: KnownEntry, edition: Edition, entry: CatalogEntry): boolean;
  carriesDeletion?(known: KnownEntry): boolean;
  /** Whether others hold copies of an entry. Those get its edits and its deletion, even if it was never announced. */
  hasCopies?(entry: string): boolean;
  /** A retry also goes to those who missed the announcement and are no longer among its recipients. */
  retriesFormerRecipients?: boolean;
  /** What to record about the entry when its announcement is first released. */
  recordRelease?(announcing: Announcing, now: number): Partial<KnownEntry>;
  /** Erases the stored data that could reveal purged content. */
  purge?(edition: Edition): void;
}

export const hostOfUrl = (url: string): string => new URL(url).host;
