SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE TYPE public.approval_change AS (
	tenant_id uuid,
	id uuid,
	key_id uuid,
	backend text,
	version bigint,
	from_status text,
	to_status text,
	events text[],
	actor jsonb,
	reason text,
	ruling jsonb,
	run_after interval,
	quorums jsonb,
	body bytea,
	summary text,
	may_have_run boolean,
	http_status integer,
	failure_reason text,
	outcome bytea,
	result_incomplete boolean
);
CREATE TYPE public.new_approval AS (
	tenant_id uuid,
	id uuid,
	key_id uuid,
	status text,
	action text,
	idempotency_key text,
	backend text,
	backend_type text,
	http_method text,
	http_path text,
	matched_rule text,
	justification text,
	submitted_by jsonb,
	labels jsonb,
	summary text,
	body bytea,
	fingerprint uuid,
	quorums jsonb,
	origin jsonb,
	traceparent text,
	ttl interval,
	max_pending bigint,
	join_pending boolean,
	denial jsonb
);
CREATE TYPE public.new_event AS (
	tenant_id uuid,
	approval_id uuid,
	type text,
	status text,
	actor jsonb,
	reason text,
	particulars jsonb
);
CREATE FUNCTION public.acting_as(actor jsonb) RETURNS text
    LANGUAGE sql
    AS $$
    SELECT set_config('holdgate.actor', actor::text, true)
$$;
CREATE FUNCTION public.append_events(batch public.new_event[], moment timestamp with time zone) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.budget_spent(tenant uuid, key uuid, budget_id uuid, since timestamp with time zone, OUT lately numeric, OUT total numeric, OUT last_at timestamp with time zone) RETURNS record
    LANGUAGE plpgsql
    SET enable_seqscan TO 'off'
    AS $$
BEGIN
    SELECT running_total, charged_at INTO total, last_at FROM budget_charges
    WHERE tenant_id = tenant AND key_id = key AND budget = budget_id ORDER BY charged_at DESC LIMIT 1;
    SELECT total - running_total + amount INTO lately FROM budget_charges
    WHERE tenant_id = tenant AND key_id = key AND budget = budget_id AND charged_at > since
    ORDER BY charged_at LIMIT 1;
    lately := coalesce(lately, 0);
    total := coalesce(total, 0);
END $$;
CREATE FUNCTION public.change_approvals(batch public.approval_change[], OUT applied bigint[], OUT moment timestamp with time zone) RETURNS record
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.approvals (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    key_id uuid NOT NULL,
    version bigint DEFAULT 1 NOT NULL,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone,
    finished_at timestamp with time zone,
    run_at timestamp with time zone,
    give_up_at timestamp with time zone,
    lease_until timestamp with time zone,
    claim_id uuid,
    attempts integer DEFAULT 0 NOT NULL,
    http_status integer,
    idempotent boolean DEFAULT false NOT NULL,
    may_have_run boolean DEFAULT false NOT NULL,
    result_incomplete boolean DEFAULT false NOT NULL,
    reconciled boolean DEFAULT false NOT NULL,
    fingerprint uuid,
    status text NOT NULL COLLATE pg_catalog."C",
    failure_reason text,
    action text NOT NULL COLLATE pg_catalog."C",
    idempotency_key text COLLATE pg_catalog."C",
    backend text NOT NULL COLLATE pg_catalog."C",
    backend_type text NOT NULL,
    http_method text NOT NULL,
    http_path text NOT NULL,
    matched_rule text NOT NULL,
    justification text NOT NULL,
    submitted_by jsonb NOT NULL,
    labels jsonb NOT NULL,
    rulings jsonb NOT NULL,
    quorums jsonb,
    origin jsonb,
    traceparent text,
    summary text NOT NULL,
    first_summary text,
    body bytea,
    outcome bytea,
    CONSTRAINT status_has_its_columns CHECK (
CASE
    WHEN (status = 'pending_approval'::text) THEN ((expires_at IS NOT NULL) AND (finished_at IS NULL) AND (body IS NOT NULL) AND (run_at IS NULL) AND (lease_until IS NULL))
    WHEN (status = 'approved'::text) THEN (((run_at IS NULL) <> (lease_until IS NULL)) AND (give_up_at IS NOT NULL) AND (finished_at IS NULL) AND (body IS NOT NULL))
    WHEN (status = ANY (ARRAY['rejected'::text, 'expired'::text, 'cancelled'::text])) THEN ((finished_at IS NOT NULL) AND (lease_until IS NULL) AND (NOT may_have_run))
    WHEN (status = 'executed'::text) THEN ((finished_at IS NOT NULL) AND (lease_until IS NULL))
    WHEN (status = 'failed'::text) THEN ((finished_at IS NOT NULL) AND (lease_until IS NULL) AND (failure_reason IS NOT NULL))
    ELSE false
END)
);
CREATE FUNCTION public.claim_approvals(tenant uuid, backend_name text, kind text, is_idempotent boolean, claim uuid, only_id uuid, only_actions text[], most integer, most_bytes integer, lease interval) RETURNS SETOF public.approvals
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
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
CREATE TABLE public.deliveries (
    tenant_id uuid NOT NULL,
    webhook_id uuid NOT NULL,
    event_id uuid NOT NULL,
    sequence bigint,
    approval_id uuid,
    created_at timestamp with time zone NOT NULL,
    give_up_at timestamp with time zone NOT NULL,
    next_attempt_at timestamp with time zone,
    last_attempt_at timestamp with time zone,
    attempts integer DEFAULT 0 NOT NULL,
    http_status integer,
    status text DEFAULT 'pending'::text NOT NULL COLLATE pg_catalog."C",
    event_type text NOT NULL,
    last_error text DEFAULT ''::text NOT NULL,
    CONSTRAINT deliveries_check CHECK (((status = 'pending'::text) = (next_attempt_at IS NOT NULL))),
    CONSTRAINT deliveries_status_check CHECK ((status = ANY (ARRAY['pending'::text, 'delivered'::text, 'dead'::text])))
);
CREATE FUNCTION public.claim_deliveries(tenant uuid, webhook uuid, most integer, lease interval) RETURNS SETOF public.deliveries
    LANGUAGE plpgsql
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
    down boolean;
    chosen tid[];
