-- What an MCP backend last said of an action's tool, and which version of that was accepted. They
-- are apart so that a sync and an acceptance cannot undo each other.
ALTER TABLE actions
    ADD COLUMN upstream_tool jsonb,
    ADD COLUMN accepted_etag text NOT NULL DEFAULT '';
