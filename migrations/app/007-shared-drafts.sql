-- The secret part of a shared draft's address. It stays once the entry is public, so that the address redirects.
ALTER TABLE identities ADD COLUMN share_token TEXT;
