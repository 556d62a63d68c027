-- The write path. A batch is one call, so it takes one round trip and a stalled replica can never
-- sit on a lock. Locks are taken in one order: claims, keys, entries, event counters, each sorted.
--
-- Every join here is a look-up by key for each item of a batch. The SET clauses say so, because a
-- plan cached while the tables were small would otherwise scan them for as long as it lives.
--
-- Postgres sets up each node of a plan anew for every call. So the common case is a few plain
-- statements, and whatever is rare stands behind an IF.

CREATE TYPE new_event AS (
    tenant_id uuid, id uuid, approval_id uuid, type text, status text, actor jsonb, reason text, particulars jsonb,
    -- The place in the batch of the change that it reports. Null for a new entry's.
    change bigint
);

-- `batch` comes sorted by tenant. Returns each event's number and, for each tenant among `watched`,
-- the id of the event before its first.
CREATE FUNCTION append_events(
    batch new_event[], watched uuid[], moment timestamptz, OUT sequences bigint[], OUT previous uuid[]
) LANGUAGE plpgsql AS $$
DECLARE
    event new_event;
    tenants uuid[];
    counter record;
    latest bigint;
BEGIN
    FOREACH event IN ARRAY batch LOOP
        tenants := tenants || event.tenant_id;
    END LOOP;
    sequences := array_fill(NULL::bigint, ARRAY[cardinality(batch)]);
    previous := array_fill(NULL::uuid, ARRAY[cardinality(watched)]);
    -- The index is read in order, so the locks are taken in order.
    FOR counter IN
        UPDATE event_counters SET last_sequence = last_sequence + cardinality(array_positions(tenants, tenant_id))
        WHERE tenant_id = ANY (tenants)
        RETURNING tenant_id, last_sequence, array_positions(tenants, tenant_id) AS places
    LOOP
        latest := counter.last_sequence - cardinality(counter.places);
        FOR nth IN 1 .. cardinality(counter.places) LOOP
            sequences[counter.places[nth]] := latest + nth;
        END LOOP;
        IF counter.tenant_id = ANY (watched) THEN
            previous[array_position(watched, counter.tenant_id)] :=
                (SELECT id FROM events WHERE tenant_id = counter.tenant_id AND sequence = latest);
        END IF;
    END LOOP;
    INSERT INTO events (tenant_id, sequence, id, approval_id, created_at, type, status, actor, reason, particulars)
    SELECT tenant_id, sequences[ordinality], id, approval_id, moment, type, status, actor, reason, particulars
    FROM unnest(batch) WITH ORDINALITY;
END $$;

CREATE FUNCTION ruling(word jsonb, moment timestamptz) RETURNS jsonb
LANGUAGE sql STABLE AS $$
    SELECT jsonb_build_array(word || jsonb_build_object('at', moment))
$$;

-- A key that a batch stores entries for, or whose pending entries it changes. `held` is how many of
-- the new entries are pending.
CREATE TYPE key_use AS (tenant_id uuid, id uuid, held bigint);

CREATE TYPE new_approval AS (
    tenant_id uuid, id uuid, key_id uuid, status text, action text, idempotency_key text,
    backend text, backend_type text, http_method text, http_path text, matched_rule text,
    justification text, submitted_by jsonb, labels jsonb, summary text, body bytea,
    fingerprint uuid, quorums jsonb, origin jsonb, traceparent text,
    ttl interval, denial jsonb
);

CREATE TYPE approval_change AS (
    tenant_id uuid, id uuid, version bigint, from_status text, to_status text,
    ruling jsonb, reconciles boolean,
    -- Null unless it is to wait for an attempt.
    run_after interval,
    -- Each is null where it stays as it is.
    quorums jsonb, body bytea, summary text,
    -- Null unless an attempt has ended.
    may_have_run boolean, http_status integer, failure_reason text, outcome bytea,
    result_incomplete boolean,
    -- Null unless an approval starts the first attempt, as claim_approvals would.
    claim_id uuid, lease interval, idempotent boolean
);

-- The new entries that ask to join an identical pending one, and have one.
CREATE FUNCTION with_pending_twins(news new_approval[], joining uuid[], moment timestamptz) RETURNS uuid[]
LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(
        SELECT id FROM (
            SELECT id, fingerprint, row_number() OVER (PARTITION BY fingerprint ORDER BY ordinality) AS copy
            FROM unnest(news) WITH ORDINALITY
        ) new WHERE id = ANY (joining) AND (copy > 1 OR EXISTS (
            SELECT FROM (SELECT * FROM approvals WHERE fingerprint = new.fingerprint
                         AND status = 'pending_approval' OFFSET 0) twin
            WHERE twin.expires_at > moment)));
