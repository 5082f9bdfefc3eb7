-- Whether a picture gets resized copies now depends on its decoding cost, so pictures are probed again.
DELETE FROM media WHERE json_extract(facts, '$.resizable');

-- A changed key extends the next plan to the whole site. An empty one already does.
UPDATE editions SET settings_key = 'outdated' WHERE settings_key <> '';

-- What hid an entry in the last publish: 'itself', 'draft original' or 'unlisted original'. A translation whose
-- original has gone stays as it was.
ALTER TABLE identities ADD COLUMN hidden_by TEXT;

-- The version of the rules that first published the site: 1 for Inkhook 0.1, 2 for 0.2, and 0 before the first publish.
-- An engine or a format that is newer than that is used only if the settings ask for it.
ALTER TABLE record_head RENAME COLUMN predates_engines TO rules_version;
UPDATE record_head SET rules_version = 2 WHERE rules_version = 0 AND EXISTS (SELECT 1 FROM publishes);

-- Set while the edition's templates have yet to be checked on every page.
ALTER TABLE editions ADD COLUMN needs_template_audit INTEGER NOT NULL DEFAULT 0;
