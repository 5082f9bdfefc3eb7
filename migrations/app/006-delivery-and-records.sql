-- Set on a cancelled announcement that continues if its entry, or its channel, comes back.
ALTER TABLE announcements ADD COLUMN is_interrupted INTEGER NOT NULL DEFAULT 0;

-- A message replaces an earlier one with the same topic, and is deleted once it is sent.
ALTER TABLE deliveries ADD COLUMN topic TEXT;
CREATE UNIQUE INDEX deliveries_by_topic ON deliveries (topic) WHERE topic IS NOT NULL;
-- How often the whole message was transmitted and no reply came, so that it may have arrived.
ALTER TABLE deliveries ADD COLUMN unconfirmed INTEGER NOT NULL DEFAULT 0;

-- A host has a row from its first failure until its next success.
CREATE TABLE failing_hosts (
  host TEXT PRIMARY KEY,
  paused_until INTEGER NOT NULL,
  -- Whether the pause holds every delivery, or only those that have been refused before.
  holds TEXT NOT NULL CHECK (holds IN ('all', 'retries')),
  -- The sum of its pauses, in milliseconds.
  paused_for INTEGER NOT NULL,
  -- The retries that it has refused since its last pause.
  refusals INTEGER NOT NULL,
  error TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- The fediverse servers that hold a copy of an entry, because someone there liked, boosted, quoted or answered it.
CREATE TABLE entry_audience (
  entry TEXT NOT NULL,
  -- An inbox, or an actor whose inbox has to be looked up.
  recipient TEXT NOT NULL,
  is_actor INTEGER NOT NULL,
  PRIMARY KEY (entry, recipient)
) STRICT, WITHOUT ROWID;

INSERT OR IGNORE INTO entry_audience
SELECT entry, coalesce(inbox, sender), inbox IS NULL FROM replies LEFT JOIN followers ON actor = sender
WHERE sender GLOB 'http*://*';

-- A deleted reply stays as an empty placeholder for as long as it has answers.
ALTER TABLE replies ADD COLUMN is_deleted INTEGER NOT NULL DEFAULT 0;

-- Likes and reposts do not wait for approval. They have limits of their own, which count this index.
UPDATE replies SET state = 'approved' WHERE kind IN ('like', 'repost');
CREATE INDEX replies_reactions ON replies (entry, sender) WHERE kind IN ('like', 'repost');

-- What hid an entry in the last publish: 'itself', 'draft original' or 'unlisted original'. A translation whose
-- original has gone stays as it was.
ALTER TABLE identities ADD COLUMN hidden_by TEXT;

-- The version of the rules that first published the site: 1 for Inkhook 0.1, 2 for 0.2, and 0 before the first publish.
-- An engine or a format that is newer than that is used only if the settings ask for it.
ALTER TABLE record_head RENAME COLUMN predates_engines TO rules_version;
UPDATE record_head SET rules_version = 2 WHERE rules_version = 0 AND EXISTS (SELECT 1 FROM publishes);
