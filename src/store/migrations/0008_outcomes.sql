-- Honest outcomes, and backends that count as down. A 0.1 replica can neither change nor claim an
-- entry after this, so it cannot record an outcome by its own rules.

ALTER TABLE approvals
    -- What went wrong last, in Holdgate's own words. Not sealed, since it quotes nothing.
    ADD COLUMN account text,
    -- While approved: the base URL of the first attempt that may have run, or else of the last one.
    ADD COLUMN address text;

ALTER TYPE approval_change ADD ATTRIBUTE account text, ADD ATTRIBUTE address text;

-- A cancelled entry may have run too, if a restore cancelled it.
CREATE OR REPLACE FUNCTION status_has_its_columns(
    status text, expires_at timestamptz, finished_at timestamptz, run_at timestamptz, give_up_at timestamptz,
    lease_until timestamptz, body bytea, may_have_run boolean, failure_reason text
) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    IF status = 'pending_approval' THEN
        RETURN expires_at IS NOT NULL AND finished_at IS NULL AND body IS NOT NULL
            AND run_at IS NULL AND lease_until IS NULL;
    ELSIF status = 'approved' THEN
        RETURN (run_at IS NULL) <> (lease_until IS NULL) AND give_up_at IS NOT NULL
            AND finished_at IS NULL AND body IS NOT NULL;
    END IF;
    RETURN finished_at IS NOT NULL AND lease_until IS NULL AND (
        status IN ('executed', 'cancelled') OR status = 'failed' AND failure_reason IS NOT NULL
        OR status IN ('rejected', 'expired') AND NOT may_have_run);
END $$;

DROP INDEX approvals_unreconciled;

-- 0.1 said of these that they had not run, without proof.
UPDATE approvals SET may_have_run = true
WHERE NOT may_have_run AND status IN ('approved', 'failed', 'cancelled') AND (
    http_status IN (408, 499)
    OR http_status BETWEEN 300 AND 399 AND http_status NOT IN (301, 307, 308)
    -- A tool's error, which only the sealed result tells from a request that was turned away.
    OR backend_type = 'mcp' AND failure_reason = 'backend_refused' AND http_status BETWEEN 200 AND 299
    -- Only the last status was kept, and an earlier one may have been 408.
    OR idempotent AND attempts > 1 AND http_status IS NOT NULL
    OR rulings->-1->'actor'->>'type' = 'system' AND rulings->-1->>'reason' LIKE 'The database was restored%');

UPDATE approvals a SET address = b.base_url FROM backends b
WHERE a.status = 'approved' AND a.attempts > 0 AND b.tenant_id = a.tenant_id AND b.name = a.backend;

CREATE INDEX approvals_unreconciled ON approvals (tenant_id, created_at, id)
    WHERE status IN ('failed', 'cancelled') AND may_have_run AND NOT reconciled;

-- How a backend has answered lately. Apart from `backends`, every change to which is audited and
-- makes each replica load the catalog again.
CREATE TABLE backend_health (
    tenant_id uuid NOT NULL,
    backend text COLLATE "C" NOT NULL,
    -- Attempts in a row that failed, and how the last one did.
    failures integer NOT NULL DEFAULT 0,
    cause text,
    failed_action text,
    -- From a Retry-After.
    held_until timestamptz,
    -- While it is down: since when, the pause between two writes, and when the next one may go.
    down_since timestamptz,
    pause interval,
    probe_at timestamptz,
    -- The entry that was last let through.
    probe uuid,
    PRIMARY KEY (tenant_id, backend),
    FOREIGN KEY (tenant_id, backend) REFERENCES backends ON DELETE CASCADE
) WITH (fillfactor = 50);

-- Saving a backend may have mended it, so the next write need not wait to find out.
CREATE FUNCTION try_backend_again() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM backend_health WHERE tenant_id = NEW.tenant_id AND backend = NEW.name AND NEW.type <> OLD.type;
    UPDATE backend_health SET held_until = NULL, pause = NULL, probe_at = NULL
    WHERE tenant_id = NEW.tenant_id AND backend = NEW.name;
    RETURN NULL;
END $$;

CREATE TRIGGER saved AFTER UPDATE ON backends FOR EACH ROW EXECUTE FUNCTION try_backend_again();

