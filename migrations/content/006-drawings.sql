-- The diagrams of each rendered file. `key` is the hash of a diagram's source, so an edited file reuses the rows of
-- its earlier version. `outcome` is JSON: the drawing, or the reason why there is none.
CREATE TABLE drawings (
  document INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
  key TEXT NOT NULL,
  outcome TEXT NOT NULL,
  UNIQUE (document, key)
) STRICT;
CREATE INDEX drawings_by_key ON drawings (key);
