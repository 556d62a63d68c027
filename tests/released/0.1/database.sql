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
          AND (a.status <> 'pending_approval' OR (a.expires_at <= moment) = (c.to_status = 'expired')
               OR c.to_status = 'cancelled' AND c.ruling @> '{"actor": {"type": "system"}}')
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
            SELECT status, may_have_run, reconciled FROM approvals
            WHERE tenant_id = tenant AND id = t.id OFFSET 0
        ) held
        WHERE (held.status <> 'failed' OR NOT held.may_have_run OR held.reconciled)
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
INSERT INTO public.actions VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-70ad-758e-9e83-2914f0a4f2bd', 'secret', 'first secret key', '{}', false, '\x28d408a9cc8505fabd24f06221316e481eb6335aa269236057f6fe7107f1fced', 'lxWb', '{"type": "system"}', '2026-12-24 09:40:31.522866+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-71f7-7443-99b3-9eccf9936ee7', 'worker', '', '{jobs}', false, '\x6f40e692dd672063aef54146ac7d1e5242f311c4f6a07ddc6fb4c816109c0712', 'GqIR', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '2026-12-24 09:40:31.863418+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 'agent', 'bot', '{}', false, '\x60c55ccad0ca0a4f2588d40d4f4c228f1c50a9a92af05f4dfdb5e772bce3da4d', 'RLXH', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '2026-12-24 09:40:31.836831+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-72ca-7582-9240-000aab485099', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 4, '2026-12-24 09:40:32.088032+00', '2026-12-24 09:55:32.088032+00', '2026-12-24 09:40:32.20282+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, 'e8c467c9-e812-f04a-401a-9673db0afb9f', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T09:40:32.127659+00:00", "kind": "approve", "actor": {"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x01d5eea7173af86b447f958ec89ebf443d44ee6665a457aecde6b8c24623364eb125c6fa92b9ee5f5d7a9f385e91613c6058f721122cdf68c4a1', '\x019da4e2c28d304b450b1c990d480591d59d0dad0e094e0492ef03c1a01e97c487932f92b79cbdb408b0712ca4aa739899a1');
INSERT INTO public.approvals VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-7366-7436-96f8-7611e71ff1f2', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 5, '2026-12-24 09:40:32.231646+00', '2026-12-24 09:55:32.231646+00', '2026-12-24 09:40:32.33901+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, 'b3ed41f9-96a9-3190-0b2f-61ab83aa9336', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T09:40:32.269188+00:00", "kind": "approve", "actor": {"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-24T09:40:32.372566+00:00", "kind": "ran", "actor": {"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x01e454e03ad3b55fb49aabd98fc9277a66d719ceeff8d190e0ecb20d6017b18c0c0a4e76bb5e820b9675394b929c83d486c251db21a04a5a', '\x01d59ba138d11b12f5932905a19e1a28da3d0e18d2e53f99e90bd3b5f360851df94782af74fdb74ee31dbaef88470161bdbd');
INSERT INTO public.approvals VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-7414-77d1-bc87-2a5f269f2366', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 2, '2026-12-24 09:40:32.405591+00', '2026-12-24 09:55:32.405591+00', '2026-12-24 09:40:32.433411+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'ba258af3-4c30-fed2-e620-7983fe79c80a', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T09:40:32.433411+00:00", "kind": "reject", "actor": {"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x01263dcbf33a016e5046cbf33d639c2adf17161a1128680cfcaaf3d1dfefdc00e82a93e29d61dfff590ae3fad039f944c2217e9f3ef31871', NULL);
INSERT INTO public.approvals VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-744c-7130-b8a9-6e8603aaaaaf', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 2, '2026-12-24 09:40:32.462064+00', '2026-12-24 09:55:32.462064+00', '2026-12-24 09:40:32.490904+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, 'a1887886-20bc-8ee1-61ce-590fb4b196c0', 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T09:40:32.490904+00:00", "kind": "cancel", "actor": {"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x011ead0bfa2206b0ff01b2d4a77e5d973b8b44f6b2ddd26908ae60f5da1cdb3951aaebd326932f05e902cd421aeca6bc213d760d522d3306', NULL);
INSERT INTO public.approvals VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-7489-7167-abe2-1e8168349db5', '01a2a76c-71dc-733b-8ab5-1227c6ec115e', 1, '2026-12-24 09:40:32.522853+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '6c0b62ab-9457-af03-30a9-e32099a73fdd', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x0109101bf4d1b59f3b3510b471bef1323c462881e43693aba46b23d013e70e13bf291376dea78e03dc662ab235511cf23905a6105b8fe58f', NULL);
INSERT INTO public.audit_heads VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '\x014e639ee37eddd78f2bbc770f4a27e20cc2a642ee8014f5acda4e4deadef52561a94aaa6aba9471c0c42f95bf66495c1824b4829ef27acb3fa8aa9196576a08906424b4144424609ee5e1a022caf139caa7af9cdb4a86df47137e87d452fd15e20a95f2ecf7806fbe', 1, 24, '06d6b25d36d58668e350cf954767b98a716736b2c702d6b6e88459cd9e91303c', '2026-12-24 09:40:32.708949+00', 'IExvO/9OqTUNT0q0q87JNsTJs9TbeNYU2FrizxHQM3oMjOk7Ej9d6Py+Inve+PW5C+76g6USWpH78ubkgX0tBw==', 13);
INSERT INTO public.audit_records VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 1, 2, '2026-12-24 09:40:31.697781+00', '{"position":1,"timestamp":"2026-12-24T09:40:31.532341Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a2a76c-70a6-7652-9c42-963a9ca465eb","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":"","hash":"d2fd355fbe5ba08a0eae9f40945f2e598e309eda95619266dd3e0ee402f2da68"}
{"position":2,"timestamp":"2026-12-24T09:40:31.536055Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a2a76c-70ad-758e-9e83-2914f0a4f2bd","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"d2fd355fbe5ba08a0eae9f40945f2e598e309eda95619266dd3e0ee402f2da68","hash":"b69a1d86506bfb0541c99bd37d6cc30319306b602230070b1dbe02fdf5ffb874","checkpoint":{"signedAt":"2026-12-24T09:40:31.697781Z","signature":"tSUgUpDL6XOPTt3y4z3ykmRiwq0dWVS8R9v7atw3eeFBB5Vgb5Phc/ONoZSUmRpePo/ySoBK0k1to8yJnEKXDQ=="}}');
INSERT INTO public.audit_records VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 3, 24, '2026-12-24 09:40:32.708949+00', '{"position":3,"timestamp":"2026-12-24T09:40:31.807254Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-70a6-7652-9c42-963a9ca465eb","details":{"address":"127.0.0.1"},"previous":"b69a1d86506bfb0541c99bd37d6cc30319306b602230070b1dbe02fdf5ffb874","hash":"4d6ab055a6f13f44c75bcab2abaa2e34061bba4341b0e4187541b22140438203"}
{"position":4,"timestamp":"2026-12-24T09:40:31.840520Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","details":{"values":{"expires_at":"2026-12-31T09:40:31.836831+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"4d6ab055a6f13f44c75bcab2abaa2e34061bba4341b0e4187541b22140438203","hash":"554147be1482d4aec136a641a14604a849f02fb4e2520605b8d84636598c4e5b"}
{"position":5,"timestamp":"2026-12-24T09:40:31.864350Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-71f7-7443-99b3-9eccf9936ee7","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"554147be1482d4aec136a641a14604a849f02fb4e2520605b8d84636598c4e5b","hash":"724e7b5115bff978cbccad311eea702f7e0c22b7e2ba63465eeba5f4f655d576"}
{"position":6,"timestamp":"2026-12-24T09:40:31.889162Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"724e7b5115bff978cbccad311eea702f7e0c22b7e2ba63465eeba5f4f655d576","hash":"50975bc1cf46caa50a29e18aedd154779cdd26699d2324cf300793841cb057be"}
{"position":7,"timestamp":"2026-12-24T09:40:31.913964Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"50975bc1cf46caa50a29e18aedd154779cdd26699d2324cf300793841cb057be","hash":"0020d0dbe5bf7a02c2206fe544f4c437910cc0eb803ccea19c7755ca8527dd03"}
{"position":8,"timestamp":"2026-12-24T09:40:31.971227Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"0020d0dbe5bf7a02c2206fe544f4c437910cc0eb803ccea19c7755ca8527dd03","hash":"ca00c3f2c1d445136b8c629ae7f218715dbd53f62f4e461886c4555a54686116"}
{"position":9,"timestamp":"2026-12-24T09:40:32.004890Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-727f-7407-bf1f-15e95b1180c7","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"ca00c3f2c1d445136b8c629ae7f218715dbd53f62f4e461886c4555a54686116","hash":"4e81bba336145e9c57ae737a0e981d191fba159241398ece2c3b98da89b9d8d2"}
{"position":10,"timestamp":"2026-12-24T09:40:32.037932Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"4e81bba336145e9c57ae737a0e981d191fba159241398ece2c3b98da89b9d8d2","hash":"498f84a81f56a2fe3a7d8a6247271f020ba75d79956417fd04a46844a90b135a"}
{"position":11,"timestamp":"2026-12-24T09:40:32.088032Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-72ca-7582-9240-000aab485099","event":{"id":"982ac7af-5943-4951-b49f-efee3d891a9a","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"b7008671640065bdc7719d9ba17c6b497e2206b9acd9cf225eac7c9586a42a24"},"previous":"498f84a81f56a2fe3a7d8a6247271f020ba75d79956417fd04a46844a90b135a","hash":"aa2d5cad0f2d92c233d5130004794e2ccebcd45e2f503b0701c4f4d6a9e95c04"}
{"position":12,"timestamp":"2026-12-24T09:40:32.127659Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-72ca-7582-9240-000aab485099","event":{"id":"c81a04d7-b8ca-4207-a75a-7a1858206670","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"37de419fd286c9b6ac63c6d65e2f0222a1291c317290c8f05d139247f8ea4d75"},"previous":"aa2d5cad0f2d92c233d5130004794e2ccebcd45e2f503b0701c4f4d6a9e95c04","hash":"b3ab2972f1510f47e155792e8143842c36462ea6a4dab26c14491b39289dfd65"}
{"position":13,"timestamp":"2026-12-24T09:40:32.127659Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-72ca-7582-9240-000aab485099","event":{"id":"8875bebf-f0d1-4666-8092-6178f8ef238b","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"37de419fd286c9b6ac63c6d65e2f0222a1291c317290c8f05d139247f8ea4d75"},"previous":"b3ab2972f1510f47e155792e8143842c36462ea6a4dab26c14491b39289dfd65","hash":"e80ccb64f5f675986a46febe6aed7ee94ed409561a4280938377613769d89a84"}
{"position":14,"timestamp":"2026-12-24T09:40:32.202820Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a2a76c-71f7-7443-99b3-9eccf9936ee7"},"subject":"01a2a76c-72ca-7582-9240-000aab485099","event":{"id":"a2275ed9-605e-4b89-a76c-f1c19401b595","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"bodyCommitment":"37de419fd286c9b6ac63c6d65e2f0222a1291c317290c8f05d139247f8ea4d75"},"previous":"e80ccb64f5f675986a46febe6aed7ee94ed409561a4280938377613769d89a84","hash":"63fa7e44add22ecbfc1952bf29361230d32d3be1d1bad99a0997dda0e19927da"}
{"position":15,"timestamp":"2026-12-24T09:40:32.231646Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-7366-7436-96f8-7611e71ff1f2","event":{"id":"7c70387b-e00e-4281-b2b4-71c1c6fbaefb","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"34052ab116919c6f12f79d44ca3d81eac6b770a3372b01e71adfb8fc8513c078"},"previous":"63fa7e44add22ecbfc1952bf29361230d32d3be1d1bad99a0997dda0e19927da","hash":"e0c253b799435711f2216c8ae6258b96cf59cf006155df6077a8d16ce44f12ae"}
{"position":16,"timestamp":"2026-12-24T09:40:32.269188Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-7366-7436-96f8-7611e71ff1f2","event":{"id":"cff0d4c3-d1d0-4606-b481-43997ce4a6bf","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"34052ab116919c6f12f79d44ca3d81eac6b770a3372b01e71adfb8fc8513c078"},"previous":"e0c253b799435711f2216c8ae6258b96cf59cf006155df6077a8d16ce44f12ae","hash":"ea0cef9f8822fa9a222df39a2005a682ebcf33e379657515456721c904b439f7"}
{"position":17,"timestamp":"2026-12-24T09:40:32.339010Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a2a76c-71f7-7443-99b3-9eccf9936ee7"},"subject":"01a2a76c-7366-7436-96f8-7611e71ff1f2","event":{"id":"e44e1329-116a-441b-9399-a3cbd38d42de","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"bodyCommitment":"34052ab116919c6f12f79d44ca3d81eac6b770a3372b01e71adfb8fc8513c078"},"previous":"ea0cef9f8822fa9a222df39a2005a682ebcf33e379657515456721c904b439f7","hash":"1c6fea25499a121358770e44001d0d0cc4db0c4e592428a2c48ca91ef9a6fa28"}
{"position":18,"timestamp":"2026-12-24T09:40:32.372566Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-7366-7436-96f8-7611e71ff1f2","event":{"id":"1b476dcc-3580-47b5-8d85-230a233f38d4","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"bodyCommitment":"34052ab116919c6f12f79d44ca3d81eac6b770a3372b01e71adfb8fc8513c078"},"previous":"1c6fea25499a121358770e44001d0d0cc4db0c4e592428a2c48ca91ef9a6fa28","hash":"6c1856cee8e5d8e1b7dabeb3a7f1f443463b73274e0ad089a91f1ea17311499f"}
{"position":19,"timestamp":"2026-12-24T09:40:32.405591Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-7414-77d1-bc87-2a5f269f2366","event":{"id":"f211e9e7-079f-4d4a-84d0-75038593dadb","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"ca11548bcac7bafb0006df8555d5cf83890c5f5eda3d4dcefe355b83eb4ac572"},"previous":"6c1856cee8e5d8e1b7dabeb3a7f1f443463b73274e0ad089a91f1ea17311499f","hash":"f97bf83181c10967b3e60f6f70eb8b23313e46e3d6c65ab7b9e2e24bd22152d7"}
{"position":20,"timestamp":"2026-12-24T09:40:32.433411Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a2a76c-70a6-7652-9c42-963a9ca465eb","name":"owner@example.com"},"subject":"01a2a76c-7414-77d1-bc87-2a5f269f2366","event":{"id":"dfe1643b-dd48-419a-8b25-ed66ec346602","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"bodyCommitment":"ca11548bcac7bafb0006df8555d5cf83890c5f5eda3d4dcefe355b83eb4ac572"},"previous":"f97bf83181c10967b3e60f6f70eb8b23313e46e3d6c65ab7b9e2e24bd22152d7","hash":"9f3e42b7bcbb4c707532e9ccc01574716bd5b0205ccbdeeb437a53911ae6bced"}
{"position":21,"timestamp":"2026-12-24T09:40:32.462064Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-744c-7130-b8a9-6e8603aaaaaf","event":{"id":"22e851d6-113f-4048-8654-59b393ad2e62","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"c8db67458f63f5ac4a44b225903cddebd59b8d8a68893793d7dedd184dc20a0e"},"previous":"9f3e42b7bcbb4c707532e9ccc01574716bd5b0205ccbdeeb437a53911ae6bced","hash":"c4a66b52d7d58aaf1636c32fa3983e1cb2eeadecfe7086a51c6e9da51e83ef62"}
{"position":22,"timestamp":"2026-12-24T09:40:32.490904Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-744c-7130-b8a9-6e8603aaaaaf","event":{"id":"c6c3a467-b2b0-4ba8-897d-f08fb1ca4e15","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"bodyCommitment":"c8db67458f63f5ac4a44b225903cddebd59b8d8a68893793d7dedd184dc20a0e"},"previous":"c4a66b52d7d58aaf1636c32fa3983e1cb2eeadecfe7086a51c6e9da51e83ef62","hash":"feca207ed8e642b924767c06283b358156adc590be8444fb282a4240d65d0925"}
{"position":23,"timestamp":"2026-12-24T09:40:32.522853Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","name":"bot"},"subject":"01a2a76c-7489-7167-abe2-1e8168349db5","event":{"id":"f57c17c1-95f5-487a-abcc-ec0af7cc3ac1","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"efe59cb713a70f571d7eaca92f5b6bfccb8fba83fda70cc8442292d29e5d4d85"},"previous":"feca207ed8e642b924767c06283b358156adc590be8444fb282a4240d65d0925","hash":"3acab5d23cb3cdb838584ced214e5a4b048332ebcce5a3c13d317971d634e810"}
{"position":24,"timestamp":"2026-12-24T09:40:32.583117Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a2a76c-71dc-733b-8ab5-1227c6ec115e","details":{"before":{"expires_at":"2026-12-31T09:40:31.836831+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"3acab5d23cb3cdb838584ced214e5a4b048332ebcce5a3c13d317971d634e810","hash":"06d6b25d36d58668e350cf954767b98a716736b2c702d6b6e88459cd9e91303c","checkpoint":{"signedAt":"2026-12-24T09:40:32.708949Z","signature":"LfMEz1jKaRGTwqr2utcvrHERIsMzA7nrIfrBjg1GHAEuFiMraBrVKJsxA8OpCLgpIikZfkrA4jNwb/PQeQaWCw=="}}');
INSERT INTO public.backends VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 'jobs', 'worker', false, 30000, '', '\x015677ca3e51fc471f7e8e4f008e55755877614208bc942012d4cc1d191ae6332d5d31938abeee0135f3e7', '\x0165d3c39cce6ddb39611c87fab00c9ac1b7a026c65f25e96f6ba087568c1a52a07a625bbc21626c819f17f1efe15cb806952660901b47be3c6361ee17838bb7be1a1b9fd96a2965bb5163e746fd949a339ea3351f4f8a09dca177');
INSERT INTO public.backends VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x01f6a4222e1bae8b2da24adc256112bcddee5d03e1a20f685abd9517062ab5bb77083cfc9f301847caa33a453cb9c552f857f3aeb46513a5', '\x01d17f16fd01f93ea8d20543d90e97a9fe4eca76c172d25487fc0859106823ff0f72a9f1ff3073cb163b7977e937cd60c8a43330e440b3b1e382fb3241239995eeb8ada7e2fc82ad2931f46969c36ff1a90d9bbf8e95c8c99a1994');
INSERT INTO public.event_counters VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 1, '982ac7af-5943-4951-b49f-efee3d891a9a', '01a2a76c-72ca-7582-9240-000aab485099', '2026-12-24 09:40:32.088032+00', 'pending_approval', 'pending_approval', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 2, 'c81a04d7-b8ca-4207-a75a-7a1858206670', '01a2a76c-72ca-7582-9240-000aab485099', '2026-12-24 09:40:32.127659+00', 'edited', 'pending_approval', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 3, '8875bebf-f0d1-4666-8092-6178f8ef238b', '01a2a76c-72ca-7582-9240-000aab485099', '2026-12-24 09:40:32.127659+00', 'approved', 'approved', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 4, 'a2275ed9-605e-4b89-a76c-f1c19401b595', '01a2a76c-72ca-7582-9240-000aab485099', '2026-12-24 09:40:32.20282+00', 'executed', 'executed', '{"id": "01a2a76c-71f7-7443-99b3-9eccf9936ee7", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 5, '7c70387b-e00e-4281-b2b4-71c1c6fbaefb', '01a2a76c-7366-7436-96f8-7611e71ff1f2', '2026-12-24 09:40:32.231646+00', 'pending_approval', 'pending_approval', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 6, 'cff0d4c3-d1d0-4606-b481-43997ce4a6bf', '01a2a76c-7366-7436-96f8-7611e71ff1f2', '2026-12-24 09:40:32.269188+00', 'approved', 'approved', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 7, 'e44e1329-116a-441b-9399-a3cbd38d42de', '01a2a76c-7366-7436-96f8-7611e71ff1f2', '2026-12-24 09:40:32.33901+00', 'failed', 'failed', '{"id": "01a2a76c-71f7-7443-99b3-9eccf9936ee7", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 8, '1b476dcc-3580-47b5-8d85-230a233f38d4', '01a2a76c-7366-7436-96f8-7611e71ff1f2', '2026-12-24 09:40:32.372566+00', 'reconciled', 'failed', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 9, 'f211e9e7-079f-4d4a-84d0-75038593dadb', '01a2a76c-7414-77d1-bc87-2a5f269f2366', '2026-12-24 09:40:32.405591+00', 'pending_approval', 'pending_approval', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 10, 'dfe1643b-dd48-419a-8b25-ed66ec346602', '01a2a76c-7414-77d1-bc87-2a5f269f2366', '2026-12-24 09:40:32.433411+00', 'rejected', 'rejected', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 11, '22e851d6-113f-4048-8654-59b393ad2e62', '01a2a76c-744c-7130-b8a9-6e8603aaaaaf', '2026-12-24 09:40:32.462064+00', 'pending_approval', 'pending_approval', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 12, 'c6c3a467-b2b0-4ba8-897d-f08fb1ca4e15', '01a2a76c-744c-7130-b8a9-6e8603aaaaaf', '2026-12-24 09:40:32.490904+00', 'cancelled', 'cancelled', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 13, 'f57c17c1-95f5-487a-abcc-ec0af7cc3ac1', '01a2a76c-7489-7167-abe2-1e8168349db5', '2026-12-24 09:40:32.522853+00', 'pending_approval', 'pending_approval', '{"id": "01a2a76c-71dc-733b-8ab5-1227c6ec115e", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-24 09:40:31.347846+00', true, '\x203d38e461b72f35ad7f104ffc5044bec4d1f7846ff0dbeefb019741063547d6260c7466aa4f76e760b78e48de405b36', 29039576);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-24 09:40:31.347846+00', true, '\x700171a4a3fe96977ac9b49dc0f796ed1f1c276933b1aec205273b22ecca0dd4b3778416087d56e0939b434c85021607', 22171450);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-24 09:40:31.347846+00', true, '\x7ebf25355c81bf05c1d9185373910f0296f42513fe6b9bb46e0990c44f20cbb07f17160ee4b3f0b94b272407acc631b5', 5338573);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-24 09:40:31.347846+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 11187390);
INSERT INTO public.holdgate_migrations VALUES (5, 'audit', '2026-12-24 09:40:31.347846+00', true, '\x45833af320dce5caa6170d5ff06afabcebaee15b9d2a88a14e6125cf15a64ad0edf8421cd0289db39f4ac7c38b5b4e4f', 11098855);
INSERT INTO public.holdgate_migrations VALUES (6, 'mcp', '2026-12-24 09:40:31.347846+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 1218130);
INSERT INTO public.holdgate_migrations VALUES (7, 'retention', '2026-12-24 09:40:31.347846+00', true, '\xee036fbbe6ef25adc3d29c94ad8fbc2a01953687d7c835329e90ca7ba56be336e4f45181457607d6d9bef635c6f5b427', 1281749);
INSERT INTO public.installation VALUES (true, '\x01f4dbd1ce09b306a6c5a6d8017a38155dcdf371c907c199dab568fe70eb921180c8dee68060f31452');
INSERT INTO public.operators VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-70a6-7652-9c42-963a9ca465eb', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$5vxBXZBnNtcejoa5lxe6qw$6qBuZC1kWCXdjd1MwvriaMkXliwag2cyzQ7pH69hRAI', '2026-12-24 09:40:31.522866+00');
INSERT INTO public.policy_versions VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a2a76c-70a6-7652-9c42-963a9ca465eb", "name": "owner@example.com", "type": "operator"}', '2026-12-24 09:40:32.035838+00');
INSERT INTO public.pulse VALUES (true, '2026-12-24 09:40:32.688183+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-71bd-77cf-b820-3f8c9d90aa63', '01a2a76c-70a6-7652-9c42-963a9ca465eb', '\x40c38d59a3ef1bcb1b62c79a89ce4345f7ea14aca1f891a658b43e3fdc751945', '2026-12-24 21:40:31.806091+00');
INSERT INTO public.tenants VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x01ab31e58cea576100229250d475f454299d1b91c9616ff1797844ae483ea9197ed2d4d69b2878887af0a1edd9a3ce20fd590eac7641d333d719cc9d984efe0eeda16cefa8477eaf1a', '84b37f02-162d-4b6b-8049-f7dd51ff263c', '2026-12-24 09:40:31.522866+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-24 09:45:31.741046+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-24 09:45:31.742313+00');
INSERT INTO public.webhooks VALUES ('01a2a76c-709d-7417-a182-2669d6ff9ca8', '01a2a76c-727f-7407-bf1f-15e95b1180c7', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x0173e036fe3caaa05c836cd78225c2a14a79e564cff63dc57fe4e04693438c9cff19b85ffaeb629f6419f441a4e90833bc41b50e6749b2dbe1ca36e27dff68bb', '\x01300755f2a9b16a8077ab5c7c45f937e716254bbc7a2b8a278a50175f158018efa4df4bfbdfc8b7de9288e33a7f3b39388df9f14d325058efbe74782f37f3ced84b86f78515a48b8e360392eb9985f0516fff0624558b88d668b3', NULL, NULL, NULL, '2026-12-24 09:40:32.003271+00', 0, 0, NULL, NULL, NULL);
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
CREATE INDEX approvals_unreconciled ON public.approvals USING btree (tenant_id, created_at, id) WHERE ((status = 'failed'::text) AND may_have_run AND (NOT reconciled));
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