END $$;

-- The new entries, other than `ignored`, whose idempotency key is in the table or earlier in the
-- batch. Their keys are locked, so nothing else can take one meanwhile.
CREATE FUNCTION with_taken_keys(news new_approval[], ignored uuid[]) RETURNS uuid[]
LANGUAGE plpgsql AS $$
BEGIN
    RETURN ARRAY(
        SELECT id FROM (
            SELECT id, tenant_id, key_id, idempotency_key,
                   row_number() OVER (PARTITION BY key_id, idempotency_key ORDER BY ordinality) AS copy
            FROM unnest(news) WITH ORDINALITY WHERE idempotency_key IS NOT NULL AND id <> ALL (ignored)
        ) new WHERE copy > 1 OR EXISTS (
            SELECT FROM approvals a WHERE a.tenant_id = new.tenant_id AND a.key_id = new.key_id
                AND a.idempotency_key = new.idempotency_key COLLATE "C" OFFSET 0));
END $$;

-- Returns the ids of those that it stored. It passes over an entry whose idempotency key is taken,
-- whose key is revoked or had more than its `most_pending`, or that is `joining` a pending twin.
CREATE FUNCTION insert_news(
    news new_approval[], most_pending bigint[], joining uuid[], key_ids uuid[], pending_before bigint[],
    moment timestamptz
) RETURNS uuid[] LANGUAGE plpgsql AS $$
DECLARE
    repeats uuid[] := '{}';
    stored uuid[];
BEGIN
    IF joining <> '{}' THEN
        repeats := with_pending_twins(news, joining, moment);
    END IF;
    -- ON CONFLICT would search the index twice for every entry, and few are repeats.
    FOR try IN 1 .. 2 LOOP
        BEGIN
            WITH inserted AS (
                INSERT INTO approvals (
                    tenant_id, id, key_id, status, action, idempotency_key, backend, backend_type,
                    http_method, http_path, matched_rule, justification, submitted_by, labels, summary, body,
                    fingerprint, quorums, origin, traceparent,
                    created_at, expires_at, run_at, give_up_at, finished_at, rulings)
                SELECT tenant_id, id, key_id, status, action, idempotency_key, backend, backend_type,
                    http_method, http_path, matched_rule, justification, submitted_by, labels, summary, body,
                    fingerprint, quorums, origin, traceparent,
                    moment, moment + ttl,
                    CASE status WHEN 'approved' THEN moment END,
                    CASE status WHEN 'approved' THEN moment + interval '1 hour' END,
                    CASE status WHEN 'rejected' THEN moment END,
                    CASE status WHEN 'rejected' THEN ruling(denial, moment) ELSE '[]' END
                FROM unnest(news) WITH ORDINALITY
                WHERE pending_before[array_position(key_ids, key_id)] <= most_pending[ordinality]
                  AND id <> ALL (repeats)
                RETURNING id
            )
            SELECT ARRAY(SELECT id FROM inserted) INTO stored;
            RETURN stored;
        EXCEPTION WHEN unique_violation THEN
            IF try = 2 THEN
                RAISE;
            END IF;
            repeats := repeats || with_taken_keys(news, repeats);
        END;
    END LOOP;
END $$;

-- Applies each change whose entry still has the version that it was worked out from. A pending entry
-- expires only past its deadline, and past its deadline it only expires, unless the system cancels it
-- after a restore. Returns the places of the changes that were applied, and the key of each entry
-- that is no longer pending.
CREATE FUNCTION apply_changes(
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
            outcome = coalesce(c.outcome, a.outcome),
            result_incomplete = coalesce(c.result_incomplete, a.result_incomplete)
        FROM unnest(changes) WITH ORDINALITY c
        WHERE a.ctid = locked[c.ordinality] AND a.version = c.version AND a.status = c.from_status
          AND (a.status <> 'pending_approval' OR (a.expires_at <= moment) = (c.to_status = 'expired')
               OR c.to_status = 'cancelled' AND c.ruling @> '{"actor": {"type": "system"}}')
        RETURNING c.ordinality, a.key_id, c.from_status = 'pending_approval' AND c.to_status <> c.from_status AS frees
    )
    SELECT coalesce(array_agg(ordinality), '{}'), array_agg(key_id) FILTER (WHERE frees)
    INTO applied, freed FROM changed;
END $$;

