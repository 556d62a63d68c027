-- Deletes a tenant's oldest events, and each entry together with the last of its events. Returns how
-- many events went. What is kept is always an unbroken run up to the newest event.
CREATE FUNCTION prune_history(tenant uuid, cutoff timestamptz, most integer) RETURNS integer
LANGUAGE plpgsql
SET enable_seqscan = off SET enable_bitmapscan = off SET enable_hashjoin = off
SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    first_owed bigint;
    last_pruned record;
    touched uuid[];
BEGIN
    IF NOT pg_try_advisory_xact_lock(hashtextextended('prune ' || tenant, 0)) THEN
        RETURN 0;
    END IF;
    first_owed := least((SELECT first_sequence FROM events_owed_to_webhooks WHERE tenant_id = tenant),
                        (SELECT first_sequence FROM events_owed_to_audit WHERE tenant_id = tenant));

    SELECT sequence, id INTO last_pruned FROM (
        SELECT e.sequence, e.id,
               bool_and(e.created_at < cutoff AND coalesce(a.finished_at < cutoff, false)
                        AND coalesce(e.sequence < first_owed, true)) OVER (ORDER BY e.sequence) AS done_with
        FROM (SELECT * FROM events WHERE tenant_id = tenant ORDER BY sequence LIMIT most) e,
             LATERAL (SELECT finished_at FROM approvals WHERE tenant_id = tenant AND id = e.approval_id OFFSET 0) a
    ) oldest WHERE done_with ORDER BY sequence DESC LIMIT 1;
    IF NOT FOUND THEN
        RETURN 0;
    END IF;

    WITH deleted AS (
        DELETE FROM events WHERE tenant_id = tenant AND sequence <= last_pruned.sequence RETURNING approval_id
    ) SELECT array_agg(approval_id) INTO touched FROM deleted;

    -- A write that may have run stays until somebody has looked into it, which makes a new event.
    -- By id and not by place, since the erasure of a body may move the row meanwhile.
    DELETE FROM approvals WHERE tenant_id = tenant AND id = ANY (ARRAY(
        SELECT t.id FROM unnest(touched) t (id), LATERAL (
            SELECT status, may_have_run, reconciled FROM approvals
            WHERE tenant_id = tenant AND id = t.id OFFSET 0
        ) held
        WHERE (held.status <> 'failed' OR NOT held.may_have_run OR held.reconciled)
          AND NOT EXISTS (SELECT FROM events WHERE approval_id = t.id OFFSET 0)));

    UPDATE event_counters SET pruned_sequence = last_pruned.sequence, pruned_id = last_pruned.id
    WHERE tenant_id = tenant;
    RETURN cardinality(touched);
END $$;