-- Takes in how one attempt ended. `failure` is null if the backend answered. That it is busy neither
-- counts against it nor shows that it is well.
CREATE FUNCTION note_attempt(
    tenant uuid, backend_name text, entry uuid, failure text, is_busy boolean, hold interval,
    failures_until_down integer, first_pause interval, longest_pause interval,
    OUT was_down boolean, OUT is_down boolean
) LANGUAGE plpgsql AS $$
DECLARE
    h backend_health;
BEGIN
    INSERT INTO backend_health (tenant_id, backend) VALUES (tenant, backend_name) ON CONFLICT DO NOTHING;
    SELECT * INTO h FROM backend_health WHERE tenant_id = tenant AND backend = backend_name FOR NO KEY UPDATE;
    h.failures := CASE WHEN is_busy THEN h.failures WHEN failure IS NULL THEN 0 ELSE h.failures + 1 END;
    was_down := h.down_since IS NOT NULL;
    is_down := h.failures >= failures_until_down;
    IF NOT is_down THEN
        h.pause := NULL;
        h.probe_at := NULL;
        h.probe := NULL;
    -- Calls that were under way when it went down say nothing new.
    ELSIF NOT was_down OR h.probe = entry THEN
        h.pause := least(coalesce(h.pause * 2, first_pause), longest_pause);
        h.probe_at := clock_timestamp() + h.pause;
        h.probe := NULL;
    END IF;
    UPDATE backend_health SET
        failures = h.failures, pause = h.pause, probe_at = h.probe_at, probe = h.probe,
        cause = CASE WHEN is_busy THEN cause ELSE failure END,
        failed_action = (SELECT action FROM approvals WHERE tenant_id = tenant AND id = entry),
        down_since = CASE WHEN is_down THEN coalesce(down_since, clock_timestamp()) END,
        held_until = greatest(held_until, clock_timestamp() + hold)
    WHERE tenant_id = tenant AND backend = backend_name;
END $$;

DROP FUNCTION claim_approvals;

-- Starts attempts on a backend's due entries, oldest first, or on one named entry. Called again with
-- the same claim id, it returns the same entries instead, so that a lost answer loses nothing.
-- A backend that is held gets none, and one that is down gets one at a time.
CREATE FUNCTION claim_approvals(
    tenant uuid, backend_name text, kind text, is_idempotent boolean, base_url text, claim uuid,
    only_id uuid, only_actions text[], most integer, most_bytes integer, lease interval
) RETURNS SETOF approvals LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    moment timestamptz;
    chosen uuid[];
    entry uuid;
    health backend_health;
