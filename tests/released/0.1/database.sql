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
    editable text[] NOT NULL,
    upstream_tool jsonb,
    accepted_etag text DEFAULT ''::text NOT NULL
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
    CONSTRAINT backends_type_check CHECK ((type = ANY (ARRAY['http'::text, 'worker'::text, 'caller'::text, 'mcp'::text])))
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
INSERT INTO public.actions VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0696-7182-83a7-7bca487b871f', 'secret', 'first secret key', '{}', false, '\x99741b6fe359bdded2199c57a8c2ae654c19e066d44daf3e057bcc67ac2fbca8', 'msue', '{"type": "system"}', '2026-12-21 07:15:58.732261+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0863-7691-a331-166754ee1472', 'worker', '', '{jobs}', false, '\x8c384720280ac3a30fe855024d6c28d3917e2e27bf898ad3c617cab2007eceb2', '9tH5', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:15:59.204091+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-082f-74dd-9945-983bbe19fcb5', 'agent', 'bot', '{}', false, '\x87ce5ebdbccfd22ada7d04ca75bd9e9510e040a1285a15070ee147e6232761bf', 'cyoJ', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:15:59.152743+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-09ae-72e7-9f9a-dd7b3a24de67', '01a29775-082f-74dd-9945-983bbe19fcb5', 4, '2026-12-21 07:15:59.558187+00', '2026-12-21 07:30:59.558187+00', '2026-12-21 07:15:59.754364+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, 'e2b2c2d0-32e8-fdc0-b689-e8179eab0d23', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:15:59.633069+00:00", "kind": "approve", "actor": {"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x0194fe89c2c5867bc89e59480a2df6b0a3501184805576e2e8aaae39b1efe551bf9e7882ea15bd1bf98de615e483287bf82fe57d072366f8a3e9', '\x01682a009e12836f7266c296cce39a7dd379b70443d3b4102b8f281b482f6a3c9e638a7dd55f9170ebf33256a20b401068b1');
INSERT INTO public.approvals VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0ac1-7219-9a4e-ca94473577ce', '01a29775-082f-74dd-9945-983bbe19fcb5', 5, '2026-12-21 07:15:59.810682+00', '2026-12-21 07:30:59.810682+00', '2026-12-21 07:15:59.965483+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, '420782f4-64c4-5874-1120-f42d65e87c18', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:15:59.863712+00:00", "kind": "approve", "actor": {"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-21T07:16:00.008942+00:00", "kind": "ran", "actor": {"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x01cc138ffbfb20788affedf178571dd9379114d9ef6a8affed02119d63b4b311e73c4605fd9f6725507f7c4fb547a3741481d5a53c5711af', '\x0125015efddb1cae01cd2c25fcdea04689de1b932dfae7cda546007e9f748c813de06dd58b532d5ea4f0abbbdb3b9ce6a3e2');
INSERT INTO public.approvals VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0bbe-7264-beaf-356c9e034696', '01a29775-082f-74dd-9945-983bbe19fcb5', 2, '2026-12-21 07:16:00.06359+00', '2026-12-21 07:31:00.06359+00', '2026-12-21 07:16:00.119523+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '440d2965-d7a2-d37f-1f3b-68cc10151e2e', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:16:00.119523+00:00", "kind": "reject", "actor": {"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x01f1de81e134a25043c70802b6a3731942d329016b62a886267239ba127ed2aa356bbfdc9a68ff34f5b0e2b3d5613d5e4f7830a035a48464', NULL);
INSERT INTO public.approvals VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0c2c-716d-9633-d3284bf558a7', '01a29775-082f-74dd-9945-983bbe19fcb5', 2, '2026-12-21 07:16:00.173651+00', '2026-12-21 07:31:00.173651+00', '2026-12-21 07:16:00.227987+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'dc78ebda-c1fc-cc0a-2413-1ed50a33a46c', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T07:16:00.227987+00:00", "kind": "cancel", "actor": {"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x01485cddae7714ad8a6a0b7e8db02750cf84959a9b85aa157aab0b757e3fa673f4f670a3125be25dd1182a5e43784e126113f07ad240d3a9', NULL);
INSERT INTO public.approvals VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-0c89-74c3-bd90-98e1dfad78a8', '01a29775-082f-74dd-9945-983bbe19fcb5', 1, '2026-12-21 07:16:00.266452+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '3ec57ead-e9ab-ef06-cb81-c9552a73a98f', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x011b9c942873dbe12d38fe504cdf48f399e15f3346cc222cfcbdd069a457d1bf94e58a2644eca82da8ad3eb16e5ef3183b95c0bdcb9123de', NULL);
INSERT INTO public.audit_heads VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '\x014ac8bbeaf83febfafd8fdf2fb6236c3ef0a5273c369c09b4d6fd08a4c5b8a5bff82359ef89d099715308542a6012f5e68505cbe14ccf30417486a6c87967a247d4b1e55b1765a2673811da89187a21c98b273d311bdcc6ed97bd48c2c4c08351bd6b23b51f855f6e', 1, 24, '63678cfc422e70d98cfb58d1a67d18cd57858ac1c869a3a439e9dba9eb3f7da1', '2026-12-21 07:16:01.055493+00', 'TxhQxPUvlq4b1B/aC9hwRHv4yPtaL7tS83h4y42zKbF5Wzs8xrwZ/a5c6n/xh72NJRtiRvUoEi/MeRIovz0iCA==', 13);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 1, '{"position":1,"timestamp":"2026-12-21T07:15:58.741576Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a29775-068f-7158-9fc6-93df22f2190f","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":""}', '9af1fe1a45920b4c9689c72cf154b48297aaf3f22ef2ed752ce715cc9ccb3a65', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 2, '{"position":2,"timestamp":"2026-12-21T07:15:58.745250Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a29775-0696-7182-83a7-7bca487b871f","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"9af1fe1a45920b4c9689c72cf154b48297aaf3f22ef2ed752ce715cc9ccb3a65"}', 'c2c3d9edc3f3340ccd66be2fcb1e6612a4e74da8a8c6e76293fab77e21eef34f', '2026-12-21 07:15:59.00631+00', '7q/uNUJE9XZSJpFl5y+VqraLJFC0XFwMekk78AM9UiFrb8ln9kVlNCGaXtlAXWGD56E+p+9euHM0FpQynfA7BA==');
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 3, '{"position":3,"timestamp":"2026-12-21T07:15:59.100467Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-068f-7158-9fc6-93df22f2190f","details":{"address":"127.0.0.1"},"previous":"c2c3d9edc3f3340ccd66be2fcb1e6612a4e74da8a8c6e76293fab77e21eef34f"}', 'c5862a8ca9aba522a696026074e6074325c0c64fefa90929604cf3c202abdb04', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 4, '{"position":4,"timestamp":"2026-12-21T07:15:59.157877Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-082f-74dd-9945-983bbe19fcb5","details":{"values":{"expires_at":"2026-12-28T07:15:59.152743+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"c5862a8ca9aba522a696026074e6074325c0c64fefa90929604cf3c202abdb04"}', '2d803d6b5aebf9f156d8b1969f2ebe8d62e9624824d486ccc87a78f73030fed5', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 5, '{"position":5,"timestamp":"2026-12-21T07:15:59.213089Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-0863-7691-a331-166754ee1472","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"2d803d6b5aebf9f156d8b1969f2ebe8d62e9624824d486ccc87a78f73030fed5"}', '58ccb74959180220b2e78d47ca8bd281fd04164d585d8282be5398c07b02b60e', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 6, '{"position":6,"timestamp":"2026-12-21T07:15:59.252134Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"58ccb74959180220b2e78d47ca8bd281fd04164d585d8282be5398c07b02b60e"}', 'b014282ad8242f6419800c084d77ab9f63d8e4de09da4b341060c60f08311c3f', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 7, '{"position":7,"timestamp":"2026-12-21T07:15:59.304210Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"b014282ad8242f6419800c084d77ab9f63d8e4de09da4b341060c60f08311c3f"}', '1ec3d5e75e340b1c44ac29da6df4610ce0268547c38b9eaef388174b0c06f303', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 8, '{"position":8,"timestamp":"2026-12-21T07:15:59.342427Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"1ec3d5e75e340b1c44ac29da6df4610ce0268547c38b9eaef388174b0c06f303"}', '7dbc136476fc84dc5683315910c5abd0097e02a9a1af2e01ec10ac488d281f81', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 9, '{"position":9,"timestamp":"2026-12-21T07:15:59.405368Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-091a-76fb-bc5c-a1a5705f853d","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"7dbc136476fc84dc5683315910c5abd0097e02a9a1af2e01ec10ac488d281f81"}', '93f09d075596dd244755893f9493635a2a63057a1163f7038071c0c8b1219948', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 10, '{"position":10,"timestamp":"2026-12-21T07:15:59.458140Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"93f09d075596dd244755893f9493635a2a63057a1163f7038071c0c8b1219948"}', 'a6f48a7376c624083c2c41dcca9d7b1e2c260ce9d8f2195e48f57229a90c14e9', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 11, '{"position":11,"timestamp":"2026-12-21T07:15:59.558187Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-09ae-72e7-9f9a-dd7b3a24de67","event":{"id":"81775b12-41c0-4572-a6d9-f65a0441935a","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"40b0a499df780c3251d4446f266c3395586ad062a914923e6dee8d8563f3aa41"},"previous":"a6f48a7376c624083c2c41dcca9d7b1e2c260ce9d8f2195e48f57229a90c14e9"}', '6d2832a8edc41acf340026ba9c0a80046ec6f1dd012e104aa1c7b019cd8cd6e6', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 12, '{"position":12,"timestamp":"2026-12-21T07:15:59.633069Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-09ae-72e7-9f9a-dd7b3a24de67","event":{"id":"54bebb5b-b362-4529-9b40-08a2da6a7f84","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"ad13ca4ad3680e7246aa5062840b72af2cac179501716b608c0e8e349743dcd6"},"previous":"6d2832a8edc41acf340026ba9c0a80046ec6f1dd012e104aa1c7b019cd8cd6e6"}', '9218dbc531d7abbd1c4806cc43be587b6a8685551d7edf27133a8e6f9698903a', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 13, '{"position":13,"timestamp":"2026-12-21T07:15:59.633069Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-09ae-72e7-9f9a-dd7b3a24de67","event":{"id":"da4fea60-02bd-4eb3-9340-67ca64e68c7e","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"ad13ca4ad3680e7246aa5062840b72af2cac179501716b608c0e8e349743dcd6"},"previous":"9218dbc531d7abbd1c4806cc43be587b6a8685551d7edf27133a8e6f9698903a"}', '0820e9f8b1393731983c52754a789e6ee113df39aabb3aedffa57414d46ee320', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 14, '{"position":14,"timestamp":"2026-12-21T07:15:59.754364Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a29775-0863-7691-a331-166754ee1472"},"subject":"01a29775-09ae-72e7-9f9a-dd7b3a24de67","event":{"id":"65a1ee99-bc8f-4dba-8a7d-8a80bb919c24","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"bodyCommitment":"ad13ca4ad3680e7246aa5062840b72af2cac179501716b608c0e8e349743dcd6"},"previous":"0820e9f8b1393731983c52754a789e6ee113df39aabb3aedffa57414d46ee320"}', 'ed2132cee1687703db90bdefbd27220d019bed7609e6feb403b33529012f0b26', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 15, '{"position":15,"timestamp":"2026-12-21T07:15:59.810682Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-0ac1-7219-9a4e-ca94473577ce","event":{"id":"791e4811-3ba7-4ad7-95a7-147ad415b30d","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"a2e998d48d20ef4f96e652f3082e24fcd89b26067f97b427cf834e9608aa4b53"},"previous":"ed2132cee1687703db90bdefbd27220d019bed7609e6feb403b33529012f0b26"}', 'a38c6b66593832b22bc6756912d716dba019992a0a3a57303242545677ad26e2', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 16, '{"position":16,"timestamp":"2026-12-21T07:15:59.863712Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-0ac1-7219-9a4e-ca94473577ce","event":{"id":"fda50b47-3bfb-406d-8b37-df07ea8e0ddd","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"a2e998d48d20ef4f96e652f3082e24fcd89b26067f97b427cf834e9608aa4b53"},"previous":"a38c6b66593832b22bc6756912d716dba019992a0a3a57303242545677ad26e2"}', '5f464661edc55ab5295972cfd9054220079927ce33ec23b54311947c62dffebe', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 17, '{"position":17,"timestamp":"2026-12-21T07:15:59.965483Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a29775-0863-7691-a331-166754ee1472"},"subject":"01a29775-0ac1-7219-9a4e-ca94473577ce","event":{"id":"c1f5afdd-baec-459f-bfd9-905e0864aec0","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"bodyCommitment":"a2e998d48d20ef4f96e652f3082e24fcd89b26067f97b427cf834e9608aa4b53"},"previous":"5f464661edc55ab5295972cfd9054220079927ce33ec23b54311947c62dffebe"}', 'a90bdd3a89ee6892f497bddd40cec0c0c7cc39d92e5272332942fb9a9038af2e', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 18, '{"position":18,"timestamp":"2026-12-21T07:16:00.008942Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-0ac1-7219-9a4e-ca94473577ce","event":{"id":"1dd884dd-306d-45ca-a131-fd0633baf236","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"bodyCommitment":"a2e998d48d20ef4f96e652f3082e24fcd89b26067f97b427cf834e9608aa4b53"},"previous":"a90bdd3a89ee6892f497bddd40cec0c0c7cc39d92e5272332942fb9a9038af2e"}', 'b6f2922ebd2a25d0a48bd144f03282b2e10d7eec0c16dde01ab8d4e31399c537', '2026-12-21 07:16:00.026703+00', '6MtXwgwDv/geRYcd3HfTzPHgge3C6hG5tIbg7DcqqsmSf758e3JEbpRq2473muz7Jub4EC4KjwX94VDTLptUCA==');
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 19, '{"position":19,"timestamp":"2026-12-21T07:16:00.063590Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-0bbe-7264-beaf-356c9e034696","event":{"id":"8caabba3-448c-4081-a040-de59383ae3a8","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"51c1ff88103c65d9f0f240b5e1c5f7c6cd849c02473d7ee43b69d3985a5806ec"},"previous":"b6f2922ebd2a25d0a48bd144f03282b2e10d7eec0c16dde01ab8d4e31399c537"}', '87eaa2fa290f1f05f6b4f59dc6aac02795d331e01eb89cf5e3ea0453f6d2690d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 20, '{"position":20,"timestamp":"2026-12-21T07:16:00.119523Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a29775-068f-7158-9fc6-93df22f2190f","name":"owner@example.com"},"subject":"01a29775-0bbe-7264-beaf-356c9e034696","event":{"id":"f0976d56-fcea-4e9a-95bd-ee870dc5829f","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"bodyCommitment":"51c1ff88103c65d9f0f240b5e1c5f7c6cd849c02473d7ee43b69d3985a5806ec"},"previous":"87eaa2fa290f1f05f6b4f59dc6aac02795d331e01eb89cf5e3ea0453f6d2690d"}', '319a2bee559d4a72b4133711c62bc5d54508c31c3bd297932f3bf2e8ef425506', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 21, '{"position":21,"timestamp":"2026-12-21T07:16:00.173651Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-0c2c-716d-9633-d3284bf558a7","event":{"id":"20c28df1-f049-43b8-9dff-b86f17236f62","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"df8dacebeec4fb49a2d171061ed0174ba5aafd89102f3a05843a50727e33d6b4"},"previous":"319a2bee559d4a72b4133711c62bc5d54508c31c3bd297932f3bf2e8ef425506"}', 'c0ce7cd4b54a1a9f8027c7194a97376ebe9356420d6bc14f6bfd0cdf5e2e16d3', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 22, '{"position":22,"timestamp":"2026-12-21T07:16:00.227987Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-0c2c-716d-9633-d3284bf558a7","event":{"id":"6ebe3f5b-0bb6-4b3a-86ce-3fa81d8a8c72","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"bodyCommitment":"df8dacebeec4fb49a2d171061ed0174ba5aafd89102f3a05843a50727e33d6b4"},"previous":"c0ce7cd4b54a1a9f8027c7194a97376ebe9356420d6bc14f6bfd0cdf5e2e16d3"}', '3df39e95e87d1c3ad09898cd0ec3699524eeba1e90589ca6fe19157bd0f8bd53', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 23, '{"position":23,"timestamp":"2026-12-21T07:16:00.266452Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a29775-082f-74dd-9945-983bbe19fcb5","name":"bot"},"subject":"01a29775-0c89-74c3-bd90-98e1dfad78a8","event":{"id":"3a4928be-9534-4cb0-a3cc-04f548e69315","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"fa5e422eea774cefcdf7c951f9aac80fead988b2ae43917480530bf0aa559efb"},"previous":"3df39e95e87d1c3ad09898cd0ec3699524eeba1e90589ca6fe19157bd0f8bd53"}', 'b8126a7705c82550c4cbb4d2f6fe2e6512be141acde6f8f7e9881a2a14aa2e4d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 24, '{"position":24,"timestamp":"2026-12-21T07:16:00.396288Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a29775-082f-74dd-9945-983bbe19fcb5","details":{"before":{"expires_at":"2026-12-28T07:15:59.152743+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"b8126a7705c82550c4cbb4d2f6fe2e6512be141acde6f8f7e9881a2a14aa2e4d"}', '63678cfc422e70d98cfb58d1a67d18cd57858ac1c869a3a439e9dba9eb3f7da1', '2026-12-21 07:16:01.055493+00', 'CU9K9q8sPHlgoxihCBFe3aMZWtC2qvmpDgTG0RijD2/jdnGohKKyCZ1mnk3ygQwuwKGoZATfS08a4/TW8g9jCA==');
INSERT INTO public.backends VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 'jobs', 'worker', false, 30000, '', '\x0131148153eb660c019857db38316d63d32ef9940c9d2ea729ca15e8242450fa71a15e180039f1b47d3996', '\x01b2a40eecd773f085770ee3f1ad2b8fe47b3ff6a37fa51a15d5d2f08e24951c354e8dfab04e76f04e621fc650dd47fcd6f01af9f2b2c748f8fa748b85135e77564b618c98647ff1f0c8945873df4c483f97c57e9c808ff2e7f3ce');
INSERT INTO public.backends VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x017a2449dc0413917c0a406981ebb4f1d8363ca5c9c87cf136446188b7f6eb465f16b55be16f3b59dca6879926651ea2d1e7d567b3312063', '\x0172c9d50f631f3526a2c391bb6a4d24f231be23a52eff56320e8461b2b2fa2cb404955c9709bae6299f7994521d913a36532a83503f2e483ad16d40f758727d14b93e0849732bd48b7cd3870932eee41685d3e7aafd9766c8f126');
INSERT INTO public.event_counters VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 1, '81775b12-41c0-4572-a6d9-f65a0441935a', '01a29775-09ae-72e7-9f9a-dd7b3a24de67', '2026-12-21 07:15:59.558187+00', 'pending_approval', 'pending_approval', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 2, '54bebb5b-b362-4529-9b40-08a2da6a7f84', '01a29775-09ae-72e7-9f9a-dd7b3a24de67', '2026-12-21 07:15:59.633069+00', 'edited', 'pending_approval', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 3, 'da4fea60-02bd-4eb3-9340-67ca64e68c7e', '01a29775-09ae-72e7-9f9a-dd7b3a24de67', '2026-12-21 07:15:59.633069+00', 'approved', 'approved', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 4, '65a1ee99-bc8f-4dba-8a7d-8a80bb919c24', '01a29775-09ae-72e7-9f9a-dd7b3a24de67', '2026-12-21 07:15:59.754364+00', 'executed', 'executed', '{"id": "01a29775-0863-7691-a331-166754ee1472", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 5, '791e4811-3ba7-4ad7-95a7-147ad415b30d', '01a29775-0ac1-7219-9a4e-ca94473577ce', '2026-12-21 07:15:59.810682+00', 'pending_approval', 'pending_approval', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 6, 'fda50b47-3bfb-406d-8b37-df07ea8e0ddd', '01a29775-0ac1-7219-9a4e-ca94473577ce', '2026-12-21 07:15:59.863712+00', 'approved', 'approved', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 7, 'c1f5afdd-baec-459f-bfd9-905e0864aec0', '01a29775-0ac1-7219-9a4e-ca94473577ce', '2026-12-21 07:15:59.965483+00', 'failed', 'failed', '{"id": "01a29775-0863-7691-a331-166754ee1472", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 8, '1dd884dd-306d-45ca-a131-fd0633baf236', '01a29775-0ac1-7219-9a4e-ca94473577ce', '2026-12-21 07:16:00.008942+00', 'reconciled', 'failed', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 9, '8caabba3-448c-4081-a040-de59383ae3a8', '01a29775-0bbe-7264-beaf-356c9e034696', '2026-12-21 07:16:00.06359+00', 'pending_approval', 'pending_approval', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 10, 'f0976d56-fcea-4e9a-95bd-ee870dc5829f', '01a29775-0bbe-7264-beaf-356c9e034696', '2026-12-21 07:16:00.119523+00', 'rejected', 'rejected', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 11, '20c28df1-f049-43b8-9dff-b86f17236f62', '01a29775-0c2c-716d-9633-d3284bf558a7', '2026-12-21 07:16:00.173651+00', 'pending_approval', 'pending_approval', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 12, '6ebe3f5b-0bb6-4b3a-86ce-3fa81d8a8c72', '01a29775-0c2c-716d-9633-d3284bf558a7', '2026-12-21 07:16:00.227987+00', 'cancelled', 'cancelled', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 13, '3a4928be-9534-4cb0-a3cc-04f548e69315', '01a29775-0c89-74c3-bd90-98e1dfad78a8', '2026-12-21 07:16:00.266452+00', 'pending_approval', 'pending_approval', '{"id": "01a29775-082f-74dd-9945-983bbe19fcb5", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-21 07:15:58.320101+00', true, '\xb01d5a6832c49b027dcd18f05ab3854862d9e01cb2574a0484ffdce1d526981b55977ea51c9ced256305ec1559f780d1', 117263305);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-21 07:15:58.320101+00', true, '\xdad9d5927a64cbf21adeeacb28833101ab3e790e9401c1fa8d464ebdf4158478c1dcdf7b7f90292f78ab25158e849b0c', 89548803);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-21 07:15:58.320101+00', true, '\x610bea4f72effc12fef973df778b138241de18fa3cf219a40b64ed6964ab1a7c9be79cddc30cb76a44c8b34fb86c5053', 5160885);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-21 07:15:58.320101+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 23995293);
INSERT INTO public.holdgate_migrations VALUES (7, 'audit', '2026-12-21 07:15:58.320101+00', true, '\xf0d0c3cfd18651c31ab7a7e6eab3b9ad15e8b4db6c2b4d2a06c0ac4ca1c8daac6d166879093a5f897e9df7b08c06349a', 32618154);
INSERT INTO public.holdgate_migrations VALUES (8, 'mcp', '2026-12-21 07:15:58.320101+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 1133177);
INSERT INTO public.holdgate_migrations VALUES (9, 'retention', '2026-12-21 07:15:58.320101+00', true, '\xabb09bbfdd75736952cafef721e0d480b230ebd20fbf5cac17e5809ec06b960be54b9ae5db0f065937a3dae1d4bd22d3', 3549055);
INSERT INTO public.installation VALUES (true, '\x01bdc9ebac3d9cc82d6f1bd86ba58d79bc6713544064cf41ee63ee06cc6ae8b84a4b8ae278f03058a1');
INSERT INTO public.operators VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-068f-7158-9fc6-93df22f2190f', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$zqKRaGFkZaRu+Lt1Ai73rA$ddUO5P2dMvkM/PvvvVyrF5CKrsAyz7krbW0Lb0ROC74', '2026-12-21 07:15:58.732261+00');
INSERT INTO public.policy_versions VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a29775-068f-7158-9fc6-93df22f2190f", "name": "owner@example.com", "type": "operator"}', '2026-12-21 07:15:59.45256+00');
INSERT INTO public.pulse VALUES (true, '2026-12-21 07:16:00.949029+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-07f9-74d7-ac27-860d910a6a1d', '01a29775-068f-7158-9fc6-93df22f2190f', '\xaeb633f8554766447e68d9f22ca42afded85fc62f35a0c2b8814763c2c5937f0', '2026-12-21 19:15:59.098789+00');
INSERT INTO public.tenants VALUES ('01a29775-067f-7020-ae0a-fae415a05862', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x01358cdb8cdf504aed469fedd2a0183f23f0f9380bcc4996cd9128a1580425bcbd982eb1451164ad5f7a822e7eb20bdc47b4083db566dd248485e1606d6d8c22f826ac4774b79356b0', 'bdb61ef3-11ec-4dfc-88c2-df2687afcf0f', '2026-12-21 07:15:58.732261+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-21 07:20:59.00102+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-21 07:20:59.002949+00');
INSERT INTO public.webhooks VALUES ('01a29775-067f-7020-ae0a-fae415a05862', '01a29775-091a-76fb-bc5c-a1a5705f853d', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01b590a1a146e0b16ba5310e45fd3ee0b04b783cf724b408bc2c19bed61c6a8cb5026eab8b4cb6196fa6ad814f0d40751bc7b5e5166b961185cda8a7aa84b384', '\x017d92efd9065f177378104445b9468f70905d61ecd623967d92c7ab7f1a0013f9842bfcc63c5b2466cdcedf7c09fdac8812b86452a5248cf08ffca509bb3dc84c3b9c7996aa96cb0ada2b85001279b298739c1123c1797ed98fda', NULL, NULL, NULL, '2026-12-21 07:15:59.402584+00', 0, 0, NULL, NULL, NULL);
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
CREATE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON public.actions FOR EACH ROW EXECUTE FUNCTION public.note_change('action', '{backend,http_method,http_path,show,editable,accepted_etag}', '{description,input_schema,upstream_tool}');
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
