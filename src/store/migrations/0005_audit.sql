-- The audit trail. Triggers note each change of settings in the change's own commit, whoever makes
-- it. A background task chains the notes and the events into signed records.

-- Notes that are yet to be chained.
CREATE TABLE audit_notes (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id bigint GENERATED ALWAYS AS IDENTITY,
    -- The newest event when the note was made, which is its place in the trail.
    after_sequence bigint NOT NULL,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    type text NOT NULL,
    actor jsonb NOT NULL,
    subject text NOT NULL,
    details jsonb NOT NULL,
    PRIMARY KEY (tenant_id, id)
);

-- Where each trail begins and ends. It is signed, so that a server never builds on a forged end.
CREATE TABLE audit_heads (
    tenant_id uuid PRIMARY KEY REFERENCES tenants ON DELETE CASCADE,
    -- Sealed by the tenant's data key.
    sealed_key bytea NOT NULL,
    first bigint NOT NULL DEFAULT 1,
    last bigint NOT NULL DEFAULT 0,
    hash text NOT NULL DEFAULT '',
    signed_at timestamptz NOT NULL DEFAULT now(),
    signature text NOT NULL DEFAULT '',
    -- The last event that has its record.
    event_sequence bigint NOT NULL DEFAULT 0
) WITH (fillfactor = 50);

-- The records from `first` to `last`. A row for each would cost a sixth of the Submit rate.
CREATE TABLE audit_records (
    tenant_id uuid NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL,
    -- Set where the last record is a checkpoint, as the last of each commit is.
    signed_at timestamptz,
    -- A line for each, as an export has it. Text, because these very bytes are hashed.
    lines text NOT NULL,
    PRIMARY KEY (tenant_id, last)
);
ALTER TABLE audit_records ALTER lines SET STATISTICS 0;

-- The other method of compression takes longer than it saves.
DO $$ BEGIN
    ALTER TABLE audit_records ALTER lines SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
    ALTER TABLE audit_records ALTER lines SET STORAGE EXTERNAL;
END $$;

-- For each tenant, the first event that has no record yet.
CREATE VIEW events_owed_to_audit AS
SELECT tenant_id, coalesce(h.event_sequence, 0) + 1 AS first_sequence
FROM event_counters LEFT JOIN audit_heads h USING (tenant_id);

-- Names who is making this transaction's changes. Triggers run when their statement ends, so a call
-- anywhere in the statement is in time.
CREATE FUNCTION acting_as(actor jsonb) RETURNS text LANGUAGE sql AS $$
    SELECT set_config('holdgate.actor', actor::text, true)
$$;

-- Without an actor the change came from plain SQL, and is put down to the database's user.
CREATE FUNCTION note_for_audit(tenant uuid, kind text, actor jsonb, subject text, details jsonb)
RETURNS void LANGUAGE sql SET search_path FROM CURRENT AS $$
    INSERT INTO audit_notes (tenant_id, after_sequence, type, actor, subject, details)
    SELECT id, coalesce((SELECT last_sequence FROM event_counters WHERE tenant_id = tenant), 0), kind,
           coalesce(actor, jsonb_build_object('type', 'database', 'name', session_user)), subject, details
    FROM tenants WHERE id = tenant
$$;

-- Its arguments are what the table holds, the columns whose values go on record, and those of which
-- only the fact of a change does. No other column does, so a new secret cannot leak by oversight.
CREATE FUNCTION note_change() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    was jsonb := to_jsonb(OLD);
    is_now jsonb := coalesce(to_jsonb(NEW), was);
    details jsonb;
BEGIN
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'values', jsonb_object_agg(name, is_now->name),
        'replaced', (SELECT jsonb_agg(regexp_replace(hidden, '^sealed_|_hash$', ''))
                     FROM unnest(TG_ARGV[2]::text[]) hidden WHERE was->hidden <> is_now->hidden)
    )) || CASE WHEN bool_or(was->name <> is_now->name) THEN jsonb_build_object(
        'before', jsonb_object_agg(name, was->name) FILTER (WHERE was->name <> is_now->name)
    ) ELSE '{}' END
    INTO details FROM unnest(TG_ARGV[1]::text[]) name;

    IF TG_OP <> 'UPDATE' OR details ?| '{before,replaced}' THEN
        PERFORM note_for_audit(
            (is_now->>'tenant_id')::uuid,
            TG_ARGV[0] || CASE WHEN TG_OP = 'INSERT' THEN '.created' WHEN TG_OP = 'DELETE' THEN '.deleted'
                               WHEN details->'before'->'revoked_at' = 'null' THEN '.revoked' ELSE '.updated' END,
            nullif(current_setting('holdgate.actor', true), '')::jsonb,
            coalesce(is_now->>'id', is_now->>'name'), details);
    END IF;
    RETURN NULL;
END $$;

-- It names its columns, so that the write path's counting of pending entries does not set it off.
CREATE TRIGGER audited
AFTER INSERT OR DELETE OR UPDATE OF type, name, scopes, submit_only, expires_at, revoked_at, token_hash ON api_keys
FOR EACH ROW EXECUTE FUNCTION note_change('key', '{type,name,scopes,submit_only,expires_at,revoked_at}', '{token_hash}');

CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON operators
FOR EACH ROW EXECUTE FUNCTION note_change('operator', '{email,role}', '{password_hash}');

CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON backends
FOR EACH ROW EXECUTE FUNCTION note_change(
    'backend', '{type,idempotent,timeout_ms,base_url}', '{sealed_headers,sealed_signing_secret}');

CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON actions
FOR EACH ROW EXECUTE FUNCTION note_change(
    'action', '{backend,http_method,http_path,show,editable,accepted_etag}', '{description,input_schema,upstream_tool}');

CREATE TRIGGER audited
AFTER INSERT OR DELETE OR UPDATE OF name, origin, events, key_id, disabled_reason, sealed_url, sealed_secret ON webhooks
FOR EACH ROW EXECUTE FUNCTION note_change(
    'webhook', '{name,format,origin,events,key_id,disabled_reason}', '{sealed_url,sealed_secret}');

CREATE FUNCTION note_policy_version() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM note_for_audit(tenant_id, 'policy.updated', author, version::text,
                           jsonb_build_object('sha256', encode(sha256(convert_to(document, 'UTF8')), 'hex')))
    FROM policy_versions WHERE tenant_id = NEW.tenant_id AND version = NEW.version;
    RETURN NULL;
END $$;

-- Deferred, since a version gets its author and its layout after it is inserted.
CREATE CONSTRAINT TRIGGER audited AFTER INSERT ON policy_versions DEFERRABLE INITIALLY DEFERRED
FOR EACH ROW EXECUTE FUNCTION note_policy_version();
