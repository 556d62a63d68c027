-- Fills the tables with copies of one real entry, which keeps the rows true to the schema. A copy's
-- body is sealed for another id, so it can be read, listed and expired but not approved.
CREATE SCHEMA bench;
CREATE TABLE bench.entry AS SELECT * FROM approvals LIMIT 1;
CREATE TABLE bench.event AS SELECT * FROM events LIMIT 1;

CREATE FUNCTION bench.id(kind integer, n bigint) RETURNS uuid LANGUAGE sql IMMUTABLE AS $$
    SELECT (lpad(to_hex(kind), 8, '0') || '000070008000' || lpad(to_hex(n), 12, '0'))::uuid
$$;

-- `changes` maps a column to an expression over `source`; the other columns are the model's.
CREATE PROCEDURE bench.copy(target regclass, model regclass, source text, changes jsonb)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE (
        SELECT format('INSERT INTO %s (%s) SELECT %s FROM %s, (SELECT * FROM %s LIMIT 1) model', target,
                      string_agg(quote_ident(attname), ', '),
                      string_agg(coalesce(changes->>attname, format('model.%I', attname)), ', '), source, model)
        FROM pg_attribute WHERE attrelid = target AND attnum > 0 AND NOT attisdropped AND attgenerated = '');
END $$;

-- 20 hours of entries, so that no body is due for erasure. Each filter fits 1 % of them or more.
CREATE FUNCTION bench.history(total integer)
RETURNS TABLE (n integer, status text, moment timestamptz) LANGUAGE sql STABLE AS $$
    SELECT n, CASE WHEN n % 100 = 0 THEN 'pending_approval' WHEN n % 100 = 1 THEN 'failed'
                   WHEN n % 100 < 10 THEN 'expired' WHEN n % 100 < 20 THEN 'rejected' ELSE 'executed' END,
           now() - interval '20 hours' * (1 - n / total::float8)
    FROM generate_series(1, total) n
$$;

CREATE PROCEDURE bench.count_pending() LANGUAGE sql AS $$
    UPDATE api_keys k SET pending_count = (
        SELECT count(*) FROM approvals a
        WHERE a.tenant_id = k.tenant_id AND a.key_id = k.id AND a.status = 'pending_approval')
    WHERE tenant_id = (SELECT tenant_id FROM bench.entry) AND type = 'agent'
$$;

CREATE PROCEDURE bench.store_entries(total integer) LANGUAGE plpgsql AS $$
BEGIN
    CALL bench.copy('approvals', 'bench.entry', format('bench.history(%s) h', total), $json${
        "id": "bench.id(1, n)",
        "key_id": "CASE h.status WHEN 'pending_approval' THEN model.key_id ELSE bench.id(2, n % 47) END",
        "action": "'action_' || n % 7",
        "status": "h.status",
        "failure_reason": "CASE h.status WHEN 'failed' THEN 'outcome_unknown' END",
        "may_have_run": "h.status IN ('executed', 'failed')",
        "idempotency_key": "bench.id(1, n)::text",
        "fingerprint": "md5(n::text)::uuid",
        "created_at": "moment",
        "expires_at": "moment + '7 days'",
        "finished_at": "CASE WHEN h.status <> 'pending_approval' THEN moment END"}$json$);
    CALL bench.count_pending();
END $$;

-- Two for each entry.
CREATE PROCEDURE bench.store_events(total integer) LANGUAGE plpgsql AS $$
DECLARE
    tenant uuid := (SELECT tenant_id FROM bench.event);
    before bigint := (SELECT max(sequence) FROM events WHERE tenant_id = tenant);
BEGIN
    CALL bench.copy('events', 'bench.event', format('bench.history(%s) h', 2 * total), jsonb_build_object(
        'id', 'bench.id(3, n)', 'approval_id', 'bench.id(1, (n + 1) / 2)', 'sequence', before || ' + n',
        'created_at', 'moment'));
    UPDATE event_counters SET last_sequence = before + 2 * total WHERE tenant_id = tenant;
END $$;

-- Their ids rise, as real ones do.
CREATE PROCEDURE bench.store_due(total integer) LANGUAGE plpgsql AS $$
BEGIN
    CALL bench.copy('approvals', 'bench.entry', format('generate_series(1, %s) n', total), $json${
        "id": "bench.id(4, n + (SELECT last_sequence FROM event_counters WHERE tenant_id = model.tenant_id))",
        "action": "'due'",
        "idempotency_key": "gen_random_uuid()::text",
        "fingerprint": "gen_random_uuid()",
        "expires_at": "now()"}$json$);
    CALL bench.count_pending();
END $$;