BEGIN
    SELECT probe_at IS NOT NULL INTO down FROM webhooks
    WHERE tenant_id = tenant AND id = webhook AND disabled_reason IS NULL
      AND coalesce(greatest(paused_until, probe_at) <= now(), true);
    IF NOT FOUND THEN
        RETURN;
    END IF;
    IF down THEN
        -- The newest goes first, so that events which it always refuses cannot keep it down.
        chosen := ARRAY(
            SELECT ctid FROM deliveries
            WHERE tenant_id = tenant AND webhook_id = webhook AND event_id = (
                SELECT event_id FROM (
                    SELECT * FROM deliveries
                    WHERE tenant_id = tenant AND webhook_id = webhook AND status = 'pending'
                      AND created_at > '-infinity'
                    ORDER BY created_at DESC LIMIT 100
                ) newest WHERE attempts = 0 ORDER BY created_at DESC LIMIT 1)
            FOR NO KEY UPDATE SKIP LOCKED);
        most := 1;
    END IF;
    IF coalesce(cardinality(chosen), 0) = 0 THEN
        chosen := ARRAY(
            SELECT ctid FROM deliveries
            WHERE tenant_id = tenant AND webhook_id = webhook AND next_attempt_at <= now()
            ORDER BY next_attempt_at, sequence LIMIT most FOR NO KEY UPDATE SKIP LOCKED);
    END IF;
    IF down AND cardinality(chosen) > 0 THEN
        UPDATE webhooks
        SET probe_at = now() + least(interval '2 s' + (now() - failing_since) / 10, interval '1 min')
        WHERE ctid = (SELECT ctid FROM webhooks WHERE tenant_id = tenant AND id = webhook
                      AND probe_at <= now() FOR NO KEY UPDATE SKIP LOCKED);
        IF NOT FOUND THEN
            RETURN;
        END IF;
    END IF;
    RETURN QUERY UPDATE deliveries
        SET attempts = attempts + 1, last_attempt_at = now(), next_attempt_at = now() + lease
        WHERE ctid = ANY (chosen) RETURNING *;
END $$;
CREATE FUNCTION public.note_change() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $_$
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
END $_$;
CREATE FUNCTION public.note_for_audit(tenant uuid, kind text, actor jsonb, subject text, details jsonb) RETURNS void
    LANGUAGE sql
    SET search_path TO '$user', 'public'
    AS $$
    INSERT INTO audit_notes (tenant_id, after_sequence, type, actor, subject, details)
    SELECT id, coalesce((SELECT last_sequence FROM event_counters WHERE tenant_id = tenant), 0), kind,
           coalesce(actor, jsonb_build_object('type', 'database', 'name', session_user)), subject, details
    FROM tenants WHERE id = tenant
$$;
CREATE FUNCTION public.note_policy_version() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
BEGIN
    PERFORM note_for_audit(tenant_id, 'policy.updated', author, version::text,
                           jsonb_build_object('sha256', encode(sha256(convert_to(document, 'UTF8')), 'hex')))
    FROM policy_versions WHERE tenant_id = NEW.tenant_id AND version = NEW.version;
    RETURN NULL;
END $$;
CREATE FUNCTION public.prune_history(tenant uuid, cutoff timestamp with time zone, most integer) RETURNS integer
    LANGUAGE plpgsql
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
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
    DELETE FROM approvals a WHERE ctid = ANY (ARRAY(
        SELECT held.ctid FROM unnest(touched) t (id), LATERAL (
            SELECT ctid, failure_reason, reconciled FROM approvals WHERE tenant_id = tenant AND id = t.id OFFSET 0
        ) held
        WHERE (held.failure_reason IS DISTINCT FROM 'outcome_unknown' OR held.reconciled)
          AND NOT EXISTS (SELECT FROM events WHERE approval_id = t.id OFFSET 0)));
    UPDATE event_counters SET pruned_sequence = last_pruned.sequence, pruned_id = last_pruned.id
    WHERE tenant_id = tenant;
    RETURN cardinality(touched);
END $$;
CREATE FUNCTION public.record_policy_version() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
BEGIN
    INSERT INTO policy_versions (tenant_id, version, document)
    SELECT NEW.id, coalesce(max(version), 0) + 1,
           coalesce(nullif(NEW.agent_approval_policy, 'null')::text, '{}')
    FROM policy_versions WHERE tenant_id = NEW.id;
    UPDATE tenants SET settings_version = gen_random_uuid() WHERE id = NEW.id;
    RETURN NULL;
END $$;
CREATE FUNCTION public.refuse_status_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE check_violation USING
        MESSAGE = format('an entry cannot go from %s to %s', OLD.status, NEW.status);
END $$;
CREATE FUNCTION public.revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.ruling(word jsonb, moment timestamp with time zone) RETURNS jsonb
    LANGUAGE sql STABLE
    AS $$
    SELECT jsonb_build_array(word || jsonb_build_object('at', moment))
$$;
CREATE FUNCTION public.submit_approvals(batch public.new_approval[], OUT stored bigint[], OUT moment timestamp with time zone) RETURNS record
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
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
CREATE FUNCTION public.submit_within_budget(item public.new_approval, budget_id uuid, charge numeric, cap numeric, span interval, OUT fits boolean, OUT moment timestamp with time zone) RETURNS record
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.touch_settings() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
BEGIN
    UPDATE tenants SET settings_version = gen_random_uuid()
    WHERE id = coalesce(NEW.tenant_id, OLD.tenant_id);
    RETURN NULL;
