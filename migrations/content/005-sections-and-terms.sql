-- The index's copy of the column that migrations/app/007-shared-drafts.sql describes.
ALTER TABLE identities ADD COLUMN share_token TEXT;
CREATE INDEX identities_by_share_token ON identities (share_token) WHERE share_token IS NOT NULL;

-- Tags become one taxonomy among others.
CREATE TABLE terms (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  taxonomy TEXT NOT NULL,
  slug TEXT NOT NULL,
  name TEXT NOT NULL,
  PRIMARY KEY (entry, taxonomy, slug)
) STRICT, WITHOUT ROWID;
INSERT INTO terms SELECT entry, 'tags', slug, name FROM tags;
DROP TABLE tags;
CREATE INDEX terms_by_slug ON terms (taxonomy, slug);

ALTER TABLE entries ADD COLUMN section TEXT;
ALTER TABLE entries ADD COLUMN pinned INTEGER NOT NULL DEFAULT 0;
-- Whether the home page and the main feed have it.
ALTER TABLE entries ADD COLUMN on_home INTEGER NOT NULL DEFAULT 1;
-- Its title, folded so that SQLite's byte order is alphabetical.
ALTER TABLE entries ADD COLUMN sort_title TEXT NOT NULL DEFAULT '';
UPDATE entries SET on_home = kind = 'post', sort_title = lower(coalesce(title, ''));

CREATE INDEX entries_by_date ON entries (time, path, live, draft, opens_at, month, home, closes_at, on_home, pinned);
CREATE INDEX entries_by_section ON entries (section, time, path) WHERE section IS NOT NULL;
CREATE INDEX entries_pinned ON entries (pinned, time, path) WHERE pinned = 1;
CREATE INDEX entries_by_title ON entries (sort_title, path);

-- A changed key extends the next plan to the whole site. An empty one already does.
UPDATE editions SET settings_key = 'outdated' WHERE settings_key <> '';
