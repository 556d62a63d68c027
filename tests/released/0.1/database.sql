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
    -- By id and not by place, since the erasure of a body may move the row meanwhile.
    DELETE FROM approvals WHERE tenant_id = tenant AND id = ANY (ARRAY(
        SELECT t.id FROM unnest(touched) t (id), LATERAL (
            SELECT failure_reason, reconciled FROM approvals WHERE tenant_id = tenant AND id = t.id OFFSET 0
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
CREATE FUNCTION public.revoke_key(tenant uuid, key uuid, revoked_by jsonb, why text, most integer, OUT cancelled integer, OUT more boolean) RETURNS record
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
    cancelled := 0;
    IF changes IS NOT NULL THEN
        SELECT cardinality(applied) INTO cancelled
        FROM write_approvals(ARRAY[(tenant, key, 0)::key_use], '{}', '{}', '{}', changes, new_events, '{}');
    END IF;
    more := coalesce(cardinality(changes) = most, false);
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
INSERT INTO public.actions VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fbca-7548-b2b9-3c288c168d6d', 'secret', 'first secret key', '{}', false, '\xc55e6d737c0b86a004886bd625bc7733c009251811cb5536821d11fa3d54582a', 'pDGT', '{"type": "system"}', '2026-12-24 05:30:59.394159+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fd2a-72c7-a8f4-a5e430c628e2', 'worker', '', '{jobs}', false, '\x41306254b50d28264c6afd77595402b3a55f9bcc9cc64107d019929ae937d3c7', 'N2za', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '2026-12-24 05:30:59.754774+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fcc5-7481-b672-41d0afa13a16', 'agent', 'bot', '{}', false, '\x44fd9fc8a78cafcaa1318a219ba989a189a9265800c3d12ba9c6dbf2fad3f241', 'yCVy', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '2026-12-24 05:30:59.654427+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fdd2-709e-85bd-5eb39f844180', '01a2a687-fcc5-7481-b672-41d0afa13a16', 4, '2026-12-24 05:30:59.940052+00', '2026-12-24 05:45:59.940052+00', '2026-12-24 05:31:00.048744+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, '8931c747-264a-1050-be81-3a63e7cf844a', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T05:30:59.983672+00:00", "kind": "approve", "actor": {"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x0109bb839cca5ecad562990f591fd96df348ec39df4e89afd0ecea816c78f2a92f0b7a8e24ec6d69d14964635663d64f43cbfee06bf9c50a7a56', '\x018776ad61ee084d58fc9d1872aa4cefc48ab690cb8738237e727849141cf2717c65f984bef389bae1957540842fd69beab6');
INSERT INTO public.approvals VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fe6d-715c-a485-541e008dabff', '01a2a687-fcc5-7481-b672-41d0afa13a16', 5, '2026-12-24 05:31:00.078111+00', '2026-12-24 05:46:00.078111+00', '2026-12-24 05:31:00.160009+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, 'd1162db1-f0d7-201c-6e94-39d77aab5e80', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T05:31:00.106733+00:00", "kind": "approve", "actor": {"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-24T05:31:00.190552+00:00", "kind": "ran", "actor": {"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x01563808710be5ae27b8dcc7ee18c558603e09d7048ab3e4cfaead552cd39417bc2d539f8382b942a006e1b25fdec151f9c0efe1a521c926', '\x01b9f41a2805a4c2cdfe03c3ac5686b9a51ddcbcc9277776591632210f40a917e88dafb244197085f603e106e046579b34a1');
INSERT INTO public.approvals VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fefc-7148-8c84-40de244d17ab', '01a2a687-fcc5-7481-b672-41d0afa13a16', 2, '2026-12-24 05:31:00.221571+00', '2026-12-24 05:46:00.221571+00', '2026-12-24 05:31:00.253886+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'cb001e6a-dce7-f4af-0fab-2fcf026dce1f', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T05:31:00.253886+00:00", "kind": "reject", "actor": {"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x01a73279507e6e02c5abdfcf78cf775461b63fbbc6de9dd945cf8ae3feec9bcbb61784a385614d59ae4f0e2d19d9bbea34bc71a59da7510a', NULL);
INSERT INTO public.approvals VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-ff3c-705b-9952-d9083a44629d', '01a2a687-fcc5-7481-b672-41d0afa13a16', 2, '2026-12-24 05:31:00.285408+00', '2026-12-24 05:46:00.285408+00', '2026-12-24 05:31:00.315077+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '52d789e4-3fc1-bf36-ac54-d25a508e25d9', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T05:31:00.315077+00:00", "kind": "cancel", "actor": {"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x0185aec3fbe55201de32674e887efc4967663e5900db0d671a764e2e068305db422a1c68adc6adbdbcf4c515af43656e252e812ab687ee41', NULL);
INSERT INTO public.approvals VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-ff76-755e-86c3-975e80f977df', '01a2a687-fcc5-7481-b672-41d0afa13a16', 1, '2026-12-24 05:31:00.344069+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '7dd36166-863c-470d-e439-3b11ebde70a0', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x01faa9119c0514e3aa01260483fdc1a596c278ff4810e27c0c93945a4d6bc9edea493482d3fb4e42920fa7ba62c74d374d509cd66cbf7a3c', NULL);
INSERT INTO public.audit_heads VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '\x01dafdb12db3167d978dbea094deb6238fb10c441d168c26c7108277cf8f60d3c908d34a868f3689042354d123defdb8e9ea5eb3c8f53d87b0948267d2d9ce04be5bc0309c78519991a1aa92d0b1b2f443bd9f215d602fe2812a504d423292fa726534b2a0f4311a53', 1, 24, 'f37cdd18f9288185c357ff1ca9249ad468a708ae5690fe689ada27b31eddd74b', '2026-12-24 05:31:00.530287+00', '03bDHAEF5APm3G+biqE9B/de2iNukFea9hiivM4jwuECZL4wmixOOK/pA5xvqkpPG5JCbX80SEO+0ljn40mBCg==', 13);
INSERT INTO public.audit_records VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 1, 2, '2026-12-24 05:30:59.522414+00', '{"position":1,"timestamp":"2026-12-24T05:30:59.401980Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":"","hash":"727e455bd42b792365cd858adecdde3b103c4a2e6723358b02fb66b0997e84ca"}
{"position":2,"timestamp":"2026-12-24T05:30:59.404692Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a2a687-fbca-7548-b2b9-3c288c168d6d","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"727e455bd42b792365cd858adecdde3b103c4a2e6723358b02fb66b0997e84ca","hash":"28b8c5e37918041efa3082582d58791483cc53c8847cdfd1e53280772ebc613c","checkpoint":{"signedAt":"2026-12-24T05:30:59.522414Z","signature":"dBt+bID+LCorOGEcKR/rY3aSZxCHEWEoOSCTYctxO3LX62Rh5tUpTwJE1WV6tIO1iqKN+EdXgCAG3K9NxviNBg=="}}');
INSERT INTO public.audit_records VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 3, 24, '2026-12-24 05:31:00.530287+00', '{"position":3,"timestamp":"2026-12-24T05:30:59.626628Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","details":{"address":"127.0.0.1"},"previous":"28b8c5e37918041efa3082582d58791483cc53c8847cdfd1e53280772ebc613c","hash":"1263a7963659d2e11bee72ef51aa8a798989f64d675abe6b355479ecd33df113"}
{"position":4,"timestamp":"2026-12-24T05:30:59.658395Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fcc5-7481-b672-41d0afa13a16","details":{"values":{"expires_at":"2026-12-31T05:30:59.654427+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"1263a7963659d2e11bee72ef51aa8a798989f64d675abe6b355479ecd33df113","hash":"9f69a14f1b0e170d43b3446cb303bdf2d0f8835190395a99798a2568b29e33d3"}
{"position":5,"timestamp":"2026-12-24T05:30:59.755643Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fd2a-72c7-a8f4-a5e430c628e2","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"9f69a14f1b0e170d43b3446cb303bdf2d0f8835190395a99798a2568b29e33d3","hash":"d795405c34e1a31b8efeb13a3355b9a5bfa0feb011ec17f8ee6bf7e4086affe2"}
{"position":6,"timestamp":"2026-12-24T05:30:59.783588Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"d795405c34e1a31b8efeb13a3355b9a5bfa0feb011ec17f8ee6bf7e4086affe2","hash":"229ae0ea9967227c640e031504619ce75406a2571d528581fa7a4295db3b2faa"}
{"position":7,"timestamp":"2026-12-24T05:30:59.809533Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"229ae0ea9967227c640e031504619ce75406a2571d528581fa7a4295db3b2faa","hash":"8ccf6a28e9568b99f6ed4c6c2dbb5b703153a9c848d33c63d3857d86f3209065"}
{"position":8,"timestamp":"2026-12-24T05:30:59.830679Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"8ccf6a28e9568b99f6ed4c6c2dbb5b703153a9c848d33c63d3857d86f3209065","hash":"b225b0b01e07ef5039eab89621cf4c1ace94858d64365be63df17e616b30e77a"}
{"position":9,"timestamp":"2026-12-24T05:30:59.856578Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fd8b-72d6-a20c-559734f1a539","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"b225b0b01e07ef5039eab89621cf4c1ace94858d64365be63df17e616b30e77a","hash":"239fd95a0351c328377b40a3839b4bd59ef7c0e9ec7af29ca3efddc035815745"}
{"position":10,"timestamp":"2026-12-24T05:30:59.886030Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"239fd95a0351c328377b40a3839b4bd59ef7c0e9ec7af29ca3efddc035815745","hash":"ff379e8ca5ee018556d28d9958aeadfeaf2d9595c7467ee5aead6c5bb18c9214"}
{"position":11,"timestamp":"2026-12-24T05:30:59.940052Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-fdd2-709e-85bd-5eb39f844180","event":{"id":"8a02b5ae-9a8a-42c4-98ab-f3650b78be26","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"068e937bd0e7577febc67f9c16d1e116481a850a72c469f26fea0be0f5cba954"},"previous":"ff379e8ca5ee018556d28d9958aeadfeaf2d9595c7467ee5aead6c5bb18c9214","hash":"93902ec8d15607b8d568c6582348144bdb64e91c69a7748b49a6c51421a2858f"}
{"position":12,"timestamp":"2026-12-24T05:30:59.983672Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fdd2-709e-85bd-5eb39f844180","event":{"id":"68425855-56c3-4d32-bc3a-5e1d09114d55","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"6605143a7f5d22824276f6a5b167c503be1736ee70c42c988316c2c0ddd98988"},"previous":"93902ec8d15607b8d568c6582348144bdb64e91c69a7748b49a6c51421a2858f","hash":"a2c9b7d6322b5ec2d0dd530f4cc48a46ae50db166d989446c73986413d83a833"}
{"position":13,"timestamp":"2026-12-24T05:30:59.983672Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fdd2-709e-85bd-5eb39f844180","event":{"id":"f9ae58b7-249e-4038-948d-f74278981ae1","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"6605143a7f5d22824276f6a5b167c503be1736ee70c42c988316c2c0ddd98988"},"previous":"a2c9b7d6322b5ec2d0dd530f4cc48a46ae50db166d989446c73986413d83a833","hash":"4943e7c0b29591a8bf61a68f97b30d13578bebbfa333e94620c5553ac66cbfd4"}
{"position":14,"timestamp":"2026-12-24T05:31:00.048744Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a2a687-fd2a-72c7-a8f4-a5e430c628e2"},"subject":"01a2a687-fdd2-709e-85bd-5eb39f844180","event":{"id":"f31bdd29-397f-490e-a890-2f2cb48ee972","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"bodyCommitment":"6605143a7f5d22824276f6a5b167c503be1736ee70c42c988316c2c0ddd98988"},"previous":"4943e7c0b29591a8bf61a68f97b30d13578bebbfa333e94620c5553ac66cbfd4","hash":"d78453800e791f72f2174d593eb41442e47c354c2696b0c6bf712cab868e16f9"}
{"position":15,"timestamp":"2026-12-24T05:31:00.078111Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-fe6d-715c-a485-541e008dabff","event":{"id":"25d1ea96-776a-4289-8fae-778ad259f7ca","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"7359976310c4c559c42b32fc15058feddc5ee96051249ebb6b47009bf75715c0"},"previous":"d78453800e791f72f2174d593eb41442e47c354c2696b0c6bf712cab868e16f9","hash":"8b0b6286a1197029863c0c48bde30b0333d3bbf9b6fc20b1cac9b90e51c30a65"}
{"position":16,"timestamp":"2026-12-24T05:31:00.106733Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fe6d-715c-a485-541e008dabff","event":{"id":"118f9c6f-19a7-41ff-9fb4-43503231e28b","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"7359976310c4c559c42b32fc15058feddc5ee96051249ebb6b47009bf75715c0"},"previous":"8b0b6286a1197029863c0c48bde30b0333d3bbf9b6fc20b1cac9b90e51c30a65","hash":"5c11e81f2b062d697c66d50f44a940e8b71ce3884374cfbce4c50f66a033a3f1"}
{"position":17,"timestamp":"2026-12-24T05:31:00.160009Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a2a687-fd2a-72c7-a8f4-a5e430c628e2"},"subject":"01a2a687-fe6d-715c-a485-541e008dabff","event":{"id":"65150fc1-b6f7-43a5-98e4-a3373adae767","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"bodyCommitment":"7359976310c4c559c42b32fc15058feddc5ee96051249ebb6b47009bf75715c0"},"previous":"5c11e81f2b062d697c66d50f44a940e8b71ce3884374cfbce4c50f66a033a3f1","hash":"4062d8a83eb730de425a63e0eed95cb55ae4c03917e9c3d43610cc6e4ba57c6a"}
{"position":18,"timestamp":"2026-12-24T05:31:00.190552Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fe6d-715c-a485-541e008dabff","event":{"id":"d7a58788-442d-4edc-bc46-79d998a7272f","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"bodyCommitment":"7359976310c4c559c42b32fc15058feddc5ee96051249ebb6b47009bf75715c0"},"previous":"4062d8a83eb730de425a63e0eed95cb55ae4c03917e9c3d43610cc6e4ba57c6a","hash":"d8544777508674e8d4fb9e9c5bf7ac564cf727173a8924391ed6abf4b4a7ea4d"}
{"position":19,"timestamp":"2026-12-24T05:31:00.221571Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-fefc-7148-8c84-40de244d17ab","event":{"id":"945e3d81-0565-44be-9f49-c38aab10ea87","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"9f05882170522b0b11215b586a727b47ab66056476fafd4327e5313eff3f275d"},"previous":"d8544777508674e8d4fb9e9c5bf7ac564cf727173a8924391ed6abf4b4a7ea4d","hash":"b3a43262b0db85769e03a4e9d30a0d50dbd9c2a09285e9e0cfc6e0219a923f89"}
{"position":20,"timestamp":"2026-12-24T05:31:00.253886Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a2a687-fbc5-77ca-8b1f-ed8719382adc","name":"owner@example.com"},"subject":"01a2a687-fefc-7148-8c84-40de244d17ab","event":{"id":"1d9a7c8b-1b20-4839-9e33-c178821a2856","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"bodyCommitment":"9f05882170522b0b11215b586a727b47ab66056476fafd4327e5313eff3f275d"},"previous":"b3a43262b0db85769e03a4e9d30a0d50dbd9c2a09285e9e0cfc6e0219a923f89","hash":"539a04286a2c508f8f10a3e3885cabde2b137864768922a68370e09596b4b757"}
{"position":21,"timestamp":"2026-12-24T05:31:00.285408Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-ff3c-705b-9952-d9083a44629d","event":{"id":"3d79f2fb-40dc-40ad-9825-3c1744809f25","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"b0c23ddbceccf2a0b699280f9ff88633a090b703517cf0edc51fa782fb2845da"},"previous":"539a04286a2c508f8f10a3e3885cabde2b137864768922a68370e09596b4b757","hash":"813b529dec0b69170cf124d3a7c68e5512fb14dfd1654e5a61b07fa43dbe6b87"}
{"position":22,"timestamp":"2026-12-24T05:31:00.315077Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-ff3c-705b-9952-d9083a44629d","event":{"id":"229245d1-41b1-4608-a370-11ebf02b7eed","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"bodyCommitment":"b0c23ddbceccf2a0b699280f9ff88633a090b703517cf0edc51fa782fb2845da"},"previous":"813b529dec0b69170cf124d3a7c68e5512fb14dfd1654e5a61b07fa43dbe6b87","hash":"7a1f0d334832c589267b751fbb1dc2fdafdb4233a314eff22512f3b4fea1595e"}
{"position":23,"timestamp":"2026-12-24T05:31:00.344069Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a687-fcc5-7481-b672-41d0afa13a16","name":"bot"},"subject":"01a2a687-ff76-755e-86c3-975e80f977df","event":{"id":"e0c8d318-7082-4b45-b097-b1422f88fdba","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"e553bdf5fdbb87c5fe657120f12990cc25ac1f6e90e532fd22a604b2a26ec941"},"previous":"7a1f0d334832c589267b751fbb1dc2fdafdb4233a314eff22512f3b4fea1595e","hash":"c746cec477d97144e7e01c52de74e37d811bf5eba0932deef9fac500dc2a8e6b"}
{"position":24,"timestamp":"2026-12-24T05:31:00.460002Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a2a687-fcc5-7481-b672-41d0afa13a16","details":{"before":{"expires_at":"2026-12-31T05:30:59.654427+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"c746cec477d97144e7e01c52de74e37d811bf5eba0932deef9fac500dc2a8e6b","hash":"f37cdd18f9288185c357ff1ca9249ad468a708ae5690fe689ada27b31eddd74b","checkpoint":{"signedAt":"2026-12-24T05:31:00.530287Z","signature":"qdssJSqSS/KKqj+bcxGSZzIrTxGMRteW8W2ZbSLdgi8gsj35o83TWn+DHTs386LAM4K8Z4UrGtyXI7EudEX8CQ=="}}');
INSERT INTO public.backends VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 'jobs', 'worker', false, 30000, '', '\x0150df03df2e95d506caa300628bd56f5a54c6d1b901f10858c0b76de7f2ae59445cf26e4386addadb40d9', '\x01b213856fd4fd626aae6b94eabd1442f33dda459f5cd0a0eb067559303fa633502f6b53cfd6d08e331a0eb504df7f0d7f20b7643cdabf78b3034e20d162c6d8be7f46d6d025137e6a854f79fed2add29b9ddca04f6b6ec7652751');
INSERT INTO public.backends VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x01689c3729ee73239884afc61b7eb9c7746126abe8244de8a193f2ca3778f37045f37fdf09ce4c85aed13404d3fbe3c3da6ed6e395c59ef8', '\x0181dccd94d00d3e617de19475b618ec2b9353f25d7dde256dc991d390a746d888b54756ba2970a1717299daea96aeaa0770f9fee9207c3dee66a13e598cfc8701ae1c2391694fa50e8c5760845e2aedfe27c0cdbfe71220d72e17');
INSERT INTO public.event_counters VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 1, '8a02b5ae-9a8a-42c4-98ab-f3650b78be26', '01a2a687-fdd2-709e-85bd-5eb39f844180', '2026-12-24 05:30:59.940052+00', 'pending_approval', 'pending_approval', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 2, '68425855-56c3-4d32-bc3a-5e1d09114d55', '01a2a687-fdd2-709e-85bd-5eb39f844180', '2026-12-24 05:30:59.983672+00', 'edited', 'pending_approval', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 3, 'f9ae58b7-249e-4038-948d-f74278981ae1', '01a2a687-fdd2-709e-85bd-5eb39f844180', '2026-12-24 05:30:59.983672+00', 'approved', 'approved', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 4, 'f31bdd29-397f-490e-a890-2f2cb48ee972', '01a2a687-fdd2-709e-85bd-5eb39f844180', '2026-12-24 05:31:00.048744+00', 'executed', 'executed', '{"id": "01a2a687-fd2a-72c7-a8f4-a5e430c628e2", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 5, '25d1ea96-776a-4289-8fae-778ad259f7ca', '01a2a687-fe6d-715c-a485-541e008dabff', '2026-12-24 05:31:00.078111+00', 'pending_approval', 'pending_approval', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 6, '118f9c6f-19a7-41ff-9fb4-43503231e28b', '01a2a687-fe6d-715c-a485-541e008dabff', '2026-12-24 05:31:00.106733+00', 'approved', 'approved', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 7, '65150fc1-b6f7-43a5-98e4-a3373adae767', '01a2a687-fe6d-715c-a485-541e008dabff', '2026-12-24 05:31:00.160009+00', 'failed', 'failed', '{"id": "01a2a687-fd2a-72c7-a8f4-a5e430c628e2", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 8, 'd7a58788-442d-4edc-bc46-79d998a7272f', '01a2a687-fe6d-715c-a485-541e008dabff', '2026-12-24 05:31:00.190552+00', 'reconciled', 'failed', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 9, '945e3d81-0565-44be-9f49-c38aab10ea87', '01a2a687-fefc-7148-8c84-40de244d17ab', '2026-12-24 05:31:00.221571+00', 'pending_approval', 'pending_approval', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 10, '1d9a7c8b-1b20-4839-9e33-c178821a2856', '01a2a687-fefc-7148-8c84-40de244d17ab', '2026-12-24 05:31:00.253886+00', 'rejected', 'rejected', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 11, '3d79f2fb-40dc-40ad-9825-3c1744809f25', '01a2a687-ff3c-705b-9952-d9083a44629d', '2026-12-24 05:31:00.285408+00', 'pending_approval', 'pending_approval', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 12, '229245d1-41b1-4608-a370-11ebf02b7eed', '01a2a687-ff3c-705b-9952-d9083a44629d', '2026-12-24 05:31:00.315077+00', 'cancelled', 'cancelled', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 13, 'e0c8d318-7082-4b45-b097-b1422f88fdba', '01a2a687-ff76-755e-86c3-975e80f977df', '2026-12-24 05:31:00.344069+00', 'pending_approval', 'pending_approval', '{"id": "01a2a687-fcc5-7481-b672-41d0afa13a16", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-24 05:30:59.244778+00', true, '\x203d38e461b72f35ad7f104ffc5044bec4d1f7846ff0dbeefb019741063547d6260c7466aa4f76e760b78e48de405b36', 25548272);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-24 05:30:59.244778+00', true, '\x5688f1d5d98c7f29f17c3e4feefcfd3a60be2212bbc103703e3445e90bb7e5c7b75abd6355f01dc56792b662dbee8b84', 19061920);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-24 05:30:59.244778+00', true, '\x18e05ab213f44cfcb152f8fc2587561479c291123013c75781d98c79b935b5de91aeb31e30d733296acc89b4cd18e01e', 4927283);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-24 05:30:59.244778+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 8056630);
INSERT INTO public.holdgate_migrations VALUES (5, 'audit', '2026-12-24 05:30:59.244778+00', true, '\x45833af320dce5caa6170d5ff06afabcebaee15b9d2a88a14e6125cf15a64ad0edf8421cd0289db39f4ac7c38b5b4e4f', 8397769);
INSERT INTO public.holdgate_migrations VALUES (6, 'mcp', '2026-12-24 05:30:59.244778+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 1006454);
INSERT INTO public.holdgate_migrations VALUES (7, 'retention', '2026-12-24 05:30:59.244778+00', true, '\x90d6de623e2cc90fd5121b6b556b848196bed34ca46c6484676b50bcf785663bcafb5684741df69242ccfbc6f1d58908', 948776);
INSERT INTO public.installation VALUES (true, '\x01319feb25357a29304ff9c802d32b894bcfd8feb69d39b3bff17edf366971a5f57fad17d38a3e4b69');
INSERT INTO public.operators VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fbc5-77ca-8b1f-ed8719382adc', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$P3S8zeYewNTeeV2ehGnBPQ$Aj2WEOcFyKGpSup/Pk3QSHNxooV1NZoapqW7g449JUQ', '2026-12-24 05:30:59.394159+00');
INSERT INTO public.policy_versions VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a2a687-fbc5-77ca-8b1f-ed8719382adc", "name": "owner@example.com", "type": "operator"}', '2026-12-24 05:30:59.883792+00');
INSERT INTO public.pulse VALUES (true, '2026-12-24 05:31:00.51774+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fca8-75cd-a36f-ef3ed5577df6', '01a2a687-fbc5-77ca-8b1f-ed8719382adc', '\x798d73adf2ef6eea2d0a065c1085a47374ea209a5bc07b93998b5597cb5c0c4c', '2026-12-24 17:30:59.625568+00');
INSERT INTO public.tenants VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x011c245b16fd8b7fbf0c04a953f7e355c19b1e061004e844d7697d903b22917331fe52ea934db8080953c78cde978d0ce775ca49bb1108c8f95d7a4fbf4848378e0c1f5bdd1c01ab22', '47e3aa73-c70d-45fa-be6f-16f95508c3fc', '2026-12-24 05:30:59.394159+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-24 05:35:59.562882+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-24 05:35:59.564069+00');
INSERT INTO public.webhooks VALUES ('01a2a687-fbbd-75fc-9e3d-3c391fe7d0db', '01a2a687-fd8b-72d6-a20c-559734f1a539', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01164d4c321c828d65a830665a4dfa932187e6504ed49613cb1b32435c3eed545e1edd550385f80139c01a3ee9092e32967afc032bf0297232b36c1d275a7514', '\x015c14f71f6f49d9636d632d7c5ac2d05766094e2f41802c9df2d822a322852c60285701d9a7e40ade7e54dc92fecbbd604b2735b86783ebb26a84bdf29238307ea11db12f708b039311c2840b6eaa5f185d3663687e2246bf7e42', NULL, NULL, NULL, '2026-12-24 05:30:59.854694+00', 0, 0, NULL, NULL, NULL);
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
