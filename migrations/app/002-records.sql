-- The records: what git cannot give back. content.db holds a copy, in tables of the same names.

-- One row. `revision` rises with every write to the records, so that the newer of two copies can be told.
CREATE TABLE record_head (
  revision INTEGER NOT NULL,
  commit_id TEXT,
  -- Where the live branch stood at the last publish. It differs from commit_id while a rollback holds.
  branch_tip TEXT
) STRICT;

CREATE TABLE identities (
  id TEXT PRIMARY KEY,
  first_seen TEXT NOT NULL,
  first_url TEXT,
  -- The site's address when first_url first served as a feed id.
  first_site TEXT
) STRICT, WITHOUT ROWID;

-- The file at `path` had this id from the publish `since` up to, but not in, the publish `until`.
CREATE TABLE identity_paths (
  path TEXT NOT NULL,
  since INTEGER NOT NULL,
  id TEXT NOT NULL,
  until INTEGER,
  -- What the file was last like: its blob, a hash of its title (empty for none, null when unknown) and its day.
  hash TEXT,
  title TEXT,
  day TEXT,
  PRIMARY KEY (path, since, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE previews (branch TEXT PRIMARY KEY, token TEXT NOT NULL) STRICT, WITHOUT ROWID;

-- What a publish showed for `settings`, for `templates`, and for the id of each entry that had an error.
CREATE TABLE last_good (
  publish INTEGER NOT NULL,
  name TEXT NOT NULL,
  -- A key of `versions`. Null for an entry that was left out.
  version TEXT,
  PRIMARY KEY (publish, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE versions (key TEXT PRIMARY KEY, content TEXT NOT NULL) STRICT;

-- Every URL at which an entry has been, or is due to be, public.
CREATE TABLE url_history (
  url TEXT NOT NULL,
  loose_url TEXT NOT NULL,
  identity TEXT NOT NULL,
  since INTEGER NOT NULL,
  PRIMARY KEY (loose_url, identity, url)
) STRICT, WITHOUT ROWID;

CREATE TABLE publishes (
  id INTEGER PRIMARY KEY,
  at INTEGER NOT NULL,
  commit_id TEXT,
  cause TEXT NOT NULL,
  summary TEXT NOT NULL,
  -- Where a rollback from this publish leads.
  previous INTEGER REFERENCES publishes
) STRICT;
CREATE INDEX publishes_by_commit ON publishes (commit_id);

INSERT INTO record_head (revision) VALUES (0);