-- One batch, whose `keys`, `changes` and `new_events` come sorted. Only the events of what took
-- effect are appended.
CREATE FUNCTION write_approvals(
    keys key_use[], news new_approval[], most_pending bigint[], joining uuid[], changes approval_change[],
    new_events new_event[], watched uuid[],
    OUT stored uuid[], OUT applied bigint[], OUT moment timestamptz, OUT sequences bigint[], OUT previous uuid[]
) LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off
SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    key key_use;
    counted uuid;
    key_ids uuid[];
    -- For each key, null if it is revoked.
    pending_before bigint[];
    pending bigint;
    locked tid[];
    -- A key for each entry that is counted as pending and is not.
    freed uuid[];
    result record;
BEGIN
    stored := '{}';
    applied := '{}';
    IF changes <> '{}' THEN
        PERFORM lock_claim(claim_id) FROM unnest(changes) WHERE claim_id IS NOT NULL;
    END IF;
    -- With a plain `=` the planner could walk the table instead, and look each row up in the batch.
    FOR counted, pending IN
        UPDATE api_keys k SET pending_count = k.pending_count + used.held FROM unnest(keys) used
        WHERE k.tenant_id = ANY (ARRAY[used.tenant_id]) AND k.id = ANY (ARRAY[used.id])
        RETURNING k.id, CASE WHEN k.revoked_at IS NULL THEN k.pending_count - used.held END
    LOOP
        key_ids := key_ids || counted;
        pending_before := pending_before || pending;
    END LOOP;
    IF changes <> '{}' THEN
        locked := ARRAY(
            SELECT (SELECT ctid FROM approvals WHERE tenant_id = c.tenant_id AND id = c.id FOR NO KEY UPDATE)
            FROM unnest(changes) c);
    END IF;
    -- Read after the locks, so that time spent waiting for them counts against a deadline.
    moment := clock_timestamp();

    IF changes <> '{}' THEN
        result := apply_changes(changes, locked, moment);
        applied := result.applied;
        freed := result.freed;
    END IF;

    IF news <> '{}' THEN
        stored := insert_news(news, most_pending, joining, key_ids, pending_before, moment);
        IF cardinality(stored) < cardinality(news) THEN
            freed := freed || ARRAY(
                SELECT key_id FROM unnest(news) WHERE status = 'pending_approval' AND id <> ALL (stored));
        END IF;
    END IF;

    FOREACH key IN ARRAY keys LOOP
        CONTINUE WHEN array_position(freed, key.id) IS NULL;
        UPDATE api_keys SET pending_count = pending_count - cardinality(array_positions(freed, key.id))
        WHERE tenant_id = key.tenant_id AND id = key.id;
    END LOOP;
    IF cardinality(stored) < cardinality(news) OR cardinality(applied) < cardinality(changes) THEN
        new_events := ARRAY(
            SELECT e FROM unnest(new_events) e
            WHERE CASE WHEN change IS NULL THEN approval_id = ANY (stored) ELSE change = ANY (applied) END);
    END IF;
    IF new_events <> '{}' THEN
        result := append_events(new_events, watched, moment);
        sequences := result.sequences;
        previous := result.previous;
    END IF;
END $$;

-- A repeat of a claim waits here for the first try's commit, or it would not see what that took.
CREATE FUNCTION lock_claim(claim uuid) RETURNS void LANGUAGE sql AS $$
    SELECT pg_advisory_xact_lock(uuid_hash_extended(claim, 0))
$$;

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
        SELECT w.moment INTO moment
        FROM write_approvals(ARRAY[(item.tenant_id, item.key_id, 0)::key_use], ARRAY[item],
                             '{9223372036854775807}', '{}', '{}', '{}', '{}') w
        WHERE w.stored <> '{}';
    END IF;
    IF moment IS NOT NULL THEN
        -- Charges stay in order even if the clock steps back.
        INSERT INTO budget_charges VALUES (item.tenant_id, item.key_id, budget_id,
            greatest(moment, spent.last_at + interval '1 microsecond'), charge, spent.total + charge);
    END IF;
END $$;

-- Revokes a key and, in the same commit, cancels up to `most` of an agent key's entries that cannot
-- have run. `more` says whether there may be others.
CREATE FUNCTION revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text, most integer,
                           OUT cancelled integer, OUT more boolean)
LANGUAGE plpgsql AS $$
DECLARE
    key_type text;
    changes approval_change[];
    new_events new_event[];
BEGIN
    UPDATE api_keys SET revoked_at = coalesce(revoked_at, clock_timestamp())
    WHERE tenant_id = tenant AND id = key RETURNING type INTO key_type;
    IF key_type = 'agent' THEN
        SELECT array_agg((tenant_id, id, version, status, 'cancelled',
                          jsonb_build_object('kind', 'cancel', 'actor', revoked_by, 'reason', why), false,
                          NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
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
