-- Random values that the server makes once, such as the key that signs its forms.
CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;

CREATE TABLE replies (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  -- The entry's id. No foreign key, as the records are replaced whole when the two copies disagree.
  entry TEXT NOT NULL,
  parent INTEGER,
  state TEXT NOT NULL CHECK (state IN ('pending', 'approved')),
  kind TEXT NOT NULL CHECK (kind IN ('comment', 'reply', 'like', 'repost', 'mention')),
  -- What makes it the same reply when it comes again: a page's address, or a name such as `disqus:12`.
  source TEXT NOT NULL,
  -- The address by which a Webmention's page links to the entry.
  target TEXT,
  -- Where it can be read, if it was written elsewhere.
  url TEXT,
  author TEXT NOT NULL,
  site TEXT,
  text TEXT NOT NULL,
  html TEXT NOT NULL,
  is_owner INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  -- Who to block: a host, an account, or a keyed hash of a commenter's network, which approval erases.
  sender TEXT,
  UNIQUE (entry, source)
) STRICT;
CREATE INDEX replies_by_time ON replies (entry, created_at);
CREATE INDEX replies_by_source ON replies (source);
CREATE INDEX replies_by_parent ON replies (parent) WHERE parent IS NOT NULL;
CREATE INDEX replies_pending ON replies (sender) WHERE state = 'pending';

-- The entries whose shown replies have changed, by which each server knows what to drop from its cache.
CREATE TABLE reply_changes (revision INTEGER PRIMARY KEY AUTOINCREMENT, entry TEXT NOT NULL UNIQUE) STRICT;

-- A hash of each source that was imported, so that a second import does not bring back what was deleted.
CREATE TABLE imported_replies (hash TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

CREATE TABLE blocks (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL CHECK (kind IN ('sender', 'text')),
  value TEXT NOT NULL,
  label TEXT NOT NULL,
  UNIQUE (kind, value)
) STRICT;

-- Webmentions that are yet to be verified.
CREATE TABLE mention_queue (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  entry TEXT NOT NULL,
  source TEXT NOT NULL,
  target TEXT NOT NULL,
  host TEXT NOT NULL,
  attempts INTEGER NOT NULL DEFAULT 0,
  due_at INTEGER NOT NULL,
  UNIQUE (entry, source, target)
) STRICT;

-- `day` is YYYY-MM-DD in UTC. Old details are added up under their month's first day.
CREATE TABLE counts (
  kind TEXT NOT NULL,
  day TEXT NOT NULL,
  name TEXT NOT NULL,
  count INTEGER NOT NULL,
  PRIMARY KEY (kind, day, name)
) STRICT, WITHOUT ROWID;
