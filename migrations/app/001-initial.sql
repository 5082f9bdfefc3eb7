CREATE TABLE keys (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  -- bcrypt
  hash TEXT NOT NULL,
  scopes TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  used_at INTEGER,
  revoked_at INTEGER
) STRICT;
CREATE UNIQUE INDEX keys_by_name ON keys (name) WHERE revoked_at IS NULL;

CREATE TABLE pastes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  -- Its name in pastes/: random, so no text of a client's is ever a path.
  file TEXT NOT NULL UNIQUE,
  original_name TEXT,
  size INTEGER NOT NULL,
  content_type TEXT NOT NULL,
  sha256 TEXT NOT NULL,
  once INTEGER NOT NULL,
  key_id TEXT NOT NULL REFERENCES keys,
  created_at INTEGER NOT NULL,
  expires_at INTEGER
) STRICT;
CREATE INDEX pastes_by_expiry ON pastes (expires_at) WHERE expires_at IS NOT NULL;
CREATE INDEX pastes_by_key ON pastes (key_id);
