ALTER TABLE backends ADD COLUMN stateless boolean NOT NULL DEFAULT false;

CREATE OR REPLACE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON backends
FOR EACH ROW EXECUTE FUNCTION note_change(
    'backend', '{type,idempotent,stateless,timeout_ms,base_url}', '{sealed_headers,sealed_signing_secret}');

-- A key's sessions with an MCP backend. One that has ended stays on record, so that an entry which
-- was submitted in it is not sent to its successor.
CREATE TABLE mcp_sessions (
    tenant_id uuid NOT NULL,
    backend text COLLATE "C" NOT NULL,
    key_id uuid NOT NULL,
    -- Just before its first call.
    opened_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    -- When that call was submitted. An entry that was submitted later may build on it.
    first_asked_at timestamptz NOT NULL,
    used_at timestamptz NOT NULL DEFAULT now(),
    tended_at timestamptz NOT NULL DEFAULT now(),
    ended_at timestamptz,
    -- The session's id, revision and address, sealed by the tenant's data key.
    sealed_ticket bytea NOT NULL,
    PRIMARY KEY (tenant_id, backend, key_id, opened_at),
    FOREIGN KEY (tenant_id, backend) REFERENCES backends ON DELETE CASCADE
);
CREATE UNIQUE INDEX mcp_sessions_open ON mcp_sessions (tenant_id, backend, key_id) WHERE ended_at IS NULL;
CREATE INDEX mcp_sessions_by_end ON mcp_sessions (ended_at);
