-- The index's copy of the records; migrations/app/002-records.sql describes the tables. What format 1 stored here
-- becomes revision 1, which is newer than an app.db with no records, and so is copied there.
ALTER TABLE identities RENAME TO identities_by_path;

CREATE TABLE record_head (
  revision INTEGER NOT NULL,
  commit_id TEXT,
  branch_tip TEXT
) STRICT;

CREATE TABLE identities (
  id TEXT PRIMARY KEY,
  first_seen TEXT NOT NULL,
  first_url TEXT,
  first_site TEXT
) STRICT, WITHOUT ROWID;

CREATE TABLE identity_paths (
  path TEXT NOT NULL,
  since INTEGER NOT NULL,
  id TEXT NOT NULL,
  until INTEGER,
  hash TEXT,
  title TEXT,
  day TEXT,
  PRIMARY KEY (path, since, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE previews (branch TEXT PRIMARY KEY, token TEXT NOT NULL) STRICT, WITHOUT ROWID;

CREATE TABLE last_good (
  publish INTEGER NOT NULL,
  name TEXT NOT NULL,
  version TEXT,
  PRIMARY KEY (publish, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE versions (key TEXT PRIMARY KEY, content TEXT NOT NULL) STRICT;

CREATE INDEX publishes_by_commit ON publishes (commit_id);

INSERT INTO record_head (revision, commit_id, branch_tip)
SELECT count(*), max(commit_id), max(branch_tip) FROM editions WHERE id = 0;

INSERT INTO previews (branch, token) SELECT branch, token FROM editions WHERE id <> 0;

INSERT OR IGNORE INTO identities (id, first_seen, first_url, first_site)
SELECT id, first_seen, first_url, first_site FROM identities_by_path
ORDER BY path NOT IN (SELECT path FROM entries WHERE live = 1);

-- Format 1 knows the paths of its last publish only. Those of files that were gone by then belong to none.
INSERT OR IGNORE INTO identity_paths (path, since, id, hash)
SELECT path, (SELECT coalesce(max(id), 0) FROM publishes), identity, substr(document_key, 1, instr(document_key, ' ') - 1)
FROM entries WHERE live = 1;

INSERT OR IGNORE INTO identity_paths (path, since, id, until)
SELECT path, 0, id, 0 FROM identities_by_path WHERE id NOT IN (SELECT identity FROM entries WHERE live = 1);

DROP TABLE identities_by_path;

-- The rest is made anew by the next plan, which a changed settings_key extends to the whole site.
ALTER TABLE editions RENAME COLUMN recipe TO settings_key;
ALTER TABLE editions DROP COLUMN branch_tip;

ALTER TABLE entries ADD COLUMN guid TEXT;
CREATE INDEX entries_by_guid ON entries (guid) WHERE guid IS NOT NULL;

-- What an entry looked up, whether or not it found it. When the answer may have changed, the entry is planned again.
DROP TABLE dependencies;
CREATE TABLE dependencies (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  kind TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (entry, kind, value)
) STRICT, WITHOUT ROWID;
CREATE INDEX dependencies_by_value ON dependencies (value, kind);

DELETE FROM media;