BEGIN
    PERFORM lock_claim(claim);
    moment := clock_timestamp();

    FOR entry IN
        SELECT id FROM (SELECT * FROM approvals WHERE claim_id = claim OFFSET 0) earlier
        WHERE tenant_id = tenant AND backend = backend_name AND (only_id IS NULL OR id = only_id)
        ORDER BY id
    LOOP
        RETURN QUERY UPDATE approvals SET lease_until = moment + lease
            WHERE tenant_id = tenant AND id = entry AND claim_id IS NOT DISTINCT FROM claim RETURNING *;
    END LOOP;
    IF FOUND THEN
        RETURN;
    END IF;

    SELECT * INTO health FROM backend_health WHERE tenant_id = tenant AND backend = backend_name;
    IF health.down_since IS NOT NULL THEN
        -- Replicas take turns, so that only one of them sends the next write.
        SELECT * INTO health FROM backend_health WHERE tenant_id = tenant AND backend = backend_name
        FOR NO KEY UPDATE;
        IF (SELECT lease_until FROM approvals WHERE tenant_id = tenant AND id = health.probe) IS NOT NULL THEN
            RETURN;
        END IF;
        most := least(most, 1);
    END IF;
    IF greatest(health.held_until, health.probe_at) > moment THEN
        RETURN;
    END IF;

    IF only_id IS NULL AND health.down_since IS NOT NULL THEN
        -- The fault may lie with one action or one write, which must not keep the others waiting.
        only_id := (
            SELECT id FROM (
                SELECT id, action, attempts, run_at FROM approvals
                WHERE tenant_id = tenant AND backend = backend_name AND backend_type = kind
                  AND run_at <= moment AND give_up_at > moment
                ORDER BY run_at LIMIT 1000
            ) due ORDER BY action = health.failed_action, attempts, run_at LIMIT 1);
    END IF;

    IF only_id IS NOT NULL THEN
        chosen := ARRAY(
            SELECT id FROM (
                SELECT * FROM approvals WHERE tenant_id = tenant AND id = only_id FOR NO KEY UPDATE OFFSET 0
            ) a WHERE backend_type = kind AND run_at <= moment AND give_up_at > moment);
    ELSE
        chosen := ARRAY(
            SELECT id FROM (
                SELECT id, sum(bytes) OVER (ORDER BY run_at, id) AS bytes_so_far FROM (
                    SELECT id, run_at, octet_length(body) + octet_length(labels::text) AS bytes
                    FROM approvals
                    WHERE tenant_id = tenant AND backend = backend_name AND backend_type = kind
                      AND run_at <= moment AND give_up_at > moment
                      AND (only_actions = '{}' OR action = ANY (only_actions))
                    ORDER BY run_at LIMIT most FOR NO KEY UPDATE SKIP LOCKED
                ) due
            ) weighed WHERE bytes_so_far <= most_bytes);
    END IF;

    IF health.down_since IS NOT NULL AND chosen <> '{}' THEN
        UPDATE backend_health SET probe = chosen[1] WHERE tenant_id = tenant AND backend = backend_name;
    END IF;

    RETURN QUERY UPDATE approvals a SET
        version = a.version + 1, attempts = a.attempts + 1, idempotent = is_idempotent,
        address = CASE WHEN a.may_have_run THEN a.address ELSE base_url END,
        run_at = NULL, lease_until = moment + lease, claim_id = claim
    FROM unnest(chosen) c (id), LATERAL (
        SELECT ctid FROM approvals WHERE tenant_id = tenant AND id = c.id OFFSET 0
    ) held
    WHERE a.ctid = held.ctid RETURNING a.*;
END $$;

-- Applies each change whose entry still has the version that it was worked out from. A pending entry
-- expires only past its deadline, and past its deadline it only expires, unless the system cancels it.
-- None is approved once its key, which the caller has locked, is revoked. Returns the places of the
-- changes that were applied, and the key of each entry that is no longer pending.
CREATE OR REPLACE FUNCTION apply_changes(
    changes approval_change[], locked tid[], moment timestamptz, OUT applied bigint[], OUT freed uuid[]
) LANGUAGE plpgsql AS $$
BEGIN
    WITH changed AS (
        UPDATE approvals a SET
            version = a.version + 1,
            status = c.to_status,
            rulings = CASE WHEN c.ruling IS NULL THEN a.rulings
                           ELSE a.rulings || ruling(c.ruling, moment) END,
            reconciled = a.reconciled OR c.reconciles,
            -- Nobody looks these up as repeats, and each would dirty a random page of that index.
            fingerprint = CASE WHEN c.to_status NOT IN ('expired', 'cancelled') THEN a.fingerprint END,
            quorums = coalesce(c.quorums, a.quorums),
            body = coalesce(c.body, a.body),
            summary = coalesce(c.summary, a.summary),
            first_summary = coalesce(a.first_summary, CASE WHEN c.summary IS NOT NULL THEN a.summary END),
            run_at = moment + c.run_after,
            give_up_at = CASE c.to_status
                         WHEN 'approved' THEN coalesce(a.give_up_at, moment + interval '1 hour') END,
            finished_at = CASE WHEN c.to_status NOT IN ('pending_approval', 'approved')
                          THEN coalesce(a.finished_at, moment) END,
            lease_until = moment + c.lease,
            claim_id = c.claim_id,
            attempts = a.attempts + (c.claim_id IS NOT NULL)::integer,
            idempotent = coalesce(c.idempotent, a.idempotent),
            may_have_run = coalesce(c.may_have_run, a.may_have_run),
            http_status = coalesce(c.http_status, a.http_status),
            failure_reason = coalesce(c.failure_reason, a.failure_reason),
            account = CASE WHEN c.may_have_run IS NULL THEN a.account ELSE c.account END,
            address = CASE c.to_status WHEN 'approved' THEN coalesce(c.address, a.address) END,
            outcome = coalesce(c.outcome, a.outcome),
            result_incomplete = coalesce(c.result_incomplete, a.result_incomplete)
        FROM unnest(changes) WITH ORDINALITY c
        WHERE a.ctid = locked[c.ordinality] AND a.version = c.version AND a.status = c.from_status
          AND (a.status <> 'pending_approval' OR (a.expires_at <= moment) = (c.to_status = 'expired')
               OR c.to_status = 'cancelled' AND c.ruling @> '{"actor": {"type": "system"}}')
          AND (a.status <> 'pending_approval' OR c.to_status <> 'approved' OR (
               SELECT revoked_at IS NULL FROM api_keys k WHERE k.tenant_id = a.tenant_id AND k.id = a.key_id))
        RETURNING c.ordinality, a.key_id, c.from_status = 'pending_approval' AND c.to_status <> c.from_status AS frees
    )
    SELECT coalesce(array_agg(ordinality), '{}'), array_agg(key_id) FILTER (WHERE frees)
    INTO applied, freed FROM changed;
