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
    "position" bigint NOT NULL,
    record text NOT NULL,
    hash text NOT NULL,
    signed_at timestamp with time zone,
    signature text
);
ALTER TABLE ONLY public.audit_records ALTER COLUMN record SET STATISTICS 0;
ALTER TABLE ONLY public.audit_records ALTER COLUMN hash SET STATISTICS 0;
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
INSERT INTO public.actions VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-955a-7234-a2bb-9fb94ba82cc0', 'secret', 'first secret key', '{}', false, '\xd7880e549f22612e16626478ed3b50d3157bf5e6a9b6f16a1e6c8eb90d17e9a3', 'yndB', '{"type": "system"}', '2026-12-21 10:18:59.79366+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-96e9-720c-a5dd-a11585c60ace', 'worker', '', '{jobs}', false, '\x879b122515a8f78f59d00f9e571c3521eae12762e73cff4dda1a2dfae2d12289', 'AINI', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '2026-12-21 10:19:00.202014+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 'agent', 'bot', '{}', false, '\x63812cd9b08ed56b6d091866365d4420ed7acae53993ebac5ce4adfc5132d0d5', 'K3kC', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '2026-12-21 10:19:00.163551+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-97b3-7547-87c8-a611403b4507', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 4, '2026-12-21 10:19:00.421053+00', '2026-12-21 10:34:00.421053+00', '2026-12-21 10:19:00.594341+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, 'c4be942f-51a7-445c-2dcf-b55cf19770c6', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T10:19:00.498003+00:00", "kind": "approve", "actor": {"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x014b217221cc5a4ff784468c3d98f6a613512574060393930b31433a39a90f72256ff9c1a868010207c601d293f9bfee6fed778aba38fa300adb', '\x01d40fc0346c53c45787d89f7a74a981bf3f5b6af2ae7920aa6746a10029cff43c968fe0528a9973f44473ef0917b2231dea');
INSERT INTO public.approvals VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-988f-73c4-812e-7424438a23ee', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 5, '2026-12-21 10:19:00.624538+00', '2026-12-21 10:34:00.624538+00', '2026-12-21 10:19:00.744482+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, '233f94d5-e1c4-22c1-b93e-4c15ee4da174', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T10:19:00.651412+00:00", "kind": "approve", "actor": {"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-21T10:19:00.855099+00:00", "kind": "ran", "actor": {"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x01447e4a459924c0fcf3ce175129f2d04338f5cfff63e19f0e3c9af431a97cc8a310e3e77835a9801d77f3865af5183ccc9448539032b00a', '\x016e70836d5452db6c0ec4534ef868437d27722b89b0517667937e52be512b292a71e02859931f592e86959cb522e0de24ce');
INSERT INTO public.approvals VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-99b4-75cc-b55f-569cff650b75', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 2, '2026-12-21 10:19:00.918811+00', '2026-12-21 10:34:00.918811+00', '2026-12-21 10:19:00.967953+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '82e8f1b9-9309-94a8-5691-689607f0f33d', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T10:19:00.967953+00:00", "kind": "reject", "actor": {"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x01f98381f3b00e93d14af848c27c559b7bf5f450180513ca44b79f7df06e50750d53fcc5ebf76ce87d1c4495eef7d7c3afe49587730ed5bd', NULL);
INSERT INTO public.approvals VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-9a03-71bf-a3b4-b3159e14fe92', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 2, '2026-12-21 10:19:00.995941+00', '2026-12-21 10:34:00.995941+00', '2026-12-21 10:19:01.022936+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '7ac4d007-2a49-a687-0eef-f1fc743a941a', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-21T10:19:01.022936+00:00", "kind": "cancel", "actor": {"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x0175d0280976ab367db79b02551a014484bc4311f552a7c73f2f27f211f2c2c4aeee6e76a6dfc819e6fb222161f315d886fcc9f643a184f9', NULL);
INSERT INTO public.approvals VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-9a3d-74ae-ba00-0d8db97dae67', '01a2981c-96bb-737a-bf45-a72ec8e2c3e1', 1, '2026-12-21 10:19:01.053789+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'def3f6f2-7564-c9bd-307f-25d9515ba71e', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x0103688693c5dc8f27e231b084c60c1bfe292bdc12a04994f6de6a9734cdf4a6f7220e1340458d967e58628546fcbb12f0cbf317fc614730', NULL);
INSERT INTO public.audit_heads VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '\x01d172cd88f530cf96d1aa8636cb791ab4ee59207f2408005844a1ef3100d21638ece5930a0ed85bbeb537a19705715d45e66e5dbc68c2bac2c4cabdb48878400536f175a139d54544630ac75babfe731e47e39fbf612fd92d6a3995c56a98fba8db3fc061f7846db0', 1, 24, 'dc09567ecc06ae54dd4232d45c06ca07361d398bc313d4dba3a553944d2fcbe4', '2026-12-21 10:19:02.024462+00', 'FVJxEAwd5AbyIA8DXaMum4UnTIbQSrPMSxiHWaNBe4J+UrwsCmpuEjpCMK0UVb4YI2dXkEQE5UIApV9KwYwNBw==', 13);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 1, '{"position":1,"timestamp":"2026-12-21T10:18:59.801300Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a2981c-9554-71a0-9c60-b4f97b3be61d","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":""}', '3b8d5d3551554772f4f89233a9d734f68482a9740f23b877aefdf70ca89a1c2f', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 2, '{"position":2,"timestamp":"2026-12-21T10:18:59.805642Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a2981c-955a-7234-a2bb-9fb94ba82cc0","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"3b8d5d3551554772f4f89233a9d734f68482a9740f23b877aefdf70ca89a1c2f"}', 'b03f91cd329b1d1e5ae1b780e26c52f7026891f66f29dcfd41e964f3ac63924a', '2026-12-21 10:18:59.988934+00', 'i9N0x4FErDMNatukSc/RiFCFTmxFycJEBfRQy/PLsASc2ut36LTXLM//4o3afsLEHaQwE+ay7qYlqc5JJkcbDw==');
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 3, '{"position":3,"timestamp":"2026-12-21T10:19:00.112785Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-9554-71a0-9c60-b4f97b3be61d","details":{"address":"127.0.0.1"},"previous":"b03f91cd329b1d1e5ae1b780e26c52f7026891f66f29dcfd41e964f3ac63924a"}', '3649307974b1a4ed14fd7dc8fa527c70d12768ab87f4fe89e3e03e8377eda0cf', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 4, '{"position":4,"timestamp":"2026-12-21T10:19:00.168105Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","details":{"values":{"expires_at":"2026-12-28T10:19:00.163551+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"3649307974b1a4ed14fd7dc8fa527c70d12768ab87f4fe89e3e03e8377eda0cf"}', '7b91a44b1a940fb89ec1df3b5f234791c511fa7bd30dccfda78a89381428512d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 5, '{"position":5,"timestamp":"2026-12-21T10:19:00.203024Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-96e9-720c-a5dd-a11585c60ace","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"7b91a44b1a940fb89ec1df3b5f234791c511fa7bd30dccfda78a89381428512d"}', '8a84135e5f198a80edbad9f144fd1e5740811d2247017d857198e7ccf8d31fd3', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 6, '{"position":6,"timestamp":"2026-12-21T10:19:00.224850Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"8a84135e5f198a80edbad9f144fd1e5740811d2247017d857198e7ccf8d31fd3"}', '8bf0b731918d06bb5fd0fee4536186fd2f8c285f6ef19268245f3a64d57e63b3', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 7, '{"position":7,"timestamp":"2026-12-21T10:19:00.245146Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"8bf0b731918d06bb5fd0fee4536186fd2f8c285f6ef19268245f3a64d57e63b3"}', '74f3df23ddf4e3909f482ab0882d2017a3357f366581e0093dee576b285e6828', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 8, '{"position":8,"timestamp":"2026-12-21T10:19:00.277969Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"74f3df23ddf4e3909f482ab0882d2017a3357f366581e0093dee576b285e6828"}', 'fa88e44132ec57e356290bb09446210fce5421f72d9920457f4a6e2453dade6c', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 9, '{"position":9,"timestamp":"2026-12-21T10:19:00.304515Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-974d-74af-9806-39a8193762eb","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"fa88e44132ec57e356290bb09446210fce5421f72d9920457f4a6e2453dade6c"}', 'f9f914085ae29c15e2ad1eddc5a1e827c7c2152537af1095f09e33c35d8640b4', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 10, '{"position":10,"timestamp":"2026-12-21T10:19:00.357105Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"f9f914085ae29c15e2ad1eddc5a1e827c7c2152537af1095f09e33c35d8640b4"}', 'ab1bae0e217c6213e1017e782ec7a77e211b97c0b2b1759d3cd3b7c08ab1ab8d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 11, '{"position":11,"timestamp":"2026-12-21T10:19:00.421053Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-97b3-7547-87c8-a611403b4507","event":{"id":"05d7e6fa-f5ae-4516-bd02-8d7819e30c67","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"fc6982b82549972c80817def3df855442e960511510ccdc479bf1349c12ed073"},"previous":"ab1bae0e217c6213e1017e782ec7a77e211b97c0b2b1759d3cd3b7c08ab1ab8d"}', '9d2471871a1e17d5f49719b8d549aeefbda15a3781beae31bf07650b2a595e7f', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 12, '{"position":12,"timestamp":"2026-12-21T10:19:00.498003Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-97b3-7547-87c8-a611403b4507","event":{"id":"9972d2bb-ff0b-4e6f-890f-5fd8947958a8","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"df63db26cfba6e1778d32ec29083cf6c15769911d8f2a21f2c3a3f159ea708d7"},"previous":"9d2471871a1e17d5f49719b8d549aeefbda15a3781beae31bf07650b2a595e7f"}', 'e08b036afc21bd137ad98a4fc4d44c0f9d816b021e55f33d72cf2f75696b6961', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 13, '{"position":13,"timestamp":"2026-12-21T10:19:00.498003Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-97b3-7547-87c8-a611403b4507","event":{"id":"ecea491a-0743-4100-9c5c-3e5eea5b4fe6","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"df63db26cfba6e1778d32ec29083cf6c15769911d8f2a21f2c3a3f159ea708d7"},"previous":"e08b036afc21bd137ad98a4fc4d44c0f9d816b021e55f33d72cf2f75696b6961"}', '991924557a2b3c4f8d49654d359dcfa0cb59b0aa61605bac2c8501d046845c1c', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 14, '{"position":14,"timestamp":"2026-12-21T10:19:00.594341Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a2981c-96e9-720c-a5dd-a11585c60ace"},"subject":"01a2981c-97b3-7547-87c8-a611403b4507","event":{"id":"c2d71bc5-b8b0-4951-b2a6-0dfc753eae96","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"bodyCommitment":"df63db26cfba6e1778d32ec29083cf6c15769911d8f2a21f2c3a3f159ea708d7"},"previous":"991924557a2b3c4f8d49654d359dcfa0cb59b0aa61605bac2c8501d046845c1c"}', 'e0c9ebab34bee84b39ccf9bf23f621d41cb304c060751b11d10bcbb8a52423e7', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 15, '{"position":15,"timestamp":"2026-12-21T10:19:00.624538Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-988f-73c4-812e-7424438a23ee","event":{"id":"b950dd1c-a450-43e1-896b-43433f091f89","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"9042c92534d572570326a98b99342542e6acb6525d6a2f4bfbde5298d8d782d9"},"previous":"e0c9ebab34bee84b39ccf9bf23f621d41cb304c060751b11d10bcbb8a52423e7"}', 'f35cd0a7e898881a9fc370ee40df9d7d7be51ba17f15fa6b59d8fa305ab686f1', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 16, '{"position":16,"timestamp":"2026-12-21T10:19:00.651412Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-988f-73c4-812e-7424438a23ee","event":{"id":"1ac7b9ca-da43-46ae-869c-b295d3d979ec","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"9042c92534d572570326a98b99342542e6acb6525d6a2f4bfbde5298d8d782d9"},"previous":"f35cd0a7e898881a9fc370ee40df9d7d7be51ba17f15fa6b59d8fa305ab686f1"}', '9a4769d3bd06b33b9ce43f6d3edbd69ec32cd3074c4ecf37fbe37465b446cc6d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 17, '{"position":17,"timestamp":"2026-12-21T10:19:00.744482Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a2981c-96e9-720c-a5dd-a11585c60ace"},"subject":"01a2981c-988f-73c4-812e-7424438a23ee","event":{"id":"2a167233-b0a1-4673-8032-9eecbc2617ba","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"bodyCommitment":"9042c92534d572570326a98b99342542e6acb6525d6a2f4bfbde5298d8d782d9"},"previous":"9a4769d3bd06b33b9ce43f6d3edbd69ec32cd3074c4ecf37fbe37465b446cc6d"}', '88a3b2497597798f4c0cb869fe1b085c5e3846acf1b15ea87d842f49aa9dd92a', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 18, '{"position":18,"timestamp":"2026-12-21T10:19:00.855099Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-988f-73c4-812e-7424438a23ee","event":{"id":"c9450b2f-0194-426a-9def-7110eea9fdb4","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"bodyCommitment":"9042c92534d572570326a98b99342542e6acb6525d6a2f4bfbde5298d8d782d9"},"previous":"88a3b2497597798f4c0cb869fe1b085c5e3846acf1b15ea87d842f49aa9dd92a"}', 'c005633df81d8d1b71a06f7e6882a739490520aab11daa216602c6d4673a3498', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 19, '{"position":19,"timestamp":"2026-12-21T10:19:00.918811Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-99b4-75cc-b55f-569cff650b75","event":{"id":"f9ac90c7-b9fc-4e65-ab64-0f5bf754dafb","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"d6f935308d0bc534bbe404bfb47db89a3e15d062c9479b938be12e3fdf83bfdb"},"previous":"c005633df81d8d1b71a06f7e6882a739490520aab11daa216602c6d4673a3498"}', '2e0b64bbb60998ea591d8611e0547bc86672ca8e5ca9eb5c0917547057827fbd', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 20, '{"position":20,"timestamp":"2026-12-21T10:19:00.967953Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a2981c-9554-71a0-9c60-b4f97b3be61d","name":"owner@example.com"},"subject":"01a2981c-99b4-75cc-b55f-569cff650b75","event":{"id":"24b25ecd-4478-4081-8830-b480695e6003","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"bodyCommitment":"d6f935308d0bc534bbe404bfb47db89a3e15d062c9479b938be12e3fdf83bfdb"},"previous":"2e0b64bbb60998ea591d8611e0547bc86672ca8e5ca9eb5c0917547057827fbd"}', '57b2f3bca574e135163328a63f35fbce95a6011dbda28b5e8b7630514cc3b9f4', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 21, '{"position":21,"timestamp":"2026-12-21T10:19:00.995941Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-9a03-71bf-a3b4-b3159e14fe92","event":{"id":"620b0bf0-9096-4a84-9092-5c6921b34b69","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"b9e05315914f0b0a73db762452a96d7a4ff066a6dc6018d5f36baeb7d4a2fa9b"},"previous":"57b2f3bca574e135163328a63f35fbce95a6011dbda28b5e8b7630514cc3b9f4"}', '962b44d07daaaa9706149d3a4c821e578571e7e0516b34d7fdd6cc0ed049dd43', '2026-12-21 10:19:01.018356+00', 'kHlMGeTzw6bSAvDhvk6YJAgR3skKgRi/fuKkaXS1J6ECtVp5UNW1uzqiKLyvLWmxs+bXFA2NnnEZJ6p9A7Y1Aw==');
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 22, '{"position":22,"timestamp":"2026-12-21T10:19:01.022936Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-9a03-71bf-a3b4-b3159e14fe92","event":{"id":"1a4b3e2a-62e0-42b8-8491-bc7dde941ff5","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"bodyCommitment":"b9e05315914f0b0a73db762452a96d7a4ff066a6dc6018d5f36baeb7d4a2fa9b"},"previous":"962b44d07daaaa9706149d3a4c821e578571e7e0516b34d7fdd6cc0ed049dd43"}', '1be1b133e36e051f211c6bdc4eae26c8ca2d16fc623dc537be3817ca84ac5145', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 23, '{"position":23,"timestamp":"2026-12-21T10:19:01.053789Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","name":"bot"},"subject":"01a2981c-9a3d-74ae-ba00-0d8db97dae67","event":{"id":"ef2a2a2c-1721-4622-99a2-d267edf928b9","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"c2d2e8b2c003da79ca4a27eef304c97f029b1907423f73a3f6651bc91abee530"},"previous":"1be1b133e36e051f211c6bdc4eae26c8ca2d16fc623dc537be3817ca84ac5145"}', '2bdfad76f2e226343feddc376e71c5215ea6180070087b0f61e90e52bc21b70d', NULL, NULL);
INSERT INTO public.audit_records VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 24, '{"position":24,"timestamp":"2026-12-21T10:19:01.177038Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a2981c-96bb-737a-bf45-a72ec8e2c3e1","details":{"before":{"expires_at":"2026-12-28T10:19:00.163551+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"2bdfad76f2e226343feddc376e71c5215ea6180070087b0f61e90e52bc21b70d"}', 'dc09567ecc06ae54dd4232d45c06ca07361d398bc313d4dba3a553944d2fcbe4', '2026-12-21 10:19:02.024462+00', 'aMr4YRYqWG+haNrGFPlokpdKqwHKiLVcb0sYgrliZPQR9aATUuzeF+mR7VRS2iZ2aQ2mEtMFj5dDgMlp/UCfCw==');
INSERT INTO public.backends VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 'jobs', 'worker', false, 30000, '', '\x014f334d1da9ff3b538436da909dd692599d2d5cd2fd9f98dd1e871887fe52da1c3d7f67cfd919c8ce0e76', '\x01cca121e2a574a421ea3339043eb8621b94e3e110c12d679bb608f9fb90f8977e29b50e2ea477398c19413fc9c6d3cd9eaf744e2cf517dd69ae8f4e8a599a4fa2d60f3ee135d727bdf6d58a25bd0da1f5ac041c6becb0422c4ac7');
INSERT INTO public.backends VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x017785eea3e1a72ab27c5ba75b275a21535be27a02959a343a82dd71387f902764a8e91c394317de49bbb19cefdcd3cb12d47d1b2a275947', '\x013642985d09361ff6263f020854a525529ed952f2ffd6b3a068649f32f4a157ee85685f9cb4617b00fbf675642fee93dedd34f10045ba3fead8dd8ce94df598a24bb644e3c4c99da32faffbbf517228b12e16a518459e15c4065b');
INSERT INTO public.event_counters VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 1, '05d7e6fa-f5ae-4516-bd02-8d7819e30c67', '01a2981c-97b3-7547-87c8-a611403b4507', '2026-12-21 10:19:00.421053+00', 'pending_approval', 'pending_approval', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 2, '9972d2bb-ff0b-4e6f-890f-5fd8947958a8', '01a2981c-97b3-7547-87c8-a611403b4507', '2026-12-21 10:19:00.498003+00', 'edited', 'pending_approval', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 3, 'ecea491a-0743-4100-9c5c-3e5eea5b4fe6', '01a2981c-97b3-7547-87c8-a611403b4507', '2026-12-21 10:19:00.498003+00', 'approved', 'approved', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 4, 'c2d71bc5-b8b0-4951-b2a6-0dfc753eae96', '01a2981c-97b3-7547-87c8-a611403b4507', '2026-12-21 10:19:00.594341+00', 'executed', 'executed', '{"id": "01a2981c-96e9-720c-a5dd-a11585c60ace", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 5, 'b950dd1c-a450-43e1-896b-43433f091f89', '01a2981c-988f-73c4-812e-7424438a23ee', '2026-12-21 10:19:00.624538+00', 'pending_approval', 'pending_approval', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 6, '1ac7b9ca-da43-46ae-869c-b295d3d979ec', '01a2981c-988f-73c4-812e-7424438a23ee', '2026-12-21 10:19:00.651412+00', 'approved', 'approved', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 7, '2a167233-b0a1-4673-8032-9eecbc2617ba', '01a2981c-988f-73c4-812e-7424438a23ee', '2026-12-21 10:19:00.744482+00', 'failed', 'failed', '{"id": "01a2981c-96e9-720c-a5dd-a11585c60ace", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 8, 'c9450b2f-0194-426a-9def-7110eea9fdb4', '01a2981c-988f-73c4-812e-7424438a23ee', '2026-12-21 10:19:00.855099+00', 'reconciled', 'failed', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 9, 'f9ac90c7-b9fc-4e65-ab64-0f5bf754dafb', '01a2981c-99b4-75cc-b55f-569cff650b75', '2026-12-21 10:19:00.918811+00', 'pending_approval', 'pending_approval', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 10, '24b25ecd-4478-4081-8830-b480695e6003', '01a2981c-99b4-75cc-b55f-569cff650b75', '2026-12-21 10:19:00.967953+00', 'rejected', 'rejected', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 11, '620b0bf0-9096-4a84-9092-5c6921b34b69', '01a2981c-9a03-71bf-a3b4-b3159e14fe92', '2026-12-21 10:19:00.995941+00', 'pending_approval', 'pending_approval', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 12, '1a4b3e2a-62e0-42b8-8491-bc7dde941ff5', '01a2981c-9a03-71bf-a3b4-b3159e14fe92', '2026-12-21 10:19:01.022936+00', 'cancelled', 'cancelled', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 13, 'ef2a2a2c-1721-4622-99a2-d267edf928b9', '01a2981c-9a3d-74ae-ba00-0d8db97dae67', '2026-12-21 10:19:01.053789+00', 'pending_approval', 'pending_approval', '{"id": "01a2981c-96bb-737a-bf45-a72ec8e2c3e1", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-21 10:18:59.497533+00', true, '\x203d38e461b72f35ad7f104ffc5044bec4d1f7846ff0dbeefb019741063547d6260c7466aa4f76e760b78e48de405b36', 46521923);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-21 10:18:59.497533+00', true, '\x5688f1d5d98c7f29f17c3e4feefcfd3a60be2212bbc103703e3445e90bb7e5c7b75abd6355f01dc56792b662dbee8b84', 47066501);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-21 10:18:59.497533+00', true, '\x61a481544a48780df90c827db2048949c4218f78403f80f5311dfac6c2408a86130720fe830f09a7242e525cb6e5a56b', 7221213);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-21 10:18:59.497533+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 51181427);
INSERT INTO public.holdgate_migrations VALUES (5, 'audit', '2026-12-21 10:18:59.497533+00', true, '\x2efa26ae29ac2e663906443a87e5f774edc82bc8c936a4927010b79603c554715535a2cd20a853101cc5976188609537', 17937241);
INSERT INTO public.holdgate_migrations VALUES (6, 'mcp', '2026-12-21 10:18:59.497533+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 1367456);
INSERT INTO public.holdgate_migrations VALUES (7, 'retention', '2026-12-21 10:18:59.497533+00', true, '\xabb09bbfdd75736952cafef721e0d480b230ebd20fbf5cac17e5809ec06b960be54b9ae5db0f065937a3dae1d4bd22d3', 1525392);
INSERT INTO public.installation VALUES (true, '\x01145ba0125fe4587fc574ff1c2ae24aa729ca9a7e3b2eb510e065250da851e2c98b9cf80aacde6239');
INSERT INTO public.operators VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-9554-71a0-9c60-b4f97b3be61d', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$AGkKbM7csWm96qDJXbzGqA$nzOrbZm1VQxq9yTnq9gLnfHFat12jp0gCftkzvzbAZI', '2026-12-21 10:18:59.79366+00');
INSERT INTO public.policy_versions VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a2981c-9554-71a0-9c60-b4f97b3be61d", "name": "owner@example.com", "type": "operator"}', '2026-12-21 10:19:00.352704+00');
INSERT INTO public.pulse VALUES (true, '2026-12-21 10:19:01.950572+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-968e-741e-9693-7fdb58595244', '01a2981c-9554-71a0-9c60-b4f97b3be61d', '\x0702bcc9e3d2085db01c40904bd420e7e29cb28c7720286a6b1b7294afde586e', '2026-12-21 22:19:00.111297+00');
INSERT INTO public.tenants VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x01c1bc1cdaea552686fe4edd7af87d6cd9321e5763257dbfb032adbcfa02ccaa5f6006981018bd9c776604184bdf24266e9d02e98ede6035f6d4aaad273c1ff5f6275110d713010810', 'c6b81eb2-4615-4555-9daf-631228d3befb', '2026-12-21 10:18:59.79366+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-21 10:24:00.021749+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-21 10:24:00.025641+00');
INSERT INTO public.webhooks VALUES ('01a2981c-954c-73a0-90b6-88319a4a3f88', '01a2981c-974d-74af-9806-39a8193762eb', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01f4234cdd2073a5a0adbefc1e8f69bd1ca8550ae68410dbcf36afe0a55f2e77fe19d3b93f8e79a684e50cc4fbf06e529e0ee79f8ea90075bf8c0d90706e9304', '\x01a53f98989ee1fb63691a1a2431b5f69a91734f37dc81d1f950fc0e9edeb1aca983c265809c62e0dc36a6803b061ee9d33692f8c0a4e796df4475f9c99b30b11a271dfe1a5fc9949e58dfacda9f429b6a3795837c2826b4608fc6', NULL, NULL, NULL, '2026-12-21 10:19:00.303135+00', 0, 0, NULL, NULL, NULL);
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
