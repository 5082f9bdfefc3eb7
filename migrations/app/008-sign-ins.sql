-- The key that approved an IndieAuth token. Revoking that key revokes the token too.
ALTER TABLE keys ADD COLUMN issued_by TEXT REFERENCES keys;
-- The URL of the client that an IndieAuth token was issued to.
ALTER TABLE keys ADD COLUMN client_id TEXT;

-- Secrets that stand for a key for a while: a browser's sign-in, a one-time link, or an IndieAuth code.
CREATE TABLE passes (
  -- SHA-256 of the secret.
  hash TEXT PRIMARY KEY,
  kind TEXT NOT NULL,
  key_id TEXT NOT NULL REFERENCES keys,
  details TEXT NOT NULL,
  expires_at INTEGER NOT NULL
) STRICT;
