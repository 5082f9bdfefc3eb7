-- The feed ids that another engine gave an entry, as JSON: its main one under "", and any other under its feed's address.
ALTER TABLE identities ADD COLUMN feed_ids TEXT;

-- A site that was published before engines were told apart keeps its addresses and ids until its author names one.
ALTER TABLE record_head ADD COLUMN predates_engines INTEGER NOT NULL DEFAULT 0;
UPDATE record_head SET predates_engines = EXISTS (SELECT 1 FROM publishes);
