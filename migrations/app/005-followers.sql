CREATE INDEX replies_by_sender ON replies (sender) WHERE sender IS NOT NULL;

-- Small facts of the outbox, such as the channels that were on when it last looked.
CREATE TABLE outbox_facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;

-- Every entry that is past its one chance to be announced.
CREATE TABLE known_entries (
  entry TEXT PRIMARY KEY,
  url TEXT NOT NULL,
  -- Its file's hash, or empty while it is not public.
  blob TEXT NOT NULL,
  -- A hash of what it says, once that has mattered.
  content TEXT,
  -- The channels on which it went out, joined by commas.
  channels TEXT NOT NULL DEFAULT '',
  -- The pages that were sent a Webmention, one a line.
  links TEXT NOT NULL DEFAULT '',
  -- When the fediverse was told of it.
  announced_at INTEGER,
  edited_at INTEGER,
  -- When the fediverse was told that it is gone.
  deleted_at INTEGER
) STRICT, WITHOUT ROWID;

CREATE TABLE announcements (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  entry TEXT NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('new', 'edit', 'delete')),
  -- A `released` one has its deliveries. One that is open again goes only to those who missed it.
  state TEXT NOT NULL CHECK (state IN ('held', 'waiting', 'released', 'cancelled')),
  channels TEXT NOT NULL,
  url TEXT NOT NULL,
  due_at INTEGER NOT NULL
) STRICT;
CREATE INDEX announcements_open ON announcements (due_at) WHERE state IN ('held', 'waiting');
CREATE INDEX announcements_by_entry ON announcements (entry);

CREATE TABLE deliveries (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  announcement INTEGER REFERENCES announcements ON DELETE CASCADE,
  channel TEXT NOT NULL,
  host TEXT NOT NULL,
  -- An inbox, an e-mail address, a linked page or a feed.
  recipient TEXT NOT NULL,
  -- JSON, for what is no announcement: an Accept, a confirmation, a test or a notice to the owner.
  message TEXT,
  state TEXT NOT NULL DEFAULT 'waiting' CHECK (state IN ('waiting', 'sent', 'failed', 'skipped')),
  attempts INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL,
  due_at INTEGER NOT NULL,
  error TEXT
) STRICT;
CREATE INDEX deliveries_waiting ON deliveries (host, due_at) WHERE state = 'waiting';
CREATE INDEX deliveries_by_announcement ON deliveries (announcement, state);
CREATE INDEX deliveries_with_errors ON deliveries (id) WHERE error IS NOT NULL;

CREATE TABLE followers (
  actor TEXT PRIMARY KEY,
  -- Its server's shared inbox, or else its own.
  inbox TEXT NOT NULL,
  -- The id of its Follow, by which an Undo may name that.
  follow TEXT NOT NULL,
  since INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX followers_by_inbox ON followers (inbox);

-- One who has left stays here, so that an import does not bring them back.
CREATE TABLE subscribers (
  address TEXT PRIMARY KEY COLLATE NOCASE,
  -- The address without what a stranger could vary to mail one person many times.
  mailbox TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('pending', 'subscribed', 'unsubscribed', 'refused')),
  -- It stands in every mail, which may be forwarded, so it can only unsubscribe.
  token TEXT NOT NULL UNIQUE,
  confirm_token TEXT UNIQUE,
  since INTEGER NOT NULL,
  -- The confirmations that were sent since it last confirmed, and when the last was.
  asks INTEGER NOT NULL DEFAULT 0,
  asked_at INTEGER
) STRICT, WITHOUT ROWID;
CREATE INDEX subscribers_by_mailbox ON subscribers (mailbox);
CREATE INDEX subscribers_by_ask ON subscribers (asked_at) WHERE asked_at IS NOT NULL;
