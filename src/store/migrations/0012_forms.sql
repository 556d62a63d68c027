-- Forms that the dashboard has taken, so that one which is sent again takes no effect again.
CREATE TABLE sent_forms (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    -- A digest of the session and of everything in the form.
    id uuid NOT NULL,
    sent_at timestamptz NOT NULL DEFAULT now(),
    -- Sealed by a key that only the session's token gives. Null until there is one, and once erased.
    answer bytea,
    PRIMARY KEY (tenant_id, id)
);

-- A backend's URL may hold a credential in its query, so only the fact that it changed goes on record.
CREATE FUNCTION for_audit(stored jsonb) RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN stored ? 'base_url' THEN stored || jsonb_build_object(
        'base_url', regexp_replace(stored->>'base_url', '\?.+', '?[redacted]'),
        'url_query', regexp_replace(stored->>'base_url', '^[^?]*', '')
    ) ELSE stored END
$$;

-- Its arguments are what the table holds, the columns whose values go on record, and those of which
-- only the fact of a change does. No other column does, so a new secret cannot leak by oversight.
CREATE OR REPLACE FUNCTION note_change() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    was jsonb := for_audit(to_jsonb(OLD));
    is_now jsonb := coalesce(for_audit(to_jsonb(NEW)), was);
    details jsonb;
BEGIN
    SELECT jsonb_strip_nulls(jsonb_build_object(
        'values', jsonb_object_agg(name, is_now->name),
        'replaced', (SELECT jsonb_agg(regexp_replace(hidden, '^sealed_|_hash$', ''))
                     FROM unnest(TG_ARGV[2]::text[] || '{url_query}'::text[]) hidden WHERE was->hidden <> is_now->hidden)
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
