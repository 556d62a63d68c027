-- The write path. A batch is one call, so it takes one round trip and a stalled replica can never
-- sit on a lock. Locks are taken in one order: keys, entries, event counters, each sorted.
--
-- Every join here is a look-up by key for each item of a batch. The SET clauses say so, because a
-- plan cached while the tables were small would otherwise scan them for as long as it lives.

CREATE TYPE new_event AS (
    tenant_id uuid, approval_id uuid, type text, status text, actor jsonb, reason text, particulars jsonb
);

CREATE FUNCTION append_events(batch new_event[], moment timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    tenant record;
BEGIN
    FOR tenant IN
        SELECT e.tenant_id AS id, array_agg((e.tenant_id, e.approval_id, e.type, e.status, e.actor, e.reason,
                                            e.particulars)::new_event ORDER BY e.ordinality) AS events
        FROM unnest(batch) WITH ORDINALITY e GROUP BY 1 ORDER BY 1
    LOOP
        WITH counter AS (
            UPDATE event_counters SET last_sequence = last_sequence + cardinality(tenant.events)
            WHERE tenant_id = tenant.id
            RETURNING last_sequence - cardinality(tenant.events) AS before
        )
        INSERT INTO events (tenant_id, sequence, id, approval_id, created_at, type, status, actor, reason, particulars)
        SELECT e.tenant_id, (SELECT before FROM counter) + e.ordinality, gen_random_uuid(),
               e.approval_id, moment, e.type, e.status, e.actor, e.reason, e.particulars
        FROM unnest(tenant.events) WITH ORDINALITY e;
    END LOOP;
END $$;

CREATE FUNCTION ruling(word jsonb, moment timestamptz) RETURNS jsonb
LANGUAGE sql STABLE AS $$
    SELECT jsonb_build_array(word || jsonb_build_object('at', moment))
$$;

CREATE TYPE new_approval AS (
    tenant_id uuid, id uuid, key_id uuid, status text, action text, idempotency_key text,
    backend text, backend_type text, http_method text, http_path text, matched_rule text,
    justification text, submitted_by jsonb, labels jsonb, summary text, body bytea,
    fingerprint uuid, quorums jsonb, origin jsonb, traceparent text,
    ttl interval, max_pending bigint, join_pending boolean, denial jsonb
);

-- Stores what it can and returns the places in the batch of those. It passes over an item whose
-- idempotency key is taken, whose key is revoked, whose key has no room for another pending entry,
-- or that asks to join an identical pending entry and has one.
CREATE FUNCTION submit_approvals(batch new_approval[], OUT stored bigint[], OUT moment timestamptz)
LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    new_events new_event[];
BEGIN
    PERFORM FROM (SELECT DISTINCT tenant_id, key_id FROM unnest(batch) ORDER BY 1, 2) b,
        LATERAL (SELECT FROM api_keys k WHERE k.tenant_id = b.tenant_id AND k.id = b.key_id
                 FOR NO KEY UPDATE) locked;
    moment := clock_timestamp();

    WITH admitted AS (
        SELECT b.* FROM (
            SELECT *, count(*) FILTER (WHERE status = 'pending_approval')
                OVER (PARTITION BY key_id ORDER BY ordinality) AS held_so_far,
                count(*) OVER (PARTITION BY key_id, fingerprint ORDER BY ordinality) AS copies_so_far
            FROM unnest(batch) WITH ORDINALITY
        ) b, LATERAL (
            SELECT revoked_at, pending_count FROM api_keys k
            WHERE k.tenant_id = b.tenant_id AND k.id = b.key_id OFFSET 0
        ) k
        WHERE k.revoked_at IS NULL
          AND (b.status <> 'pending_approval' OR k.pending_count + b.held_so_far <= b.max_pending)
          AND (NOT b.join_pending OR b.copies_so_far = 1 AND NOT EXISTS (
              SELECT FROM (SELECT * FROM approvals WHERE fingerprint = b.fingerprint
                           AND status = 'pending_approval' OFFSET 0) twin
              WHERE twin.expires_at > moment))
    ), inserted AS (
        INSERT INTO approvals (
            tenant_id, id, key_id, status, action, idempotency_key, backend, backend_type,
            http_method, http_path, matched_rule, justification, submitted_by, labels, summary, body,
            fingerprint, quorums, origin, traceparent,
            created_at, expires_at, run_at, give_up_at, finished_at, rulings)
        SELECT tenant_id, id, key_id, status, action, idempotency_key, backend, backend_type,
            http_method, http_path, matched_rule, justification, submitted_by, labels, summary, body,
            CASE WHEN status <> 'rejected' THEN fingerprint END, quorums, origin, traceparent,
            moment, moment + ttl,
            CASE status WHEN 'approved' THEN moment END,
            CASE status WHEN 'approved' THEN moment + interval '1 hour' END,
            CASE status WHEN 'rejected' THEN moment END,
            CASE status WHEN 'rejected' THEN ruling(denial, moment) ELSE '[]' END
        FROM admitted
        ON CONFLICT (tenant_id, key_id, idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING
        RETURNING id
    ), kept AS (
        SELECT * FROM admitted WHERE id = ANY (ARRAY(SELECT id FROM inserted))
    ), counted AS (
        UPDATE api_keys k SET pending_count = k.pending_count + held.count
        FROM (SELECT tenant_id, key_id, count(*) FROM kept
              WHERE status = 'pending_approval' GROUP BY 1, 2) held
        WHERE k.tenant_id = held.tenant_id AND k.id = held.key_id
    )
    SELECT coalesce(array_agg(ordinality), '{}'),
           array_agg((tenant_id, id, status, status, coalesce(denial->'actor', origin->'by', submitted_by),
                      coalesce(denial->>'reason', ''), NULL)::new_event ORDER BY ordinality)
               FILTER (WHERE status <> 'approved')
    INTO stored, new_events FROM kept;

    PERFORM append_events(new_events, moment);
END $$;

-- What a key has taken from a budget since a moment, and in all.
CREATE FUNCTION budget_spent(tenant uuid, key uuid, budget_id uuid, since timestamptz,
                             OUT lately numeric, OUT total numeric, OUT last_at timestamptz)
LANGUAGE plpgsql SET enable_seqscan = off AS $$
BEGIN
    SELECT running_total, charged_at INTO total, last_at FROM budget_charges
    WHERE tenant_id = tenant AND key_id = key AND budget = budget_id ORDER BY charged_at DESC LIMIT 1;
    SELECT total - running_total + amount INTO lately FROM budget_charges
    WHERE tenant_id = tenant AND key_id = key AND budget = budget_id AND charged_at > since
    ORDER BY charged_at LIMIT 1;
    lately := coalesce(lately, 0);
    total := coalesce(total, 0);
END $$;

-- Stores one write that is to run at once, if its amount fits the budget. The key's lock makes the
-- sum exact across replicas. `moment` is null if nothing was stored.
CREATE FUNCTION submit_within_budget(item new_approval, budget_id uuid, charge numeric, cap numeric,
                                     span interval, OUT fits boolean, OUT moment timestamptz)
LANGUAGE plpgsql AS $$
DECLARE
    spent record;
BEGIN
    PERFORM FROM api_keys WHERE tenant_id = item.tenant_id AND id = item.key_id FOR NO KEY UPDATE;
    spent := budget_spent(item.tenant_id, item.key_id, budget_id, clock_timestamp() - span);
    fits := spent.lately + charge <= cap;
    IF fits THEN
        SELECT s.moment INTO moment FROM submit_approvals(ARRAY[item]) s WHERE s.stored <> '{}';
    END IF;
    IF moment IS NOT NULL THEN
        -- Charges stay in order even if the clock steps back.
        INSERT INTO budget_charges VALUES (item.tenant_id, item.key_id, budget_id,
            greatest(moment, spent.last_at + interval '1 microsecond'), charge, spent.total + charge);
    END IF;
END $$;

CREATE TYPE approval_change AS (
    tenant_id uuid, id uuid, key_id uuid, backend text, version bigint, from_status text, to_status text,
    events text[], actor jsonb, reason text, ruling jsonb, run_after interval,
    -- Each is null where it stays as it is.
    quorums jsonb, body bytea, summary text,
    -- Null unless an attempt has ended.
    may_have_run boolean, http_status integer, failure_reason text, outcome bytea,
    result_incomplete boolean
);

-- Applies each change whose entry still has the version that it was worked out from, and returns
-- the places in the batch of those. A pending entry expires only past its deadline, and past its
-- deadline it only expires.
CREATE FUNCTION change_approvals(batch approval_change[], OUT applied bigint[], OUT moment timestamptz)
LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    new_events new_event[];
BEGIN
    PERFORM FROM (SELECT DISTINCT tenant_id, key_id FROM unnest(batch)
                  WHERE from_status = 'pending_approval' ORDER BY 1, 2) c,
        LATERAL (SELECT FROM api_keys k WHERE k.tenant_id = c.tenant_id AND k.id = c.key_id
                 FOR NO KEY UPDATE) locked;
    PERFORM FROM (SELECT tenant_id, id FROM unnest(batch) ORDER BY 1, 2) c,
        LATERAL (SELECT FROM approvals a WHERE a.tenant_id = c.tenant_id AND a.id = c.id
                 FOR NO KEY UPDATE) locked;
    -- Read after the locks, so that time spent waiting for them counts against the deadline.
    moment := clock_timestamp();

    WITH changed AS (
        UPDATE approvals a SET
            version = a.version + 1,
            status = c.to_status,
            rulings = CASE WHEN c.ruling IS NULL THEN a.rulings
                           ELSE a.rulings || ruling(c.ruling, moment) END,
            reconciled = a.reconciled OR 'reconciled' = ANY (c.events),
            quorums = coalesce(c.quorums, a.quorums),
            body = coalesce(c.body, a.body),
            summary = coalesce(c.summary, a.summary),
            first_summary = coalesce(a.first_summary, CASE WHEN c.summary IS NOT NULL THEN a.summary END),
            run_at = CASE c.to_status WHEN 'approved' THEN moment + c.run_after END,
            give_up_at = CASE c.to_status
                         WHEN 'approved' THEN coalesce(a.give_up_at, moment + interval '1 hour') END,
            finished_at = CASE WHEN c.to_status NOT IN ('pending_approval', 'approved')
                          THEN coalesce(a.finished_at, moment) END,
            lease_until = NULL,
            claim_id = NULL,
            may_have_run = coalesce(c.may_have_run, a.may_have_run),
            http_status = coalesce(c.http_status, a.http_status),
            failure_reason = coalesce(c.failure_reason, a.failure_reason),
            outcome = coalesce(c.outcome, a.outcome),
            result_incomplete = coalesce(c.result_incomplete, a.result_incomplete)
        FROM unnest(batch) WITH ORDINALITY c, LATERAL (
            SELECT ctid FROM approvals WHERE tenant_id = c.tenant_id AND id = c.id OFFSET 0
        ) held
        WHERE a.ctid = held.ctid AND a.version = c.version AND a.status = c.from_status
          AND (a.status <> 'pending_approval' OR (a.expires_at <= moment) = (c.to_status = 'expired'))
        RETURNING c.ordinality, c.tenant_id, c.id, c.key_id, c.from_status, c.to_status,
                  c.events, c.actor, c.reason, c.ruling->'particulars' AS particulars
    ), counted AS (
        UPDATE api_keys k SET pending_count = k.pending_count - released.count
        FROM (SELECT tenant_id, key_id, count(*) FROM changed
              WHERE from_status = 'pending_approval' AND to_status <> from_status GROUP BY 1, 2) released
        WHERE k.tenant_id = released.tenant_id AND k.id = released.key_id
    )
    SELECT ARRAY(SELECT ordinality FROM changed), ARRAY(
        SELECT (tenant_id, id, e.type, CASE e.type WHEN 'edited' THEN from_status ELSE to_status END,
                actor, reason, particulars)::new_event
        FROM changed, unnest(events) WITH ORDINALITY e (type, place) ORDER BY ordinality, place)
    INTO applied, new_events;

    PERFORM append_events(new_events, moment);
END $$;

-- Revokes a key and, in the same commit, cancels an agent key's entries that cannot have run.
CREATE FUNCTION revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    key_type text;
BEGIN
    UPDATE api_keys SET revoked_at = coalesce(revoked_at, clock_timestamp())
    WHERE tenant_id = tenant AND id = key RETURNING type INTO key_type;
    IF key_type = 'agent' THEN
        PERFORM change_approvals(ARRAY(
            SELECT (tenant_id, id, key_id, backend, version, status, 'cancelled', '{cancelled}', revoked_by, why,
                    jsonb_build_object('kind', 'cancel', 'actor', revoked_by, 'reason', why),
                    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)::approval_change
            FROM approvals
            WHERE tenant_id = tenant AND key_id = key AND created_at > '-infinity'
              AND status IN ('pending_approval', 'approved') AND lease_until IS NULL AND NOT may_have_run
            ORDER BY created_at));
    END IF;
END $$;

-- Starts attempts on a backend's due entries, oldest first, or on one named entry. Called again with
-- the same claim id, it returns the same entries instead, so that a lost answer loses nothing.
CREATE FUNCTION claim_approvals(
    tenant uuid, backend_name text, kind text, is_idempotent boolean, claim uuid,
    only_id uuid, only_actions text[], most integer, most_bytes integer, lease interval
) RETURNS SETOF approvals LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    moment timestamptz;
    chosen uuid[];
    entry uuid;
BEGIN
    -- A repeat waits for the first call's commit, or it would not see what that call took.
    PERFORM pg_advisory_xact_lock(hashtextextended(claim::text, 0));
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

    RETURN QUERY UPDATE approvals a SET
        version = a.version + 1, attempts = a.attempts + 1, idempotent = is_idempotent,
        run_at = NULL, lease_until = moment + lease, claim_id = claim
    FROM unnest(chosen) c (id), LATERAL (
        SELECT ctid FROM approvals WHERE tenant_id = tenant AND id = c.id OFFSET 0
    ) held
    WHERE a.ctid = held.ctid RETURNING a.*;
END $$;