END $$;
CREATE TABLE public.actions (
    tenant_id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text NOT NULL,
    backend text NOT NULL COLLATE pg_catalog."C",
    http_method text NOT NULL,
    http_path text NOT NULL,
    input_schema text NOT NULL,
    show text[] NOT NULL,
    editable text[] NOT NULL
);
CREATE TABLE public.api_keys (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    type text NOT NULL,
    name text NOT NULL,
    scopes text[] NOT NULL,
    submit_only boolean NOT NULL,
    token_hash bytea NOT NULL,
    token_suffix text NOT NULL,
    created_by jsonb NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    revoked_at timestamp with time zone,
    pending_count bigint DEFAULT 0 NOT NULL,
    CONSTRAINT api_keys_type_check CHECK ((type = ANY (ARRAY['agent'::text, 'secret'::text, 'worker'::text])))
)
WITH (fillfactor='50');
CREATE TABLE public.audit_heads (
    tenant_id uuid NOT NULL,
    sealed_key bytea NOT NULL,
    first bigint DEFAULT 1 NOT NULL,
    last bigint DEFAULT 0 NOT NULL,
    hash text DEFAULT ''::text NOT NULL,
    signed_at timestamp with time zone DEFAULT now() NOT NULL,
    signature text DEFAULT ''::text NOT NULL,
    event_sequence bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.audit_notes (
    tenant_id uuid NOT NULL,
    id bigint NOT NULL,
    after_sequence bigint NOT NULL,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    type text NOT NULL,
    actor jsonb NOT NULL,
    subject text NOT NULL,
    details jsonb NOT NULL
);
ALTER TABLE public.audit_notes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.audit_notes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.audit_records (
    tenant_id uuid NOT NULL,
    "position" bigint NOT NULL,
    record text NOT NULL,
    hash text NOT NULL,
    signed_at timestamp with time zone,
    signature text
);
CREATE TABLE public.backends (
    tenant_id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL,
    idempotent boolean NOT NULL,
    timeout_ms bigint NOT NULL,
    base_url text NOT NULL,
    sealed_headers bytea NOT NULL,
    sealed_signing_secret bytea NOT NULL,
    CONSTRAINT backends_timeout_ms_check CHECK ((timeout_ms > 0)),
    CONSTRAINT backends_type_check CHECK ((type = ANY (ARRAY['http'::text, 'worker'::text, 'caller'::text])))
);
CREATE TABLE public.budget_charges (
    tenant_id uuid NOT NULL,
    key_id uuid NOT NULL,
    budget uuid NOT NULL,
    charged_at timestamp with time zone NOT NULL,
    amount numeric NOT NULL,
    running_total numeric NOT NULL,
    CONSTRAINT budget_charges_amount_check CHECK ((amount >= (0)::numeric))
);
CREATE TABLE public.event_counters (
    tenant_id uuid NOT NULL,
    last_sequence bigint DEFAULT 0 NOT NULL,
    pruned_sequence bigint,
    pruned_id uuid
)
WITH (fillfactor='50');
CREATE TABLE public.events (
    tenant_id uuid NOT NULL,
    sequence bigint NOT NULL,
    id uuid NOT NULL,
    approval_id uuid NOT NULL,
    created_at timestamp with time zone NOT NULL,
    type text NOT NULL,
    status text NOT NULL,
    actor jsonb NOT NULL,
    reason text NOT NULL,
    particulars jsonb
);
CREATE VIEW public.events_owed_to_audit AS
 SELECT event_counters.tenant_id,
    (COALESCE(h.event_sequence, (0)::bigint) + 1) AS first_sequence
   FROM (public.event_counters
     LEFT JOIN public.audit_heads h USING (tenant_id));
CREATE TABLE public.webhooks (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    name text NOT NULL,
    format text NOT NULL,
    events text[] NOT NULL,
    key_id uuid,
    origin text NOT NULL,
    sealed_url bytea NOT NULL,
    sealed_secret bytea NOT NULL,
    sealed_old_secret bytea,
    old_secret_until timestamp with time zone,
    disabled_reason text,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    "position" bigint NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    failing_since timestamp with time zone,
    probe_at timestamp with time zone,
    paused_until timestamp with time zone,
    CONSTRAINT webhooks_format_check CHECK ((format = ANY (ARRAY['json'::text, 'slack'::text])))
)
WITH (fillfactor='50');
CREATE VIEW public.events_owed_to_webhooks AS
 SELECT w.tenant_id,
    min(LEAST((w."position" + 1), ( SELECT min(d.sequence) AS min
           FROM public.deliveries d
          WHERE ((d.tenant_id = w.tenant_id) AND (d.webhook_id = w.id) AND (d.next_attempt_at IS NOT NULL))))) AS first_sequence
   FROM public.webhooks w
  WHERE (w.disabled_reason IS NULL)
  GROUP BY w.tenant_id;
CREATE TABLE public.holdgate_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.installation (
    only_row boolean DEFAULT true NOT NULL,
    master_key_proof bytea NOT NULL,
    CONSTRAINT installation_only_row_check CHECK (only_row)
);
CREATE TABLE public.operators (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    email text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    password_hash text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT operators_role_check CHECK ((role = ANY (ARRAY['owner'::text, 'admin'::text, 'developer'::text])))
);
CREATE TABLE public.policy_versions (
    tenant_id uuid NOT NULL,
    version bigint NOT NULL,
    document text NOT NULL,
    author jsonb,
    created_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL
);
CREATE TABLE public.pulse (
    only_row boolean DEFAULT true NOT NULL,
    beat_at timestamp with time zone,
    steady_since timestamp with time zone DEFAULT '-infinity'::timestamp with time zone NOT NULL,
    CONSTRAINT pulse_only_row_check CHECK (only_row)
)
WITH (fillfactor='50');
CREATE TABLE public.sessions (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    operator_id uuid NOT NULL,
    token_hash bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.tenants (
    id uuid NOT NULL,
    name text NOT NULL,
    agent_approval_policy jsonb,
    data_key bytea,
    settings_version uuid DEFAULT gen_random_uuid() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.throttles (
    bucket bytea NOT NULL,
    attempts integer NOT NULL,
    resets_at timestamp with time zone NOT NULL
);
INSERT INTO public.actions VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}');
INSERT INTO public.api_keys VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-9162-73af-a157-baf99d48f7c6', 'secret', 'first secret key', '{}', false, '\xe954f288e4d17405e4606e09c9f4a907c76c03a4d606ede1fb638e48ad38597d', 'Zbqp', '{"type": "system"}', '2026-12-21 07:05:38.904245+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-931f-71e4-a82d-530d5fbfa09f', 'worker', '', '{jobs}', false, '\xeec6ecd72174352c68492291e31d211d6c24c9a53e60dcfbc49985a2b095ad3c', 'kRS8', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:05:39.360526+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 'agent', 'bot', '{}', false, '\x32ff7ed12880c7cfba99ab89cfcb55a03465146dab0774ac9f80d53e7a58fb6b', 'Lhdi', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:05:39.313448+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-9472-72aa-81e3-56c1ba03a016', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 4, '2026-12-21 07:05:39.718098+00', '2026-12-21 07:20:39.718098+00', '2026-12-21 07:05:39.886165+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, 'dfa6a97d-e7cf-622e-6f16-729079d60fdc', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:05:39.775059+00:00", "kind": "approve", "actor": {"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x015b285c52091e6bb90d617f4b05b7948e2f14b239f23b49e61fff5095cbbdee1e6f211d5448af9f28ff8b4d7a73460f93b1c776bccf027a498d', '\x01379558d850caf3eb53c174f3e451111f782235cdbd2c5850829f821e9028e0ecb08eb5305205ed9d6638c6bf56a05672b1');
INSERT INTO public.approvals VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-9561-750d-9253-7a8c6c8cefa6', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 5, '2026-12-21 07:05:39.938174+00', '2026-12-21 07:20:39.938174+00', '2026-12-21 07:05:40.098509+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, '520ea4f5-a6b7-c775-7aae-8e5493c972d3', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:05:39.990669+00:00", "kind": "approve", "actor": {"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-21T07:05:40.144613+00:00", "kind": "ran", "actor": {"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x011a931ce12bf61ac1fa1562e9ab6ebd01420f3e6537a552acffe8dd51e746f8312969ae064f91aa4742c1933720b335ee4f31a7990a51b2', '\x0147504cd94c0020cf5ee1ec4fc9adb04bd2e0fbb92a47d29d8a1845dcab3c388dd86e373326f8807ce13bbdd0fd548edf89');
INSERT INTO public.approvals VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-9671-7613-adf3-9b2a84f24670', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 2, '2026-12-21 07:05:40.21141+00', '2026-12-21 07:20:40.21141+00', '2026-12-21 07:05:40.271736+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'ae458a49-c475-0291-258a-b80963b65347', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:05:40.271736+00:00", "kind": "reject", "actor": {"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x01dfbb858f56f9ac364ca53c8ea22fa236f83cd6737c9fc34854b1ec2ae60795e4e7e2ea5317f4f80dc4a2eb907259afb95ce2bfbc3fa3f8', NULL);
INSERT INTO public.approvals VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-9703-77d9-a47e-0f88b8b9c43c', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 2, '2026-12-21 07:05:40.356277+00', '2026-12-21 07:20:40.356277+00', '2026-12-21 07:05:40.429096+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '5bc6bb7d-5616-cdd2-65ef-80118650a434', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:05:40.429096+00:00", "kind": "cancel", "actor": {"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x0159f41da0f804be063eba5bdbd121029acd23eecf3ad900c921337feaf5f0da51fc08e6340aa13dfa94c48c2617c687321e559d692699f7', NULL);
INSERT INTO public.approvals VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-97a1-713e-8f9c-6fc38f307384', '01a2976b-92f0-73ef-bd7c-a39d9c7df100', 1, '2026-12-21 07:05:40.514638+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '16005a8e-4dca-8b98-fc02-d25099f04c88', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x019acc0d4813870278f19d2b69f6a505f60ed31c8349fa7fd737e3cc5c6d6fcc892f14f9535040d6369b9e1e5da0dec729d217c19e3d640d', NULL);
INSERT INTO public.audit_heads VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '\x01d6375be96e86b5796bcfea5c792cc13da9094880b71db0bca76f5ae8fd039c638a9c303d685639c9f0624ddf1e12e81bc411661f0986aa4c098f3ae13569795ae769b1617ccb78ef398528502ac9603f7e10c6e1c4929dd82306e73a40fa0fed8434fbdfea55ab22', 1, 24, '685b14e595b3fcc91cec21e593d4e1ecc91ced7c74a931a17d84a5e30ca35139', '2026-12-21 07:05:41.201217+00', 'LJq7B02Id0wgv9+7caKuzfD5ZJztlaWnu6jFO143ZIwB4/VbQWUN6372I/nOie2nb3TCNDG8+dr3adY8jaooCQ==', 13);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 1, '{"position":1,"timestamp":"2026-12-21T07:05:38.912066Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a2976b-915b-74df-9782-ed082fbbd9d8","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":""}', '940fab70fba0948273d1e881f2bbbe711657ee3d227c9dd47f788c7807c2ce05', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 2, '{"position":2,"timestamp":"2026-12-21T07:05:38.918111Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a2976b-9162-73af-a157-baf99d48f7c6","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"940fab70fba0948273d1e881f2bbbe711657ee3d227c9dd47f788c7807c2ce05"}', '5a68edb33e3285d6f008307a9dc916ed07870f78436462868affe29e8e101173', '2026-12-21 07:05:39.147388+00', '3l25eXnZVN6L5tZscRF3Sf2dcY+tJnPvhelEkZLW3a63LTKkEaPptgd2RX78nygfA0nFDgxXTttYJbBOxouDBg==');
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 3, '{"position":3,"timestamp":"2026-12-21T07:05:39.268408Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-915b-74df-9782-ed082fbbd9d8","details":{"address":"127.0.0.1"},"previous":"5a68edb33e3285d6f008307a9dc916ed07870f78436462868affe29e8e101173"}', '1a73011f2e3362728f285f86738aab31893dd6cc7060e9e062fe74c122d8f976', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 4, '{"position":4,"timestamp":"2026-12-21T07:05:39.318027Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","details":{"values":{"expires_at":"2026-12-28T07:05:39.313448+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"1a73011f2e3362728f285f86738aab31893dd6cc7060e9e062fe74c122d8f976"}', '8ba1a3328e7cef20bd052962e48c9c31b0c3e04f37b6351ad1260a10f94b31c4', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 5, '{"position":5,"timestamp":"2026-12-21T07:05:39.365278Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-931f-71e4-a82d-530d5fbfa09f","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"8ba1a3328e7cef20bd052962e48c9c31b0c3e04f37b6351ad1260a10f94b31c4"}', '8b7760b9bcfbcdcee908bdd3d5fab3040593ca4350b4c37eadd8b8090f0ef6be', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 6, '{"position":6,"timestamp":"2026-12-21T07:05:39.411066Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"8b7760b9bcfbcdcee908bdd3d5fab3040593ca4350b4c37eadd8b8090f0ef6be"}', '02b5f015f53e9f228533444f725fd74353b16ea26b13337b1450d50508e8ee97', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 7, '{"position":7,"timestamp":"2026-12-21T07:05:39.473681Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"02b5f015f53e9f228533444f725fd74353b16ea26b13337b1450d50508e8ee97"}', '223dab07097a861dd3d4014fdee83a696629685900ef1044bbffc95c8cfc07a0', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 8, '{"position":8,"timestamp":"2026-12-21T07:05:39.522710Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"refund","details":{"values":{"backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"223dab07097a861dd3d4014fdee83a696629685900ef1044bbffc95c8cfc07a0"}', '3519b194706bc4459db8117354d6d4ebd84e87e08321da08b5d14a3519349e86', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 9, '{"position":9,"timestamp":"2026-12-21T07:05:39.577520Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-93ed-7087-84ea-5780ad3ed196","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"3519b194706bc4459db8117354d6d4ebd84e87e08321da08b5d14a3519349e86"}', '166d8193757422b0743f8bc589b1c04726a6acf213d016dd2639e9a1a8cf52bd', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 10, '{"position":10,"timestamp":"2026-12-21T07:05:39.634679Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"166d8193757422b0743f8bc589b1c04726a6acf213d016dd2639e9a1a8cf52bd"}', '90b4afc09b30faa088baf8d0ad675d7b392451ff9e2447522ed499f785a60071', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 11, '{"position":11,"timestamp":"2026-12-21T07:05:39.718098Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-9472-72aa-81e3-56c1ba03a016","event":{"id":"dc3547e3-a7fa-40c4-a05d-5f9dff4c4683","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"732119bc9a65e5b42560b1049bdad460d85534a2a51680ebdf6b2ddc09f6ccbb"},"previous":"90b4afc09b30faa088baf8d0ad675d7b392451ff9e2447522ed499f785a60071"}', 'ad5b95cd76c39d8d1f9971b52e671e3bb43587ab688cbef839f760cf26e1937b', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 12, '{"position":12,"timestamp":"2026-12-21T07:05:39.775059Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-9472-72aa-81e3-56c1ba03a016","event":{"id":"43d14a6b-e191-462b-91f5-e0db6eec5bb0","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"c238000d42c860747efb83b09e76938f64dc68ff0ee3781692329855cc049621"},"previous":"ad5b95cd76c39d8d1f9971b52e671e3bb43587ab688cbef839f760cf26e1937b"}', '5be6864bc83cf3b54f6ae203341e982096a8a95e0666d4fa6bf5ab01ce1c5ef4', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 13, '{"position":13,"timestamp":"2026-12-21T07:05:39.775059Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-9472-72aa-81e3-56c1ba03a016","event":{"id":"23d2d2aa-e071-4d2a-819b-b0a97a618370","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"c238000d42c860747efb83b09e76938f64dc68ff0ee3781692329855cc049621"},"previous":"5be6864bc83cf3b54f6ae203341e982096a8a95e0666d4fa6bf5ab01ce1c5ef4"}', '4b148ae36769ff4415af433958be90c4f5349d3adf241ff8109e27d84dcef7c8', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 14, '{"position":14,"timestamp":"2026-12-21T07:05:39.886165Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a2976b-931f-71e4-a82d-530d5fbfa09f"},"subject":"01a2976b-9472-72aa-81e3-56c1ba03a016","event":{"id":"db4f595e-ec8d-4f9d-8c2a-26ecece24e10","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"bodyCommitment":"c238000d42c860747efb83b09e76938f64dc68ff0ee3781692329855cc049621"},"previous":"4b148ae36769ff4415af433958be90c4f5349d3adf241ff8109e27d84dcef7c8"}', 'a16624703e710afd043cd863bd977ea3ffc4a65edd75a3dd02b16ec5028ebbe0', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 15, '{"position":15,"timestamp":"2026-12-21T07:05:39.938174Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-9561-750d-9253-7a8c6c8cefa6","event":{"id":"19b856bc-2dfa-46b1-acb4-58e28e1d5002","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"bbfe1cb85d916ed4b6e377cb5ae5f2463ef9bb7b328ad72bcbe98210fdd24458"},"previous":"a16624703e710afd043cd863bd977ea3ffc4a65edd75a3dd02b16ec5028ebbe0"}', '6e73c872156e17fd0573062abe7e52df05600bb967864771c95f454780bdaa1c', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 16, '{"position":16,"timestamp":"2026-12-21T07:05:39.990669Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-9561-750d-9253-7a8c6c8cefa6","event":{"id":"f2b4a58b-1fc9-4919-918e-a552c6cf76ec","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"bbfe1cb85d916ed4b6e377cb5ae5f2463ef9bb7b328ad72bcbe98210fdd24458"},"previous":"6e73c872156e17fd0573062abe7e52df05600bb967864771c95f454780bdaa1c"}', '448392919e05d4d9d8cc1fc8f1a029a3ed67b037659a1eb98edbd361008f1562', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 17, '{"position":17,"timestamp":"2026-12-21T07:05:40.098509Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a2976b-931f-71e4-a82d-530d5fbfa09f"},"subject":"01a2976b-9561-750d-9253-7a8c6c8cefa6","event":{"id":"275c9477-ba9a-4d44-9177-e28296707842","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"bodyCommitment":"bbfe1cb85d916ed4b6e377cb5ae5f2463ef9bb7b328ad72bcbe98210fdd24458"},"previous":"448392919e05d4d9d8cc1fc8f1a029a3ed67b037659a1eb98edbd361008f1562"}', '4c89fcb182962e6c5a96109a431a100267b754bf4df54770a0152cc87bd86b82', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 18, '{"position":18,"timestamp":"2026-12-21T07:05:40.144613Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-9561-750d-9253-7a8c6c8cefa6","event":{"id":"7c7915c0-2c32-4134-8cbe-e6b4ffb0e5ed","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"bodyCommitment":"bbfe1cb85d916ed4b6e377cb5ae5f2463ef9bb7b328ad72bcbe98210fdd24458"},"previous":"4c89fcb182962e6c5a96109a431a100267b754bf4df54770a0152cc87bd86b82"}', '0f5c39f839c273e5d13b50261476ae00a81fe15e70dea15aa245bf928dc2ab3f', '2026-12-21 07:05:40.172878+00', 'g/GpZ/EWutaMwQrXib6GgtcuuAccoON7yznC9JNn/BVFZmKo6oNFSP/xndrX7GC6gWo+K+aogD8iN0azCWtHCQ==');
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 19, '{"position":19,"timestamp":"2026-12-21T07:05:40.211410Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-9671-7613-adf3-9b2a84f24670","event":{"id":"edc242f3-16a9-4e12-b1e0-858ab3019a85","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"4dc5c6284e70123db5ad02f89ac62fae1d20c17757b38ccf6378e3bd62fa7554"},"previous":"0f5c39f839c273e5d13b50261476ae00a81fe15e70dea15aa245bf928dc2ab3f"}', 'c8076a3556774dba62fd071a2a6e136387f68b12a8bd5b869b516cc88dfbf438', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 20, '{"position":20,"timestamp":"2026-12-21T07:05:40.271736Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a2976b-915b-74df-9782-ed082fbbd9d8","name":"owner@example.com"},"subject":"01a2976b-9671-7613-adf3-9b2a84f24670","event":{"id":"df76ce70-e6c1-4a1b-a608-849b3962a428","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"bodyCommitment":"4dc5c6284e70123db5ad02f89ac62fae1d20c17757b38ccf6378e3bd62fa7554"},"previous":"c8076a3556774dba62fd071a2a6e136387f68b12a8bd5b869b516cc88dfbf438"}', 'eb610020511e8944d9f93b547edc415842daabdc55c7fb03379aebd22717e480', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 21, '{"position":21,"timestamp":"2026-12-21T07:05:40.356277Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-9703-77d9-a47e-0f88b8b9c43c","event":{"id":"9826cd43-ba64-4957-90b6-d2929490ea26","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"b47b1ad07f644850ac81cba345971d7e042f7fad2fa4801cfccf66774820faf7"},"previous":"eb610020511e8944d9f93b547edc415842daabdc55c7fb03379aebd22717e480"}', '8e24a9d33c6e6a4671b79b1e41794388146c730007c97462c1fd1fa3c7dbf661', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 22, '{"position":22,"timestamp":"2026-12-21T07:05:40.429096Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-9703-77d9-a47e-0f88b8b9c43c","event":{"id":"c0cf78fa-357f-4ee8-a3b1-613b905bd44e","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"bodyCommitment":"b47b1ad07f644850ac81cba345971d7e042f7fad2fa4801cfccf66774820faf7"},"previous":"8e24a9d33c6e6a4671b79b1e41794388146c730007c97462c1fd1fa3c7dbf661"}', 'e94983d43384fb7e6cb87dfb3c7c99b527dba06483340d904164e62d9691a9b6', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 23, '{"position":23,"timestamp":"2026-12-21T07:05:40.514638Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","name":"bot"},"subject":"01a2976b-97a1-713e-8f9c-6fc38f307384","event":{"id":"f5d4e723-6508-484d-bab5-7128e29b830f","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"97eb358f7305432ef9cae0b9a3f2671226a00229ac610d9a49735ae3eeb82dcc"},"previous":"e94983d43384fb7e6cb87dfb3c7c99b527dba06483340d904164e62d9691a9b6"}', '5715582e26ab5a8e8fb06eedb57211175828824ab981230c09b6b6e49e6e98a7', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 24, '{"position":24,"timestamp":"2026-12-21T07:05:40.750769Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a2976b-92f0-73ef-bd7c-a39d9c7df100","details":{"before":{"expires_at":"2026-12-28T07:05:39.313448+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"5715582e26ab5a8e8fb06eedb57211175828824ab981230c09b6b6e49e6e98a7"}', '685b14e595b3fcc91cec21e593d4e1ecc91ced7c74a931a17d84a5e30ca35139', '2026-12-21 07:05:41.201217+00', 'zILLyFOY3PMrQy34LVe74b/VDfj0yiU7R2RlU1CEXai+F0ZWoNBjdMbu6flD/HJCh5J1GyS4UD55xzgXWhYdBQ==');
INSERT INTO public.backends VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 'jobs', 'worker', false, 30000, '', '\x01a6ec9b582752a3e7357fddc72320a8837d93ce9ea387a78db4fe531af96621a0dc6aae60785e19d1aa93', '\x014adf80156acaab9a87479b96c6c96276193942cd1145c1defc87c4fa10d9bff9934484fca712bed9f2ff6954791434c9c9b62c950e425a62935b50855c99c2392a99160b24483199108a79ada20d85e6a5733e44c726b1ff6897');
INSERT INTO public.backends VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x01030e7493128f0e4419743ad71f4bafbdac5c374b6d3a312e5ac88b4c5794d9a84d3881f038390f874844d053a892ef389f8c0913fe61ae', '\x0166b7f633dc015e5bfeea9999a25d4faac07b64dcfd5e816fe04433d448795c95649d87d1ef123fca5fcb2243c4c7c9ca28473d2cb8c7c2017e073b67ff34a3df268b559258383eb5b1d23efcddc07bc254adf5a24f243a187730');
INSERT INTO public.event_counters VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 1, 'dc3547e3-a7fa-40c4-a05d-5f9dff4c4683', '01a2976b-9472-72aa-81e3-56c1ba03a016', '2026-12-21 07:05:39.718098+00', 'pending_approval', 'pending_approval', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 2, '43d14a6b-e191-462b-91f5-e0db6eec5bb0', '01a2976b-9472-72aa-81e3-56c1ba03a016', '2026-12-21 07:05:39.775059+00', 'edited', 'pending_approval', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 3, '23d2d2aa-e071-4d2a-819b-b0a97a618370', '01a2976b-9472-72aa-81e3-56c1ba03a016', '2026-12-21 07:05:39.775059+00', 'approved', 'approved', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 4, 'db4f595e-ec8d-4f9d-8c2a-26ecece24e10', '01a2976b-9472-72aa-81e3-56c1ba03a016', '2026-12-21 07:05:39.886165+00', 'executed', 'executed', '{"id": "01a2976b-931f-71e4-a82d-530d5fbfa09f", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 5, '19b856bc-2dfa-46b1-acb4-58e28e1d5002', '01a2976b-9561-750d-9253-7a8c6c8cefa6', '2026-12-21 07:05:39.938174+00', 'pending_approval', 'pending_approval', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 6, 'f2b4a58b-1fc9-4919-918e-a552c6cf76ec', '01a2976b-9561-750d-9253-7a8c6c8cefa6', '2026-12-21 07:05:39.990669+00', 'approved', 'approved', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 7, '275c9477-ba9a-4d44-9177-e28296707842', '01a2976b-9561-750d-9253-7a8c6c8cefa6', '2026-12-21 07:05:40.098509+00', 'failed', 'failed', '{"id": "01a2976b-931f-71e4-a82d-530d5fbfa09f", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 8, '7c7915c0-2c32-4134-8cbe-e6b4ffb0e5ed', '01a2976b-9561-750d-9253-7a8c6c8cefa6', '2026-12-21 07:05:40.144613+00', 'reconciled', 'failed', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 9, 'edc242f3-16a9-4e12-b1e0-858ab3019a85', '01a2976b-9671-7613-adf3-9b2a84f24670', '2026-12-21 07:05:40.21141+00', 'pending_approval', 'pending_approval', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 10, 'df76ce70-e6c1-4a1b-a608-849b3962a428', '01a2976b-9671-7613-adf3-9b2a84f24670', '2026-12-21 07:05:40.271736+00', 'rejected', 'rejected', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 11, '9826cd43-ba64-4957-90b6-d2929490ea26', '01a2976b-9703-77d9-a47e-0f88b8b9c43c', '2026-12-21 07:05:40.356277+00', 'pending_approval', 'pending_approval', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 12, 'c0cf78fa-357f-4ee8-a3b1-613b905bd44e', '01a2976b-9703-77d9-a47e-0f88b8b9c43c', '2026-12-21 07:05:40.429096+00', 'cancelled', 'cancelled', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 13, 'f5d4e723-6508-484d-bab5-7128e29b830f', '01a2976b-97a1-713e-8f9c-6fc38f307384', '2026-12-21 07:05:40.514638+00', 'pending_approval', 'pending_approval', '{"id": "01a2976b-92f0-73ef-bd7c-a39d9c7df100", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-21 07:05:38.614061+00', true, '\xb29f5471f58e499cd7b957a506a6c43e6d262ebd0530ba09de36a684d3656d13a653ad0fc62254bf99822483c98214ee', 59368099);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-21 07:05:38.614061+00', true, '\xdad9d5927a64cbf21adeeacb28833101ab3e790e9401c1fa8d464ebdf4158478c1dcdf7b7f90292f78ab25158e849b0c', 41077561);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-21 07:05:38.614061+00', true, '\x610bea4f72effc12fef973df778b138241de18fa3cf219a40b64ed6964ab1a7c9be79cddc30cb76a44c8b34fb86c5053', 6645476);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-21 07:05:38.614061+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 21273600);
INSERT INTO public.holdgate_migrations VALUES (7, 'audit', '2026-12-21 07:05:38.614061+00', true, '\x5d53ef2cef99bed3e8f42c8456ab28c3e11334a318dcb648685c6944fb6fd5002dee178f7e0eca0292cfb7baf4c452e4', 21432256);
INSERT INTO public.holdgate_migrations VALUES (9, 'retention', '2026-12-21 07:05:38.614061+00', true, '\xabb09bbfdd75736952cafef721e0d480b230ebd20fbf5cac17e5809ec06b960be54b9ae5db0f065937a3dae1d4bd22d3', 1061360);
INSERT INTO public.installation VALUES (true, '\x0168a417c399e879af78d0e2f0f6b6d8668eda2fa62698fa905429561fd9806d3b7b25866c6f55a19c');
INSERT INTO public.operators VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-915b-74df-9782-ed082fbbd9d8', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$4yLqdNAhejnNS3EE2o/+ww$/gdq+WcfcNkjb298qiNRD4vFmkTdJgbaSyvIsfoCjnc', '2026-12-21 07:05:38.904245+00');
INSERT INTO public.policy_versions VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a2976b-915b-74df-9782-ed082fbbd9d8", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:05:39.626964+00');
INSERT INTO public.pulse VALUES (true, '2026-12-21 07:05:41.132847+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-92c1-7742-b4dd-e4f877631813', '01a2976b-915b-74df-9782-ed082fbbd9d8', '\xa433862ad146783691b5204bb669cc8d6adde7ba2837028de71e9a26fef09cb6', '2026-12-21 19:05:39.266745+00');
INSERT INTO public.tenants VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x015b119867560c491a47020875cb1028614d4113a2f12023065f77c7d0a4fd3b20701c5b7ea7fa33feb0e0030a1807df93541feba8af6470a656cc579e84e7009e89dc7107d24bbb24', 'f56114b3-5d02-49e1-ad49-06fd45de624c', '2026-12-21 07:05:38.904245+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-21 07:10:39.165657+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-21 07:10:39.173186+00');
INSERT INTO public.webhooks VALUES ('01a2976b-914e-7053-b960-057c4a11da3a', '01a2976b-93ed-7087-84ea-5780ad3ed196', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01ce00c3b2bc8fadcdf68df901757119cda0835b4084cae22238c385e0c73da9b3da5985315d6b88008b183a2942f06a87ac48a1169a9771601c3a209415b379', '\x01922f6975cf5c54471edc89a35b3dcbb802e1793004c4e3876be0452c94f9dc44b1dd4817deb9563dc13f68c135d65fea0a0ae2a8fd3961bc8bd6deaf211c0916e896b8e1bb98535cc6eeb5b7ef0fc4bba9a0aa9d1342f1065b38', NULL, NULL, NULL, '2026-12-21 07:05:39.575683+00', 0, 0, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.audit_notes_id_seq', 11, true);
ALTER TABLE ONLY public.actions
    ADD CONSTRAINT actions_pkey PRIMARY KEY (tenant_id, name);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.audit_heads
    ADD CONSTRAINT audit_heads_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY public.audit_notes
    ADD CONSTRAINT audit_notes_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (tenant_id, "position");