END $$;

-- Revokes a key, and cancels up to `most` of its entries that cannot have run, unless it is a secret
-- key with full rights. `more` says whether there may be others.
CREATE OR REPLACE FUNCTION revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text, most integer,
                           OUT cancelled integer, OUT more boolean)
LANGUAGE plpgsql AS $$
DECLARE
    confined boolean;
    changes approval_change[];
    new_events new_event[];
BEGIN
    UPDATE api_keys SET revoked_at = coalesce(revoked_at, clock_timestamp())
    WHERE tenant_id = tenant AND id = key RETURNING type = 'agent' OR submit_only INTO confined;
    IF confined THEN
        SELECT array_agg((tenant_id, id, version, status, 'cancelled',
                          jsonb_build_object('kind', 'cancel', 'actor', revoked_by, 'reason', why), false,
                          NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
                         )::approval_change ORDER BY place),
               array_agg((tenant_id, gen_random_uuid(), id, 'cancelled', 'cancelled', revoked_by, why, NULL, place
                         )::new_event ORDER BY place)
        INTO changes, new_events FROM (
            SELECT *, row_number() OVER (ORDER BY id) AS place FROM (
                SELECT tenant_id, id, version, status FROM approvals
                WHERE tenant_id = tenant AND key_id = key AND created_at > '-infinity'
                  AND status IN ('pending_approval', 'approved') AND lease_until IS NULL AND NOT may_have_run
                  AND (status = 'approved' OR expires_at > clock_timestamp())
                LIMIT most
            ) chosen
        ) unstarted;
    END IF;
    cancelled := 0;
    IF changes IS NOT NULL THEN
        SELECT cardinality(applied) INTO cancelled
        FROM write_approvals(ARRAY[(tenant, key, 0)::key_use], '{}', '{}', '{}', changes, new_events, '{}');
    END IF;
    more := coalesce(cardinality(changes) = most, false);
END $$;

-- The new entries that ask to join an identical one that was held and is unfinished, and have one.
CREATE OR REPLACE FUNCTION with_pending_twins(news new_approval[], joining uuid[], moment timestamptz) RETURNS uuid[]
LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(
        SELECT id FROM (
            SELECT id, fingerprint, row_number() OVER (PARTITION BY fingerprint ORDER BY ordinality) AS copy
            FROM unnest(news) WITH ORDINALITY
        ) new WHERE id = ANY (joining) AND (copy > 1 OR EXISTS (
            SELECT FROM (SELECT * FROM approvals WHERE fingerprint = new.fingerprint
                         AND status IN ('pending_approval', 'approved') OFFSET 0) twin
            WHERE twin.expires_at > moment OR twin.status = 'approved' AND twin.expires_at IS NOT NULL)));
END $$;

-- Deletes a tenant's oldest events, and each entry together with the last of its events. Returns how
-- many events went. What is kept is always an unbroken run up to the newest event.
CREATE OR REPLACE FUNCTION prune_history(tenant uuid, cutoff timestamptz, most integer) RETURNS integer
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
        WHERE (held.status = 'executed' OR NOT held.may_have_run OR held.reconciled)
          AND NOT EXISTS (SELECT FROM events WHERE approval_id = t.id OFFSET 0)));

    UPDATE event_counters SET pruned_sequence = last_pruned.sequence, pruned_id = last_pruned.id
    WHERE tenant_id = tenant;
    RETURN cardinality(touched);
END $$;
