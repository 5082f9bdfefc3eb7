-- The feed ids that another engine gave an entry, as JSON: its main one under "", and any other under its feed's address.
ALTER TABLE identities ADD COLUMN feed_ids TEXT;

-- A site that was published before engines were told apart keeps its addresses and ids until its author names one.
ALTER TABLE record_head ADD COLUMN predates_engines INTEGER NOT NULL DEFAULT 0;
UPDATE record_head SET predates_engines = EXISTS (SELECT 1 FROM publishes);

-- The home page that lists an entry. Null for one that is listed nowhere.
ALTER TABLE entries ADD COLUMN home TEXT DEFAULT '/';
ALTER TABLE entries ADD COLUMN translation_key TEXT;
CREATE INDEX entries_by_translation ON entries (translation_key) WHERE translation_key IS NOT NULL;
CREATE INDEX entries_by_home ON entries (home) WHERE home <> '/';

-- When it stops being public, if ever.
ALTER TABLE entries ADD COLUMN closes_at INTEGER;
ALTER TABLE files ADD COLUMN closes_at INTEGER;
CREATE INDEX entries_by_closing ON entries (closes_at) WHERE closes_at IS NOT NULL;

DROP INDEX entries_by_time;
CREATE INDEX entries_by_time ON entries (kind, time, path, live, draft, opens_at, month, home, closes_at);
DROP INDEX entries_by_document;
CREATE INDEX entries_by_document ON entries (document, live, draft, opens_at, time, path, home, closes_at);

-- Another engine's lists and feeds, by the entries that they show.
CREATE TABLE listings (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  url TEXT NOT NULL,
  PRIMARY KEY (entry, url)
) STRICT, WITHOUT ROWID;
CREATE INDEX listings_by_url ON listings (url);
