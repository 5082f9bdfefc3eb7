-- What a file's bytes render to. `key` names the bytes, the format, the Markdown settings and the renderer version.
CREATE TABLE documents (
  id INTEGER PRIMARY KEY,
  key TEXT NOT NULL UNIQUE,
  facts TEXT NOT NULL,
  external_urls TEXT NOT NULL,
  html TEXT NOT NULL,
  text TEXT NOT NULL
) STRICT;

-- Its rowid is the document's id.
CREATE VIRTUAL TABLE search USING fts5 (
  title, body, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2'
);
-- Fewer, larger merges while a whole blog is indexed.
INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 64);

CREATE TABLE media (hash TEXT PRIMARY KEY, facts TEXT NOT NULL) STRICT, WITHOUT ROWID;

-- The live site is edition 0. Each other edition is the preview of a branch.
CREATE TABLE editions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  branch TEXT UNIQUE,
  token TEXT UNIQUE,
  commit_id TEXT,
  -- Where the branch stood at the time. It differs from commit_id while a rollback holds.
  branch_tip TEXT,
  -- Rises with every change, by a second at least, so it serves as a version and as Last-Modified.
  changed_at INTEGER NOT NULL,
  settings TEXT NOT NULL,
  templates TEXT NOT NULL,
  -- Names all that its entries depend on besides their files. While it holds, a push redoes only what it touches.
  recipe TEXT NOT NULL
) STRICT;

-- `owner` is the file whose reading found the problem, or empty for what every push looks at anew.
CREATE TABLE problems (
  edition INTEGER NOT NULL REFERENCES editions ON DELETE CASCADE,
  owner TEXT NOT NULL,
  file TEXT NOT NULL,
  line INTEGER NOT NULL,
  severity TEXT NOT NULL,
  message TEXT NOT NULL,
  hash TEXT NOT NULL
) STRICT;
CREATE INDEX problems_by_owner ON problems (edition, owner);
CREATE INDEX problems_errors ON problems (edition) WHERE severity = 'error';

-- Rows of `entries` and `files` never change but for `live`. A preview shows the live rows,
-- with those listed here turned the other way.
CREATE TABLE differences (
  edition INTEGER NOT NULL REFERENCES editions ON DELETE CASCADE,
  fingerprint TEXT NOT NULL,
  PRIMARY KEY (edition, fingerprint)
) STRICT, WITHOUT ROWID;

CREATE TABLE entries (
  id INTEGER PRIMARY KEY,
  fingerprint TEXT NOT NULL UNIQUE,
  live INTEGER NOT NULL,
  path TEXT NOT NULL,
  -- The file's name with and without its date, as other engines' link tags give it.
  stem TEXT NOT NULL,
  name TEXT NOT NULL,
  identity TEXT NOT NULL,
  kind TEXT NOT NULL,
  url TEXT NOT NULL,
  loose_url TEXT NOT NULL,
  title TEXT,
  time INTEGER NOT NULL,
  -- YYYY-MM, as the date was written.
  month TEXT,
  draft INTEGER NOT NULL,
  opens_at INTEGER NOT NULL,
  show_name TEXT,
  document INTEGER NOT NULL REFERENCES documents,
  document_key TEXT NOT NULL,
  data TEXT NOT NULL
) STRICT;
CREATE INDEX entries_by_live ON entries (live, fingerprint);
CREATE INDEX entries_by_time ON entries (kind, time, path, live, draft, opens_at, month);
CREATE INDEX entries_by_path ON entries (path);
CREATE INDEX entries_by_stem ON entries (stem);
CREATE INDEX entries_by_name ON entries (name);
CREATE INDEX entries_by_url ON entries (loose_url);
CREATE INDEX entries_by_identity ON entries (identity);
CREATE INDEX entries_by_document ON entries (document, live, draft, opens_at, time, path);
CREATE INDEX entries_by_opening ON entries (opens_at, live, draft);

CREATE TABLE tags (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  slug TEXT NOT NULL,
  name TEXT NOT NULL,
  PRIMARY KEY (entry, slug)
) STRICT, WITHOUT ROWID;
CREATE INDEX tags_by_slug ON tags (slug);

CREATE TABLE aliases (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  loose_url TEXT NOT NULL,
  PRIMARY KEY (entry, loose_url)
) STRICT, WITHOUT ROWID;
CREATE INDEX aliases_by_url ON aliases (loose_url);

-- `target` is the identity of an entry that this one links to.
CREATE TABLE mentions (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  target TEXT NOT NULL,
  PRIMARY KEY (entry, target)
) STRICT, WITHOUT ROWID;
CREATE INDEX mentions_by_target ON mentions (target);

-- What an entry looked up, whether or not it found it. When the answer may have changed, the entry is done again.
CREATE TABLE dependencies (
  entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE,
  key TEXT NOT NULL,
  PRIMARY KEY (entry, key)
) STRICT, WITHOUT ROWID;
CREATE INDEX dependencies_by_key ON dependencies (key);

CREATE TABLE files (
  id INTEGER PRIMARY KEY,
  fingerprint TEXT NOT NULL UNIQUE,
  live INTEGER NOT NULL,
  -- The entry that refers to it, or the file itself when it is always served.
  owner TEXT NOT NULL,
  -- Null for a picture of which only copies are served.
  url TEXT,
  path TEXT NOT NULL,
  hash TEXT NOT NULL,
  size INTEGER NOT NULL,
  -- Set for a picture that has resized copies.
  width INTEGER,
  draft INTEGER NOT NULL,
  opens_at INTEGER NOT NULL
) STRICT;
CREATE INDEX files_by_live ON files (live, fingerprint);
CREATE INDEX files_by_owner ON files (owner);
CREATE INDEX files_by_url ON files (url);
CREATE INDEX files_by_hash ON files (hash);

-- The three tables below cannot be rebuilt in full from git. Rows outlive their files.
CREATE TABLE identities (
  path TEXT PRIMARY KEY,
  id TEXT NOT NULL,
  first_seen TEXT NOT NULL,
  first_url TEXT,
  -- The site's address when first_url first served as a feed id.
  first_site TEXT
) STRICT, WITHOUT ROWID;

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
