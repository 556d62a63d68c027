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
	version bigint,
	from_status text,
	to_status text,
	ruling jsonb,
	reconciles boolean,
	run_after interval,
	quorums jsonb,
	body bytea,
	summary text,
	may_have_run boolean,
	http_status integer,
	failure_reason text,
	outcome bytea,
	result_incomplete boolean,
	claim_id uuid,
	lease interval,
	idempotent boolean
);
CREATE TYPE public.key_use AS (
	tenant_id uuid,
	id uuid,
	held bigint
);
CREATE DOMAIN public.kind_of_key AS text
	CONSTRAINT kind_of_key_check CHECK ((VALUE = ANY (ARRAY['agent'::text, 'secret'::text, 'worker'::text])));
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
	denial jsonb
);
CREATE TYPE public.new_event AS (
	tenant_id uuid,
	id uuid,
	approval_id uuid,
	type text,
	status text,
	actor jsonb,
	reason text,
	particulars jsonb,
	change bigint
);
CREATE FUNCTION public.acting_as(actor jsonb) RETURNS text
    LANGUAGE sql
    AS $$
    SELECT set_config('holdgate.actor', actor::text, true)
$$;
CREATE FUNCTION public.append_events(batch public.new_event[], watched uuid[], moment timestamp with time zone, OUT sequences bigint[], OUT previous uuid[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
DECLARE
    event new_event;
    tenants uuid[];
    tenant uuid;
    added integer;
    latest bigint;
BEGIN
    FOREACH event IN ARRAY batch LOOP
        tenants := tenants || event.tenant_id;
    END LOOP;
    sequences := '{}';
    previous := array_fill(NULL::uuid, ARRAY[cardinality(watched)]);
    WHILE cardinality(sequences) < cardinality(tenants) LOOP
        tenant := tenants[cardinality(sequences) + 1];
        added := cardinality(array_positions(tenants, tenant));
        UPDATE event_counters SET last_sequence = last_sequence + added
        WHERE tenant_id = tenant RETURNING last_sequence - added INTO STRICT latest;
        FOR nth IN 1 .. added LOOP
            sequences := sequences || latest + nth;
        END LOOP;
        IF tenant = ANY (watched) THEN
            previous[array_position(watched, tenant)] :=
                (SELECT id FROM events WHERE tenant_id = tenant AND sequence = latest);
        END IF;
    END LOOP;
    INSERT INTO events (tenant_id, sequence, id, approval_id, created_at, type, status, actor, reason, particulars)
    SELECT tenant_id, sequences[ordinality], id, approval_id, moment, type, status, actor, reason, particulars
    FROM unnest(batch) WITH ORDINALITY;
END $$;
CREATE FUNCTION public.apply_changes(changes public.approval_change[], locked tid[], moment timestamp with time zone, OUT applied bigint[], OUT freed uuid[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
BEGIN
    WITH changed AS (
        UPDATE approvals a SET
            version = a.version + 1,
            status = c.to_status,
            rulings = CASE WHEN c.ruling IS NULL THEN a.rulings
                           ELSE a.rulings || ruling(c.ruling, moment) END,
            reconciled = a.reconciled OR c.reconciles,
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
          AND (a.status <> 'pending_approval' OR (a.expires_at <= moment) = (c.to_status = 'expired'))
        RETURNING c.ordinality, a.key_id, c.from_status = 'pending_approval' AND c.to_status <> c.from_status AS frees
    )
    SELECT coalesce(array_agg(ordinality), '{}'), array_agg(key_id) FILTER (WHERE frees)
    INTO applied, freed FROM changed;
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
CREATE FUNCTION public.status_has_its_columns(status text, expires_at timestamp with time zone, finished_at timestamp with time zone, run_at timestamp with time zone, give_up_at timestamp with time zone, lease_until timestamp with time zone, body bytea, may_have_run boolean, failure_reason text) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$
BEGIN
    IF status = 'pending_approval' THEN
        RETURN expires_at IS NOT NULL AND finished_at IS NULL AND body IS NOT NULL
            AND run_at IS NULL AND lease_until IS NULL;
    ELSIF status = 'approved' THEN
        RETURN (run_at IS NULL) <> (lease_until IS NULL) AND give_up_at IS NOT NULL
            AND finished_at IS NULL AND body IS NOT NULL;
    END IF;
    RETURN finished_at IS NOT NULL AND lease_until IS NULL AND (
        status = 'executed' OR status = 'failed' AND failure_reason IS NOT NULL
        OR status IN ('rejected', 'expired', 'cancelled') AND NOT may_have_run);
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
    CONSTRAINT status_has_its_columns CHECK (public.status_has_its_columns(status, expires_at, finished_at, run_at, give_up_at, lease_until, body, may_have_run, failure_reason))
);
ALTER TABLE ONLY public.approvals ALTER COLUMN submitted_by SET STATISTICS 0;
ALTER TABLE ONLY public.approvals ALTER COLUMN labels SET STATISTICS 0;
ALTER TABLE ONLY public.approvals ALTER COLUMN rulings SET STATISTICS 0;
ALTER TABLE ONLY public.approvals ALTER COLUMN summary SET STATISTICS 0;
ALTER TABLE ONLY public.approvals ALTER COLUMN outcome SET STATISTICS 0;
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
CREATE FUNCTION public.insert_news(news public.new_approval[], most_pending bigint[], joining uuid[], key_ids uuid[], pending_before bigint[], moment timestamp with time zone) RETURNS uuid[]
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.lock_claim(claim uuid) RETURNS void
    LANGUAGE sql
    AS $$
    SELECT pg_advisory_xact_lock(uuid_hash_extended(claim, 0))
$$;
CREATE FUNCTION public.may_become(was text, will_be text) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$
BEGIN
    RETURN will_be = was
        OR was = 'pending_approval' AND will_be IN ('approved', 'rejected', 'expired', 'cancelled')
        OR was = 'approved' AND will_be IN ('executed', 'failed', 'cancelled');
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
CREATE FUNCTION public.revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text, most integer) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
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
    IF changes IS NOT NULL THEN
        PERFORM write_approvals(ARRAY[(tenant, key, 0)::key_use], '{}', '{}', '{}', changes, new_events, '{}');
    END IF;
    RETURN coalesce(cardinality(changes) = most, false);
END $$;
CREATE FUNCTION public.ruling(word jsonb, moment timestamp with time zone) RETURNS jsonb
    LANGUAGE sql STABLE
    AS $$
    SELECT jsonb_build_array(word || jsonb_build_object('at', moment))
$$;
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
CREATE FUNCTION public.touch_settings() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
BEGIN
    UPDATE tenants SET settings_version = gen_random_uuid()
    WHERE id = coalesce(NEW.tenant_id, OLD.tenant_id);
    RETURN NULL;
END $$;
CREATE FUNCTION public.with_pending_twins(news public.new_approval[], joining uuid[], moment timestamp with time zone) RETURNS uuid[]
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.with_taken_keys(news public.new_approval[], ignored uuid[]) RETURNS uuid[]
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.write_approvals(keys public.key_use[], news public.new_approval[], most_pending bigint[], joining uuid[], changes public.approval_change[], new_events public.new_event[], watched uuid[], OUT stored uuid[], OUT applied bigint[], OUT moment timestamp with time zone, OUT sequences bigint[], OUT previous uuid[]) RETURNS record
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_hashjoin TO 'off'
    SET enable_mergejoin TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
    key key_use;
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
    FOREACH key IN ARRAY keys LOOP
        UPDATE api_keys SET pending_count = pending_count + key.held
        WHERE tenant_id = key.tenant_id AND id = key.id
        RETURNING CASE WHEN revoked_at IS NULL THEN pending_count - key.held END INTO pending;
        key_ids := key_ids || key.id;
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
    type public.kind_of_key NOT NULL,
    name text NOT NULL,
    scopes text[] NOT NULL,
    submit_only boolean NOT NULL,
    token_hash bytea NOT NULL,
    token_suffix text NOT NULL,
    created_by jsonb NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    revoked_at timestamp with time zone,
    pending_count bigint DEFAULT 0 NOT NULL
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
    first bigint NOT NULL,
    last bigint NOT NULL,
    signed_at timestamp with time zone,
    lines text NOT NULL
);
ALTER TABLE ONLY public.audit_records ALTER COLUMN lines SET STATISTICS 0;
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
ALTER TABLE ONLY public.events ALTER COLUMN actor SET STATISTICS 0;
ALTER TABLE ONLY public.events ALTER COLUMN particulars SET STATISTICS 0;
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
INSERT INTO public.actions VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-273c-74f8-aefb-5b28576b3f70', 'secret', 'first secret key', '{}', false, '\x8f7a37d8d1948ef524c08f5cc8e67af02c9b7cc664574075a3ab3196c5210edf', 'JqlM', '{"type": "system"}', '2026-12-21 18:03:49.937333+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-28ec-71aa-bd15-10b3b1352ae1', 'worker', '', '{jobs}', false, '\x01e20e0646a46b853b669da285f87de919628ca5d6caf66d2ef2db6142c81537', 'Ihhw', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '2026-12-21 18:03:50.381043+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 'agent', 'bot', '{}', false, '\x1fd7a286028966034c396590f6ba79a0661951fa81e874e0c054a955b78dbbb8', 'Sbef', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '2026-12-21 18:03:50.325769+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-29fb-76ef-b7b4-ab970c7ee749', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 4, '2026-12-21 18:03:50.67546+00', '2026-12-21 18:18:50.67546+00', '2026-12-21 18:03:50.85218+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, '46ef1ff5-cd96-4ddc-4b11-0e8f45cfc8d9', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T18:03:50.750974+00:00", "kind": "approve", "actor": {"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x01dbf02a989d0ae190284b6a7b20e98fadc46c48d846683d28d823cb29d46b6908915017169f0919b8e2037aad96c3411ab3de84f3d7af2caf62', '\x01f7d3443a3d6c6eea7400d8556b4a8719dfb854d537b5aa4c63bdde4bf731d153b61467034cec15e6add30f55fc13576575');
INSERT INTO public.approvals VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2aef-70e6-8f90-07e669ea319c', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 5, '2026-12-21 18:03:50.897248+00', '2026-12-21 18:18:50.897248+00', '2026-12-21 18:03:51.028482+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, 'f3d4e047-9c77-be1b-903d-657ebbadc2ae', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T18:03:50.941787+00:00", "kind": "approve", "actor": {"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-21T18:03:51.064001+00:00", "kind": "ran", "actor": {"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x0121d0ccd665c82846dc7b29152b7218b801a2b400fec83220dc2ceb0aeb83489b598b5678911118888b5af2eb4887b477c201c1103c99e1', '\x011d8795fe7c3ec970d6f22cebb26a9979639f836b7a75f9deeaa2945fbcfb466035aca38b39bfe5be69136dcbb0c476842a');
INSERT INTO public.approvals VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2bc9-759b-bab2-f166d0af0cf6', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 2, '2026-12-21 18:03:51.114968+00', '2026-12-21 18:18:51.114968+00', '2026-12-21 18:03:51.184994+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'c9837ea5-4067-0d86-d01e-740a863b4317', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T18:03:51.184994+00:00", "kind": "reject", "actor": {"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x011f4d743a9d83b2f2bfb073fcda9d2b43911e18909972538ead1cb00b54f378178e4b57714a74094920e3df7b7e8e5a76b0f671efd5bbcf', NULL);
INSERT INTO public.approvals VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2c3f-77de-91d7-9617d48bb848', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 2, '2026-12-21 18:03:51.233107+00', '2026-12-21 18:18:51.233107+00', '2026-12-21 18:03:51.275128+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '538d5937-674c-6756-68e0-553f7ddb6f68', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T18:03:51.275128+00:00", "kind": "cancel", "actor": {"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x018a4d29cefd846d8bfce5429cb151681a50938b59518e4faa856d6579d4a1edc208ec7343e842d8f6fbb2a95fc8e79b640dfd1f33b8871f', NULL);
INSERT INTO public.approvals VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2c90-775c-8865-2bade94ea431', '01a299c6-28b4-7171-9d1e-ab3c288577cf', 1, '2026-12-21 18:03:51.314143+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'bee9e13f-08a4-e278-f8e3-b61c82ae1838', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x0159f636db0d2adbe0c46bf4c6eec1712283ee835552bd764e18d319bd4c03390671ef4ae72b68788377f22b8eac52b9fc18a1f5636edf9d', NULL);
INSERT INTO public.audit_heads VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '\x015fd1e17df17e670d48685bc86ea6be6ace57e299074c0da26393236e79838b1a3fe0510cbdc48ce373f700d4d5c8e42db76d4f3a1124e25f961ff61b3af58b4f78d7da68559d07be54bd4d9c9d55a24841880a230f2e77e125cb62349cb27177eb2c97d512607a79', 1, 24, 'f307e1505ddc25923b3c5faa33b8101ae44e9ca27133d5fb8750ceb313f25440', '2026-12-21 18:03:52.188655+00', 'ypUgXMV/OLL0A34VWfYVYhC37hSejtwyp12r4767/eoPhUHH52eA0TnOj3SA/BwrbwTIh5IhscWVczZsl2BuDQ==', 13);
INSERT INTO public.audit_records VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 1, 2, '2026-12-21 18:03:50.147052+00', '{"position":1,"timestamp":"2026-12-21T18:03:49.946541Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a299c6-2734-7352-8c40-ab778fb57d39","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":"","hash":"b86519590cf24b1709ec725d7bcb5fbf72e17d55cc34c48e2591e475a53c12ae"}
{"position":2,"timestamp":"2026-12-21T18:03:49.951565Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a299c6-273c-74f8-aefb-5b28576b3f70","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"b86519590cf24b1709ec725d7bcb5fbf72e17d55cc34c48e2591e475a53c12ae","hash":"2a85eec547f0f87c8d54359c7414a68f8937992488ce7b5940d9b7133114be61","checkpoint":{"signedAt":"2026-12-21T18:03:50.147052Z","signature":"Km4D+FeK8knWY7ZeWRL8UFpuOD+Gs4CbFwVyXqkIewOWD/haMKlXMxZHVDPvPQfGtA1ZCihbjAs+mOHlANYODA=="}}');
INSERT INTO public.audit_records VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 3, 19, '2026-12-21 18:03:51.164816+00', '{"position":3,"timestamp":"2026-12-21T18:03:50.275361Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-2734-7352-8c40-ab778fb57d39","details":{"address":"127.0.0.1"},"previous":"2a85eec547f0f87c8d54359c7414a68f8937992488ce7b5940d9b7133114be61","hash":"c3ae3e873610a63ae89cc6025ab4a5992365f128fe9745a31eb05d1009640948"}
{"position":4,"timestamp":"2026-12-21T18:03:50.329766Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-28b4-7171-9d1e-ab3c288577cf","details":{"values":{"expires_at":"2026-12-28T18:03:50.325769+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"c3ae3e873610a63ae89cc6025ab4a5992365f128fe9745a31eb05d1009640948","hash":"de481675cb13717d5802728d9aacdaa9b5a4f9eb5955fee93c16fcda40eccfde"}
{"position":5,"timestamp":"2026-12-21T18:03:50.381942Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-28ec-71aa-bd15-10b3b1352ae1","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"de481675cb13717d5802728d9aacdaa9b5a4f9eb5955fee93c16fcda40eccfde","hash":"b3d1139e9286fdcda0ca72d7d8cc7ff718ce0926c530466925b8cdfc37b99859"}
{"position":6,"timestamp":"2026-12-21T18:03:50.451937Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"b3d1139e9286fdcda0ca72d7d8cc7ff718ce0926c530466925b8cdfc37b99859","hash":"18c542cd337ed58ffa03cd934d41097510f02d9f5d5bf87deef89cd5e6912660"}
{"position":7,"timestamp":"2026-12-21T18:03:50.492214Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"18c542cd337ed58ffa03cd934d41097510f02d9f5d5bf87deef89cd5e6912660","hash":"c73dea522333e2dace81b795e630db8096d296af329b8ef4b8125ab1dbb46649"}
{"position":8,"timestamp":"2026-12-21T18:03:50.532301Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"c73dea522333e2dace81b795e630db8096d296af329b8ef4b8125ab1dbb46649","hash":"3a6a30cb7faa7558c7a0cf6c614fc76b571fed5ef4691156fdba9b2ec3fd618f"}
{"position":9,"timestamp":"2026-12-21T18:03:50.580112Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-29ad-7331-9e1c-a5b856597c7c","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"3a6a30cb7faa7558c7a0cf6c614fc76b571fed5ef4691156fdba9b2ec3fd618f","hash":"fec443c7944e4f8ccc1ad4a2416f4db90859e39f6b1b00768bf6f0f40ab887b8"}
{"position":10,"timestamp":"2026-12-21T18:03:50.615007Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"fec443c7944e4f8ccc1ad4a2416f4db90859e39f6b1b00768bf6f0f40ab887b8","hash":"ff2755d9fff8d58b2cb125a2fcaffcf654e0de5ddcba93efffe0eeb95ddc9b41"}
{"position":11,"timestamp":"2026-12-21T18:03:50.675460Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-29fb-76ef-b7b4-ab970c7ee749","event":{"id":"d92e605f-d874-422f-93ea-062929d373fb","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"e21c700b581b11c02c014f4ce6d2bd0350b145150d20b93b034ba06efe3c2086"},"previous":"ff2755d9fff8d58b2cb125a2fcaffcf654e0de5ddcba93efffe0eeb95ddc9b41","hash":"f19c049d26869ff4bcbec2894a7baa92338b340c7972a35abf8d366423c5caab"}
{"position":12,"timestamp":"2026-12-21T18:03:50.750974Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-29fb-76ef-b7b4-ab970c7ee749","event":{"id":"f9e6c5f2-3dc7-4a4a-ad6d-c798437a3046","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"81713d87beb460bf598dca5c870e374e3b30f9847218840c43449db53fb03ad7"},"previous":"f19c049d26869ff4bcbec2894a7baa92338b340c7972a35abf8d366423c5caab","hash":"8a7287793ff09efcc8406ab5fc0370e29fa251b705a13aff1e91044b2d970ade"}
{"position":13,"timestamp":"2026-12-21T18:03:50.750974Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-29fb-76ef-b7b4-ab970c7ee749","event":{"id":"ee7cd4b0-dc98-4b7d-8ded-7aec2eae9743","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"81713d87beb460bf598dca5c870e374e3b30f9847218840c43449db53fb03ad7"},"previous":"8a7287793ff09efcc8406ab5fc0370e29fa251b705a13aff1e91044b2d970ade","hash":"ade87aee8b29906a0402a2cf65ea8978b8fd185b81c3c261b8cc894a1cd1f223"}
{"position":14,"timestamp":"2026-12-21T18:03:50.852180Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a299c6-28ec-71aa-bd15-10b3b1352ae1"},"subject":"01a299c6-29fb-76ef-b7b4-ab970c7ee749","event":{"id":"d4b4857d-a61d-4018-9d82-c6dad705fc81","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"bodyCommitment":"81713d87beb460bf598dca5c870e374e3b30f9847218840c43449db53fb03ad7"},"previous":"ade87aee8b29906a0402a2cf65ea8978b8fd185b81c3c261b8cc894a1cd1f223","hash":"bd6c3279ca23e3d445bae5a315dea4c3c17e5e4b60492a03ee146862f7be5f1d"}
{"position":15,"timestamp":"2026-12-21T18:03:50.897248Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-2aef-70e6-8f90-07e669ea319c","event":{"id":"dd0d816d-c5b9-45d6-9dce-8121a0c132e2","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"cd4f847b8878a3cf480fe006cf69087c6f4a9ea17dd59b8e4e9bd2bd96586759"},"previous":"bd6c3279ca23e3d445bae5a315dea4c3c17e5e4b60492a03ee146862f7be5f1d","hash":"8ef00740bb894e5c235a3c9c6ca5337cec5a85849a4169a09616424c0a90e22d"}
{"position":16,"timestamp":"2026-12-21T18:03:50.941787Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-2aef-70e6-8f90-07e669ea319c","event":{"id":"c16954ce-ba79-4ba8-a617-477d72838481","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"cd4f847b8878a3cf480fe006cf69087c6f4a9ea17dd59b8e4e9bd2bd96586759"},"previous":"8ef00740bb894e5c235a3c9c6ca5337cec5a85849a4169a09616424c0a90e22d","hash":"42642d8a55b9eca754324f9144e3f161496fc51f838aa9ed0d367ba0e764d6ec"}
{"position":17,"timestamp":"2026-12-21T18:03:51.028482Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a299c6-28ec-71aa-bd15-10b3b1352ae1"},"subject":"01a299c6-2aef-70e6-8f90-07e669ea319c","event":{"id":"e87a3d5a-593f-4e35-a22f-85e97475f683","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"bodyCommitment":"cd4f847b8878a3cf480fe006cf69087c6f4a9ea17dd59b8e4e9bd2bd96586759"},"previous":"42642d8a55b9eca754324f9144e3f161496fc51f838aa9ed0d367ba0e764d6ec","hash":"e163d8215e8e88df1b280b39ccb7ffdd64e2ba7a1778d1452aaa5ae9eaa66afa"}
{"position":18,"timestamp":"2026-12-21T18:03:51.064001Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-2aef-70e6-8f90-07e669ea319c","event":{"id":"601a5b77-7e0a-4a16-8ea7-e9011b963162","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"bodyCommitment":"cd4f847b8878a3cf480fe006cf69087c6f4a9ea17dd59b8e4e9bd2bd96586759"},"previous":"e163d8215e8e88df1b280b39ccb7ffdd64e2ba7a1778d1452aaa5ae9eaa66afa","hash":"d5030ff9be13ab23bbaf008de4b9b3434bdfd73df1ba5df7d036c1040c18c15c"}
{"position":19,"timestamp":"2026-12-21T18:03:51.114968Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-2bc9-759b-bab2-f166d0af0cf6","event":{"id":"a423d6a6-dfcc-4ac1-9de1-166741a889b3","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"da721d7e7e6664f823fbf278a40e93d4e64838b5be7cf98d43a42dd278dd1320"},"previous":"d5030ff9be13ab23bbaf008de4b9b3434bdfd73df1ba5df7d036c1040c18c15c","hash":"b744456abd2092e03e7236da4cd5ee13e93630d865ac97517ff325662224afed","checkpoint":{"signedAt":"2026-12-21T18:03:51.164816Z","signature":"xw0DkvUnvCcPcgaY8A1NJBoLb+lcMWopuuWCF8NFZfVweur1Rbieki/Pi7tkCCC1+juT01wbvToBS5rQK2KWBw=="}}');
INSERT INTO public.audit_records VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 20, 24, '2026-12-21 18:03:52.188655+00', '{"position":20,"timestamp":"2026-12-21T18:03:51.184994Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a299c6-2734-7352-8c40-ab778fb57d39","name":"owner@example.com"},"subject":"01a299c6-2bc9-759b-bab2-f166d0af0cf6","event":{"id":"ad8e0004-a1c2-4e3b-8dc7-70c4f9b0a736","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"bodyCommitment":"da721d7e7e6664f823fbf278a40e93d4e64838b5be7cf98d43a42dd278dd1320"},"previous":"b744456abd2092e03e7236da4cd5ee13e93630d865ac97517ff325662224afed","hash":"4c24eeb242b9bdd4a4bc331b5d719c3fabd07ce6057eea28981efeaf3ee9d694"}
{"position":21,"timestamp":"2026-12-21T18:03:51.233107Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-2c3f-77de-91d7-9617d48bb848","event":{"id":"2e62eaa0-4a30-48eb-9e4a-823ff57b4c4f","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"7c0d0e9207443ef644045f6bd28e5e9b05425285fbd66086e6d1bb09049c5957"},"previous":"4c24eeb242b9bdd4a4bc331b5d719c3fabd07ce6057eea28981efeaf3ee9d694","hash":"b42495811b9a62048440eb507c53daedadac8501b99a8ad55cff868e1ad27c50"}
{"position":22,"timestamp":"2026-12-21T18:03:51.275128Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-2c3f-77de-91d7-9617d48bb848","event":{"id":"ed0a38c6-a6f5-4c47-b645-8fb4af44dd3c","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"bodyCommitment":"7c0d0e9207443ef644045f6bd28e5e9b05425285fbd66086e6d1bb09049c5957"},"previous":"b42495811b9a62048440eb507c53daedadac8501b99a8ad55cff868e1ad27c50","hash":"b3f1ef3968dd19c90aa73b69d75eb374e4a720d167a3899df6c8eae629f27849"}
{"position":23,"timestamp":"2026-12-21T18:03:51.314143Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a299c6-28b4-7171-9d1e-ab3c288577cf","name":"bot"},"subject":"01a299c6-2c90-775c-8865-2bade94ea431","event":{"id":"80f58fee-5112-4f93-864e-f80137341448","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"e5edf2f27dca0d0a5e1701e5c720a8144c1d4b0d35391d142168932bf9b064a5"},"previous":"b3f1ef3968dd19c90aa73b69d75eb374e4a720d167a3899df6c8eae629f27849","hash":"6b9ff6d44237ce069e0bbb9999c22920ea72c7ab42c9a9221fd64468022f8815"}
{"position":24,"timestamp":"2026-12-21T18:03:51.441213Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a299c6-28b4-7171-9d1e-ab3c288577cf","details":{"before":{"expires_at":"2026-12-28T18:03:50.325769+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"6b9ff6d44237ce069e0bbb9999c22920ea72c7ab42c9a9221fd64468022f8815","hash":"f307e1505ddc25923b3c5faa33b8101ae44e9ca27133d5fb8750ceb313f25440","checkpoint":{"signedAt":"2026-12-21T18:03:52.188655Z","signature":"nmafbD5/F9RTdnZNOSNu6BhkujETyj5NzxiiOJOanzip9vP8QEBwt6ZswBBNdCWL3+hInJFJeVEk9Q3IQs8WBQ=="}}');
INSERT INTO public.backends VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 'jobs', 'worker', false, 30000, '', '\x0177d68888dbb8e8c53b78bd83f2c33b0b2c0add469bee4094aa1c030b5f968392cdb0f840177d8dee2f59', '\x01d1867353d0566114d317ba02f3e61cb0ffbd90b8c0a4db52a11970f10389cd4147ff8fc75f366eda5370e88e267fce695725687a285a8e63ed76586adf0966bfb092ed5d6cae28f96d1fa6ec1344e822a2d3059b0acb1d1740e9');
INSERT INTO public.backends VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x01ed4edd75aa59ad5ae9237276a40a340dc03a2cbaf7f54060473ccc01b6aa293899a30054cfa995714ea339b4e99d59454a8e78a2b81216', '\x010d1cde9a0c0a0c79a6be82c52e4fd9036f54e9fb47369d6a1ba83a878cfbbe2ced7e4c6e82f5b0bbdf9fbab639a927e3bb8ef4babda0b8c28937de39faf8fb97b7c4139e4f74ffd704a923f8f3f2e4c988f8034d1fdc9e6e58e3');
INSERT INTO public.event_counters VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 1, 'd92e605f-d874-422f-93ea-062929d373fb', '01a299c6-29fb-76ef-b7b4-ab970c7ee749', '2026-12-21 18:03:50.67546+00', 'pending_approval', 'pending_approval', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 2, 'f9e6c5f2-3dc7-4a4a-ad6d-c798437a3046', '01a299c6-29fb-76ef-b7b4-ab970c7ee749', '2026-12-21 18:03:50.750974+00', 'edited', 'pending_approval', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 3, 'ee7cd4b0-dc98-4b7d-8ded-7aec2eae9743', '01a299c6-29fb-76ef-b7b4-ab970c7ee749', '2026-12-21 18:03:50.750974+00', 'approved', 'approved', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 4, 'd4b4857d-a61d-4018-9d82-c6dad705fc81', '01a299c6-29fb-76ef-b7b4-ab970c7ee749', '2026-12-21 18:03:50.85218+00', 'executed', 'executed', '{"id": "01a299c6-28ec-71aa-bd15-10b3b1352ae1", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 5, 'dd0d816d-c5b9-45d6-9dce-8121a0c132e2', '01a299c6-2aef-70e6-8f90-07e669ea319c', '2026-12-21 18:03:50.897248+00', 'pending_approval', 'pending_approval', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 6, 'c16954ce-ba79-4ba8-a617-477d72838481', '01a299c6-2aef-70e6-8f90-07e669ea319c', '2026-12-21 18:03:50.941787+00', 'approved', 'approved', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 7, 'e87a3d5a-593f-4e35-a22f-85e97475f683', '01a299c6-2aef-70e6-8f90-07e669ea319c', '2026-12-21 18:03:51.028482+00', 'failed', 'failed', '{"id": "01a299c6-28ec-71aa-bd15-10b3b1352ae1", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 8, '601a5b77-7e0a-4a16-8ea7-e9011b963162', '01a299c6-2aef-70e6-8f90-07e669ea319c', '2026-12-21 18:03:51.064001+00', 'reconciled', 'failed', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 9, 'a423d6a6-dfcc-4ac1-9de1-166741a889b3', '01a299c6-2bc9-759b-bab2-f166d0af0cf6', '2026-12-21 18:03:51.114968+00', 'pending_approval', 'pending_approval', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 10, 'ad8e0004-a1c2-4e3b-8dc7-70c4f9b0a736', '01a299c6-2bc9-759b-bab2-f166d0af0cf6', '2026-12-21 18:03:51.184994+00', 'rejected', 'rejected', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 11, '2e62eaa0-4a30-48eb-9e4a-823ff57b4c4f', '01a299c6-2c3f-77de-91d7-9617d48bb848', '2026-12-21 18:03:51.233107+00', 'pending_approval', 'pending_approval', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 12, 'ed0a38c6-a6f5-4c47-b645-8fb4af44dd3c', '01a299c6-2c3f-77de-91d7-9617d48bb848', '2026-12-21 18:03:51.275128+00', 'cancelled', 'cancelled', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 13, '80f58fee-5112-4f93-864e-f80137341448', '01a299c6-2c90-775c-8865-2bade94ea431', '2026-12-21 18:03:51.314143+00', 'pending_approval', 'pending_approval', '{"id": "01a299c6-28b4-7171-9d1e-ab3c288577cf", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-21 18:03:49.665467+00', true, '\x203d38e461b72f35ad7f104ffc5044bec4d1f7846ff0dbeefb019741063547d6260c7466aa4f76e760b78e48de405b36', 44742957);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-21 18:03:49.665467+00', true, '\x5688f1d5d98c7f29f17c3e4feefcfd3a60be2212bbc103703e3445e90bb7e5c7b75abd6355f01dc56792b662dbee8b84', 36068481);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-21 18:03:49.665467+00', true, '\x61a481544a48780df90c827db2048949c4218f78403f80f5311dfac6c2408a86130720fe830f09a7242e525cb6e5a56b', 7128146);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-21 18:03:49.665467+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 20995300);
INSERT INTO public.holdgate_migrations VALUES (5, 'audit', '2026-12-21 18:03:49.665467+00', true, '\x45833af320dce5caa6170d5ff06afabcebaee15b9d2a88a14e6125cf15a64ad0edf8421cd0289db39f4ac7c38b5b4e4f', 11718634);
INSERT INTO public.holdgate_migrations VALUES (6, 'mcp', '2026-12-21 18:03:49.665467+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 1689672);
INSERT INTO public.holdgate_migrations VALUES (7, 'retention', '2026-12-21 18:03:49.665467+00', true, '\xabb09bbfdd75736952cafef721e0d480b230ebd20fbf5cac17e5809ec06b960be54b9ae5db0f065937a3dae1d4bd22d3', 1759856);
INSERT INTO public.installation VALUES (true, '\x01b396d71e5cc867f498ffea5253a1b5d11bfa66bdef6731069c29fd81140d44b198b1923c536b259c');
INSERT INTO public.operators VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2734-7352-8c40-ab778fb57d39', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$NRo64ForAwk8t0Tjz8lXzQ$autuBOBkymmvlnNxiwUttQEoCGsBQHjoPp7oBlFCm+s', '2026-12-21 18:03:49.937333+00');
INSERT INTO public.policy_versions VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a299c6-2734-7352-8c40-ab778fb57d39", "name": "owner@example.com", "type": "operator"}', '2026-12-21 18:03:50.612796+00');
INSERT INTO public.pulse VALUES (true, '2026-12-21 18:03:52.159644+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-2881-74f4-9ac0-c8f046c73a7e', '01a299c6-2734-7352-8c40-ab778fb57d39', '\x7327a246d0776b38f22b62bb7152e87020cd76d988a73b9cf4a01982bf2699ca', '2026-12-22 06:03:50.274176+00');
INSERT INTO public.tenants VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x018d585ed26443304cc08572abf16130da34bfab87dae6dae7d9955bad6f9588032df0465ff74ab54fc0051e394162c6a272cc4cb87c578f3813608455a31f897ab1281040d6e16bb8', 'bc5c8fa0-268e-4d0c-94da-248d7e4b1309', '2026-12-21 18:03:49.937333+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-21 18:08:50.183419+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-21 18:08:50.185496+00');
INSERT INTO public.webhooks VALUES ('01a299c6-2729-73ec-bff9-d3fb1ae7876b', '01a299c6-29ad-7331-9e1c-a5b856597c7c', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01ed7b2f71d9dd4a0cc1aaab456fcb569bfb62310eff889163fda04e469aa83fff3012934c02f6e4fa81a861e537a7ca68ade9834f5d1e27709f3d846496c67d', '\x012d64eba083f7f9ed2ea2b70656362603dfc7637c0eb726b4185a67238d90629abd755eddcf1b1526e524ca24753dc11b3e486d69285d66e39fcbda5499f9f492e4f44c64dcff97d30739aea6ceb7a810f2e3ce990b8cc3ed21aa', NULL, NULL, NULL, '2026-12-21 18:03:50.577996+00', 0, 0, NULL, NULL, NULL);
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
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (tenant_id, last);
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
CREATE INDEX events_by_approval ON public.events USING btree (approval_id);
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
CREATE TRIGGER lifecycle BEFORE UPDATE OF status ON public.approvals FOR EACH ROW WHEN ((NOT public.may_become(old.status, new.status))) EXECUTE FUNCTION public.refuse_status_change();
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
