-- Whether a picture gets resized copies now depends on its decoding cost, so pictures are probed again.
DELETE FROM media WHERE json_extract(facts, '$.resizable');

-- A changed key extends the next plan to the whole site. An empty one already does.
UPDATE editions SET settings_key = 'outdated' WHERE settings_key <> '';

-- What hid an entry in the last publish: 'itself', 'draft original' or 'unlisted original'. A translation whose
-- original has gone stays as it was.
ALTER TABLE identities ADD COLUMN hidden_by TEXT;
