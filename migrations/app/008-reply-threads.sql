-- A deleted reply stays as an empty placeholder for as long as it has answers.
ALTER TABLE replies ADD COLUMN is_deleted INTEGER NOT NULL DEFAULT 0;

-- Likes and reposts do not wait for approval. They have limits of their own, which count this index.
UPDATE replies SET state = 'approved' WHERE kind IN ('like', 'repost');
CREATE INDEX replies_reactions ON replies (entry, sender) WHERE kind IN ('like', 'repost');