ALTER TABLE ONLY public.backends
    ADD CONSTRAINT backends_pkey PRIMARY KEY (tenant_id, name);
ALTER TABLE ONLY public.budget_charges
    ADD CONSTRAINT budget_charges_pkey PRIMARY KEY (tenant_id, key_id, budget, charged_at);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (tenant_id, webhook_id, event_id);
ALTER TABLE ONLY public.event_counters
    ADD CONSTRAINT event_counters_pkey PRIMARY KEY (tenant_id);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (tenant_id, sequence);
ALTER TABLE ONLY public.holdgate_migrations
    ADD CONSTRAINT holdgate_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.operators
    ADD CONSTRAINT operators_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.operators
    ADD CONSTRAINT operators_tenant_id_email_key UNIQUE (tenant_id, email);
ALTER TABLE ONLY public.policy_versions
    ADD CONSTRAINT policy_versions_pkey PRIMARY KEY (tenant_id, version);
ALTER TABLE ONLY public.pulse
    ADD CONSTRAINT pulse_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (tenant_id, id);
ALTER TABLE ONLY public.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.throttles
    ADD CONSTRAINT throttles_pkey PRIMARY KEY (bucket);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (tenant_id, id);
CREATE INDEX api_keys_by_token ON public.api_keys USING btree (token_hash);
CREATE INDEX approvals_by_action ON public.approvals USING btree (tenant_id, action, created_at, id) WHERE (created_at > '-infinity'::timestamp with time zone);
CREATE INDEX approvals_by_claim ON public.approvals USING btree (claim_id) WHERE (claim_id IS NOT NULL);
CREATE INDEX approvals_by_fingerprint ON public.approvals USING btree (fingerprint, status, created_at) WHERE (fingerprint IS NOT NULL);
CREATE UNIQUE INDEX approvals_by_idempotency_key ON public.approvals USING btree (tenant_id, key_id, idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX approvals_by_key ON public.approvals USING btree (tenant_id, key_id, created_at, id) WHERE (created_at > '-infinity'::timestamp with time zone);
CREATE INDEX approvals_by_status ON public.approvals USING btree (tenant_id, status, created_at, id) WHERE (created_at > '-infinity'::timestamp with time zone);
CREATE INDEX approvals_to_erase ON public.approvals USING btree (finished_at) WHERE ((finished_at IS NOT NULL) AND (body IS NOT NULL));
CREATE INDEX approvals_to_expire ON public.approvals USING btree (expires_at) WHERE ((status = 'pending_approval'::text) AND (expires_at IS NOT NULL));
CREATE INDEX approvals_to_recover ON public.approvals USING btree (COALESCE(lease_until, give_up_at)) WHERE (COALESCE(lease_until, give_up_at) IS NOT NULL);
CREATE INDEX approvals_to_run ON public.approvals USING btree (tenant_id, backend, run_at) WHERE (run_at IS NOT NULL);
CREATE INDEX approvals_unreconciled ON public.approvals USING btree (tenant_id, created_at, id) WHERE ((failure_reason = 'outcome_unknown'::text) AND (NOT reconciled));
CREATE INDEX budget_charges_by_age ON public.budget_charges USING btree (charged_at);
CREATE INDEX deliveries_by_age ON public.deliveries USING btree (status, give_up_at) WHERE (give_up_at > '-infinity'::timestamp with time zone);
CREATE INDEX deliveries_by_status ON public.deliveries USING btree (tenant_id, webhook_id, status, created_at, event_id) WHERE (created_at > '-infinity'::timestamp with time zone);
CREATE INDEX deliveries_to_send ON public.deliveries USING btree (tenant_id, webhook_id, next_attempt_at, sequence) WHERE (next_attempt_at IS NOT NULL);
CREATE INDEX events_by_approval ON public.events USING btree (approval_id, tenant_id);
CREATE INDEX operators_by_email ON public.operators USING btree (email);
CREATE INDEX sessions_by_token ON public.sessions USING btree (token_hash);
CREATE UNIQUE INDEX tenants_by_name ON public.tenants USING btree (lower(name));
CREATE TRIGGER action_changed AFTER INSERT OR DELETE OR UPDATE ON public.actions FOR EACH ROW EXECUTE FUNCTION public.touch_settings();
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON public.actions FOR EACH ROW EXECUTE FUNCTION public.note_change('action', '{backend,http_method,http_path,show,editable}', '{description,input_schema}');
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE OF type, name, scopes, submit_only, expires_at, revoked_at, token_hash ON public.api_keys FOR EACH ROW EXECUTE FUNCTION public.note_change('key', '{type,name,scopes,submit_only,expires_at,revoked_at}', '{token_hash}');
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON public.backends FOR EACH ROW EXECUTE FUNCTION public.note_change('backend', '{type,idempotent,timeout_ms,base_url}', '{sealed_headers,sealed_signing_secret}');
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON public.operators FOR EACH ROW EXECUTE FUNCTION public.note_change('operator', '{email,role}', '{password_hash}');
CREATE CONSTRAINT TRIGGER audited AFTER INSERT ON public.policy_versions DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.note_policy_version();
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE OF name, origin, events, key_id, disabled_reason, sealed_url, sealed_secret ON public.webhooks FOR EACH ROW EXECUTE FUNCTION public.note_change('webhook', '{name,format,origin,events,key_id,disabled_reason}', '{sealed_url,sealed_secret}');
CREATE TRIGGER backend_changed AFTER INSERT OR DELETE OR UPDATE ON public.backends FOR EACH ROW EXECUTE FUNCTION public.touch_settings();
CREATE TRIGGER lifecycle BEFORE UPDATE OF status ON public.approvals FOR EACH ROW WHEN ((NOT ((new.status = old.status) OR ((old.status = 'pending_approval'::text) AND (new.status = ANY (ARRAY['approved'::text, 'rejected'::text, 'expired'::text, 'cancelled'::text]))) OR ((old.status = 'approved'::text) AND (new.status = ANY (ARRAY['executed'::text, 'failed'::text, 'cancelled'::text])))))) EXECUTE FUNCTION public.refuse_status_change();
CREATE TRIGGER operator_changed AFTER INSERT OR DELETE OR UPDATE OF role ON public.operators FOR EACH ROW EXECUTE FUNCTION public.touch_settings();
CREATE TRIGGER policy_changed AFTER UPDATE OF agent_approval_policy ON public.tenants FOR EACH ROW EXECUTE FUNCTION public.record_policy_version();
ALTER TABLE ONLY public.actions
    ADD CONSTRAINT actions_tenant_id_backend_fkey FOREIGN KEY (tenant_id, backend) REFERENCES public.backends(tenant_id, name);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.audit_heads
    ADD CONSTRAINT audit_heads_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.audit_notes
    ADD CONSTRAINT audit_notes_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.backends
    ADD CONSTRAINT backends_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.event_counters
    ADD CONSTRAINT event_counters_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.operators
    ADD CONSTRAINT operators_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.policy_versions
    ADD CONSTRAINT policy_versions_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_tenant_id_operator_id_fkey FOREIGN KEY (tenant_id, operator_id) REFERENCES public.operators(tenant_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES public.tenants(id) ON DELETE CASCADE;
