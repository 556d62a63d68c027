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
INSERT INTO public.actions VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 'refund', '', 'jobs', 'POST', '/refund', '', '{/amount}', '{/amount}', NULL, '');
INSERT INTO public.api_keys VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f7b2-7035-b33d-7ebe3cb8ef77', 'secret', 'first secret key', '{}', false, '\xfb96452042613a487048d0ce27c4730b3e3fb12b2131a603319c246a551d103c', 'izEA', '{"type": "system"}', '2026-12-24 11:12:51.112162+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80', 'worker', '', '{jobs}', false, '\x34457cd211c70cc3460866dc18f474fbd3d15f439052e5160df8f01cac38067c', '3PvT', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '2026-12-24 11:12:51.410433+00', NULL, NULL, 0);
INSERT INTO public.api_keys VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 'agent', 'bot', '{}', false, '\xd9606e0061200a56e8683996bbf83183dc1bf0ca363205cda0a5b8d7d4fe1aeb', 'h0C5', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '2026-12-24 11:12:51.377598+00', '2200-01-01 00:00:00+00', NULL, 1);
INSERT INTO public.approvals VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f974-7750-bacc-24194b578dc9', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 4, '2026-12-24 11:12:51.586588+00', '2026-12-24 11:27:51.586588+00', '2026-12-24 11:12:51.684677+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, false, '55470548-2a3b-7915-c0fd-fd633d5b61d7', 'executed', NULL, 'refund', '1', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T11:12:51.622669+00:00", "kind": "approve", "actor": {"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":17,"sha256":"528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3","fields":[{"path":"/amount","type":"number","value":"0.5"}]}', '{"size_bytes":15,"sha256":"d084957c1867bc09f1effbdadb49391f1c4cde6b13d07e6bfc4a693a52bc499c","fields":[{"path":"/amount","type":"number","value":"1"}]}', '\x01fce558f893f67943fc02d3c7cb7714d866925112333e6919a029086004ecc379dda66b9793e693be0c8cd37f85d7162f75c63b8f584abfddb8', '\x015306cc82361df1b1e33c759b4b69d7f1b17dd21232f05603c049caca21d03f8f8eff346e6b870f4eea94c5427649cfc95a');
INSERT INTO public.approvals VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-fa00-737a-ae4a-4848c9181469', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 5, '2026-12-24 11:12:51.713446+00', '2026-12-24 11:27:51.713446+00', '2026-12-24 11:12:51.81736+00', NULL, NULL, NULL, NULL, 1, NULL, false, true, false, true, '0df31bae-9c02-e71b-706a-5cf4feb4bfcb', 'failed', 'outcome_unknown', 'refund', '2', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T11:12:51.749093+00:00", "kind": "approve", "actor": {"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}, "reason": "", "particulars": {"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}}, {"at": "2026-12-24T11:12:51.850536+00:00", "kind": "ran", "actor": {"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}, "reason": ""}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9","fields":[{"path":"/amount","type":"number","value":"2"}]}', NULL, '\x01f88d53a6eb29e60693d180f7c10a9f55b5a8d75450def82131c7db7ed518cf7dd47815d95d0f7d0b5c6e06b51f21d96d652a6c316e55ec', '\x01dd573d61c3dd148d73efe02bcb996a6f9b2882a1dd71e44e2fe91bbe271f86ca3f509a655a6ab96a9fe6cc5a9383800f9d');
INSERT INTO public.approvals VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-faab-77f4-bf40-42588d84e698', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 2, '2026-12-24 11:12:51.884107+00', '2026-12-24 11:27:51.884107+00', '2026-12-24 11:12:51.918395+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '4be4d3c8-3a54-d6b1-ea76-f65a807546bb', 'rejected', NULL, 'refund', '3', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T11:12:51.918395+00:00", "kind": "reject", "actor": {"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}, "reason": "Paid already"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"5df24770ab1813a6a324216235ef5539ef9048af51d54e26799e421dd0077967","fields":[{"path":"/amount","type":"number","value":"3"}]}', NULL, '\x0175a0ab00077ffb60f34c8cb95d1c3595e2c877a6ddac7451c17e74f832eb896a82ec135e318d199289ed68da5a06d45921cb5071c84c4b', NULL);
INSERT INTO public.approvals VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-faf0-727a-b0d2-47be3891860e', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 2, '2026-12-24 11:12:51.953338+00', '2026-12-24 11:27:51.953338+00', '2026-12-24 11:12:51.987516+00', NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, NULL, 'cancelled', NULL, 'refund', '4', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[{"at": "2026-12-24T11:12:51.987516+00:00", "kind": "cancel", "actor": {"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}, "reason": "Wrong order"}]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"ee48a3d205cb097ec3a2a5100518b586233c449cfb762d990478a201adafddd6","fields":[{"path":"/amount","type":"number","value":"4"}]}', NULL, '\x01afc5e32142cd624e705d1b2061f52edfb1b6b845814ba4f35bb651e4530cbf89717446a9d7808588cb764cff1bd3b55d3a4980b610a13b', NULL);
INSERT INTO public.approvals VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-fb33-7533-aad3-1c94b5014db2', '01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed', 1, '2026-12-24 11:12:52.019628+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, 0, NULL, false, false, false, false, '82305537-820a-18f9-bea1-a4da9ba27178', 'pending_approval', NULL, 'refund', '5', 'jobs', 'worker', 'POST', '/refund', 'rules[0]', 'Late delivery', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '{"team": "support"}', '[]', '[{"approvals": 1, "approvers": ["OWNER"], "self_approval": true, "operators_only": true}]', NULL, NULL, '{"size_bytes":15,"sha256":"00804f8bba86a9d5cc6f7e5e26538938b9560ee5a6ebb94b63c75d8bda605f51","fields":[{"path":"/amount","type":"number","value":"5"}]}', NULL, '\x015c38343c358faf6034561079989c1a69286c6da3f26dc4c5f8df78bed468f96a19b96e64612699c794314c349c264b735ed6624b2f943d', NULL);
INSERT INTO public.audit_heads VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '\x015dff86e2f044dd183325912741def306086f8b02b7fe8f5783ebe822622f84d940fe791559a9768981cda6d0a2fda791cbb43bb4da64b2c6941fe5850e1586b20ee02cc2b1483d22804d7e6e670778040fde55ea04e87e75a71d88f59df72bdefe3a70bf15674c82', 1, 24, '61e7b1a57d6c97d4f5f66286898a2b0c728af75bbac441104844c8ee9ef1508b', '2026-12-24 11:12:52.233396+00', 'KeDTKYYk+l4m45OYpf31GJAOOGFDWdRUtdcxP7o2U10oijmRLMme38BpfeB4YHD/oMc51dARbtPsIG8oiB+RBQ==', 13);
INSERT INTO public.audit_records VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 1, 2, '2026-12-24 11:12:51.22409+00', '{"position":1,"timestamp":"2026-12-24T11:12:51.121259Z","type":"operator.created","actor":{"type":"SYSTEM"},"subject":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","details":{"values":{"email":"owner@example.com","role":"owner"}},"previous":"","hash":"d6f935a38c02828a9ca48e93220f205a8efb72f9a3d61df91db91ad516ebdc51"}
{"position":2,"timestamp":"2026-12-24T11:12:51.124581Z","type":"key.created","actor":{"type":"SYSTEM"},"subject":"01a2a7c0-f7b2-7035-b33d-7ebe3cb8ef77","details":{"values":{"name":"first secret key","scopes":[],"submit_only":false,"type":"secret"}},"previous":"d6f935a38c02828a9ca48e93220f205a8efb72f9a3d61df91db91ad516ebdc51","hash":"9ade9ad66caa6160859a05e620438b2c6b127c0ca8fa7f74ae353639e6580579","checkpoint":{"signedAt":"2026-12-24T11:12:51.224090Z","signature":"V3fzPXzv9nIWDAqdbuudv3F3MWPqI6tNqEMoEZLDPX02r92XVce3f93r9xtLzrD44wm+XQzsJiKPqw1R6tG4AA=="}}');
INSERT INTO public.audit_records VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 3, 24, '2026-12-24 11:12:52.233396+00', '{"position":3,"timestamp":"2026-12-24T11:12:51.349827Z","type":"operator.signed_in","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","details":{"address":"127.0.0.1"},"previous":"9ade9ad66caa6160859a05e620438b2c6b127c0ca8fa7f74ae353639e6580579","hash":"3cae2c6647041017e99ced57568aaf4db1d9928e546b17d5c34a05a53f6bc7b0"}
{"position":4,"timestamp":"2026-12-24T11:12:51.381754Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","details":{"values":{"expires_at":"2026-12-31T11:12:51.377598+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"3cae2c6647041017e99ced57568aaf4db1d9928e546b17d5c34a05a53f6bc7b0","hash":"43bac09863b9f9cef79965f01cf0eb185c90360cab729519037b7737676e094e"}
{"position":5,"timestamp":"2026-12-24T11:12:51.411664Z","type":"key.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80","details":{"values":{"name":"","scopes":["jobs"],"submit_only":false,"type":"worker"}},"previous":"43bac09863b9f9cef79965f01cf0eb185c90360cab729519037b7737676e094e","hash":"cd918dcc7ba93680a37398e5e38d0155a0e52a981c3c7e7f1783d87b253f12af"}
{"position":6,"timestamp":"2026-12-24T11:12:51.441602Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"jobs","details":{"values":{"base_url":"","idempotent":false,"timeout_ms":30000,"type":"worker"}},"previous":"cd918dcc7ba93680a37398e5e38d0155a0e52a981c3c7e7f1783d87b253f12af","hash":"faa0f68424f57b3c1ca4a6bd0f5833205591a036ce444154832a64e97f38827d"}
{"position":7,"timestamp":"2026-12-24T11:12:51.467880Z","type":"backend.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"shop","details":{"values":{"base_url":"http://127.0.0.1:1","idempotent":false,"timeout_ms":30000,"type":"http"}},"previous":"faa0f68424f57b3c1ca4a6bd0f5833205591a036ce444154832a64e97f38827d","hash":"8da2e2c0403a42bc2e0423a62e9f5938f921b8808abaa2ec91e09554289ec738"}
{"position":8,"timestamp":"2026-12-24T11:12:51.493464Z","type":"action.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"refund","details":{"values":{"accepted_etag":"","backend":"jobs","editable":["/amount"],"http_method":"POST","http_path":"/refund","show":["/amount"]}},"previous":"8da2e2c0403a42bc2e0423a62e9f5938f921b8808abaa2ec91e09554289ec738","hash":"d7fa15f8e92cf75ca746ceb1f434868e5e9cd7824298148441bd58a93141a323"}
{"position":9,"timestamp":"2026-12-24T11:12:51.517322Z","type":"webhook.created","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f939-723c-9b16-ce760f83e191","details":{"values":{"events":[],"format":"json","name":"","origin":"http://127.0.0.1:1"}},"previous":"d7fa15f8e92cf75ca746ceb1f434868e5e9cd7824298148441bd58a93141a323","hash":"1c82d9fb12b688a347aa81dc5c50e62a75bb624b5e5f3f8854643b02ea049baf"}
{"position":10,"timestamp":"2026-12-24T11:12:51.543304Z","type":"policy.updated","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"1","details":{"sha256":"86b56556916848ab2308066d927abdabdc19d817f5c0243454c5f3c04e43faaf"},"previous":"1c82d9fb12b688a347aa81dc5c50e62a75bb624b5e5f3f8854643b02ea049baf","hash":"26f8ad1e0a861d933cf02f566a1526700395b52fb4f010dfee36aabc6c100457"}
{"position":11,"timestamp":"2026-12-24T11:12:51.586588Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-f974-7750-bacc-24194b578dc9","event":{"id":"f78169b7-000f-4086-905a-9f0f98b5886e","sequence":1,"action":"refund","rule":"rules[0]","bodyCommitment":"9281dad2f6511b80aa88fb1cad135c505dec8fb38854faf0d1350e3ea315e003"},"previous":"26f8ad1e0a861d933cf02f566a1526700395b52fb4f010dfee36aabc6c100457","hash":"4ce5efad4e163e47cc8b566dae9d76968500422880587c6f70b457f59d2e0371"}
{"position":12,"timestamp":"2026-12-24T11:12:51.622669Z","type":"agent.action.edited","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f974-7750-bacc-24194b578dc9","event":{"id":"11994429-39bd-478a-80d6-99b322883889","sequence":2,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"d83f93cf57ae4bf1533d668af50abef60040f06c9fe8ab76e20db100fde3afae"},"previous":"4ce5efad4e163e47cc8b566dae9d76968500422880587c6f70b457f59d2e0371","hash":"60ba5df74eebd8184ac2230ab3dadc870d0f5bfbdcfe1e37e05febe216b53a4e"}
{"position":13,"timestamp":"2026-12-24T11:12:51.622669Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-f974-7750-bacc-24194b578dc9","event":{"id":"3ce8f55f-c3ec-4879-8658-8d3ef2abd924","sequence":3,"action":"refund","rule":"rules[0]","editedPaths":["/amount"],"bodyCommitment":"d83f93cf57ae4bf1533d668af50abef60040f06c9fe8ab76e20db100fde3afae"},"previous":"60ba5df74eebd8184ac2230ab3dadc870d0f5bfbdcfe1e37e05febe216b53a4e","hash":"bd16d9da2c01cf26fefbc67e650774ad7a606590ce21cee7af7354b7816ddb73"}
{"position":14,"timestamp":"2026-12-24T11:12:51.684677Z","type":"agent.action.executed","actor":{"type":"WORKER_KEY","id":"01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80"},"subject":"01a2a7c0-f974-7750-bacc-24194b578dc9","event":{"id":"7bedb3e3-16d4-4888-bd48-f4ba339e7949","sequence":4,"action":"refund","rule":"rules[0]","submittedBy":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"bodyCommitment":"d83f93cf57ae4bf1533d668af50abef60040f06c9fe8ab76e20db100fde3afae"},"previous":"bd16d9da2c01cf26fefbc67e650774ad7a606590ce21cee7af7354b7816ddb73","hash":"0abaf131900b9b8eba1e3dcc214bebdef0466cd56c3859133e033a39a35adb93"}
{"position":15,"timestamp":"2026-12-24T11:12:51.713446Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-fa00-737a-ae4a-4848c9181469","event":{"id":"66dcac53-eea8-4327-81f2-a839d7d53638","sequence":5,"action":"refund","rule":"rules[0]","bodyCommitment":"5d83e76cf483ffa82b34b05ac67752b95ab7c24453876f8e1527e294073d4743"},"previous":"0abaf131900b9b8eba1e3dcc214bebdef0466cd56c3859133e033a39a35adb93","hash":"53e0d343ecc515994df73aef12f83f5b6dadb9ba05bf8837775024188b1e0581"}
{"position":16,"timestamp":"2026-12-24T11:12:51.749093Z","type":"agent.action.approved","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-fa00-737a-ae4a-4848c9181469","event":{"id":"31da6877-a2bb-490e-abf6-4dc914f1ba28","sequence":6,"action":"refund","rule":"rules[0]","bodyCommitment":"5d83e76cf483ffa82b34b05ac67752b95ab7c24453876f8e1527e294073d4743"},"previous":"53e0d343ecc515994df73aef12f83f5b6dadb9ba05bf8837775024188b1e0581","hash":"ee7f2c5c81f84bf69bfa83a1bc402df1b19412a5a2bc4bf25570e9c7936ce430"}
{"position":17,"timestamp":"2026-12-24T11:12:51.817360Z","type":"agent.action.failed","actor":{"type":"WORKER_KEY","id":"01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80"},"subject":"01a2a7c0-fa00-737a-ae4a-4848c9181469","event":{"id":"5beffe72-c166-4cd6-9452-f0834102e568","sequence":7,"action":"refund","rule":"rules[0]","reason":"FAILURE_REASON_OUTCOME_UNKNOWN","submittedBy":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"bodyCommitment":"5d83e76cf483ffa82b34b05ac67752b95ab7c24453876f8e1527e294073d4743"},"previous":"ee7f2c5c81f84bf69bfa83a1bc402df1b19412a5a2bc4bf25570e9c7936ce430","hash":"cd3cc6d8beb77e6ae835f834e89ec8742a483e80e59b4116658a5e10b0fa00b6"}
{"position":18,"timestamp":"2026-12-24T11:12:51.850536Z","type":"agent.action.reconciled","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-fa00-737a-ae4a-4848c9181469","event":{"id":"2ff92f11-28e8-4d50-ace5-91ccf32ed6c5","sequence":8,"action":"refund","rule":"rules[0]","reason":"FINDING_RAN","submittedBy":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"bodyCommitment":"5d83e76cf483ffa82b34b05ac67752b95ab7c24453876f8e1527e294073d4743"},"previous":"cd3cc6d8beb77e6ae835f834e89ec8742a483e80e59b4116658a5e10b0fa00b6","hash":"abf3f157bab1520e8262025d8157d8f5e1e702ad9796617c7ed136295ab425f0"}
{"position":19,"timestamp":"2026-12-24T11:12:51.884107Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-faab-77f4-bf40-42588d84e698","event":{"id":"be4f8037-a60d-4351-b48d-c5bcd3693a07","sequence":9,"action":"refund","rule":"rules[0]","bodyCommitment":"2d064e61a44095bda3b2787d81358ffb262a81dce2b80686071eb8f58199078f"},"previous":"abf3f157bab1520e8262025d8157d8f5e1e702ad9796617c7ed136295ab425f0","hash":"11db1fd7f01c7530c268ca561d1e9c0b5f2229ccea8731fde6dc0a69fd874f95"}
{"position":20,"timestamp":"2026-12-24T11:12:51.918395Z","type":"agent.action.rejected","actor":{"type":"OPERATOR","id":"01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b","name":"owner@example.com"},"subject":"01a2a7c0-faab-77f4-bf40-42588d84e698","event":{"id":"df014313-c297-4121-8f35-4e31582409df","sequence":10,"action":"refund","rule":"rules[0]","reason":"Paid already","submittedBy":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"bodyCommitment":"2d064e61a44095bda3b2787d81358ffb262a81dce2b80686071eb8f58199078f"},"previous":"11db1fd7f01c7530c268ca561d1e9c0b5f2229ccea8731fde6dc0a69fd874f95","hash":"a0c6fef2ea8cf61daae9a7d78d5841b51b16d0acec02250e7cffa5732009888b"}
{"position":21,"timestamp":"2026-12-24T11:12:51.953338Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-faf0-727a-b0d2-47be3891860e","event":{"id":"7e4c11ac-fdd8-4dd6-9205-8f85804add7f","sequence":11,"action":"refund","rule":"rules[0]","bodyCommitment":"4aa8ad038ab26f496efba67fbf15e937a9f58742b3b0c5ab762d38461cb50410"},"previous":"a0c6fef2ea8cf61daae9a7d78d5841b51b16d0acec02250e7cffa5732009888b","hash":"466d32ed4e6a1d3da10c33bb572ec2a3a255e7eee4f4350b6e50635d6de6ee9a"}
{"position":22,"timestamp":"2026-12-24T11:12:51.987516Z","type":"agent.action.cancelled","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-faf0-727a-b0d2-47be3891860e","event":{"id":"c740af57-f604-4fe7-8447-a2c49e25d910","sequence":12,"action":"refund","rule":"rules[0]","reason":"Wrong order","submittedBy":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"bodyCommitment":"4aa8ad038ab26f496efba67fbf15e937a9f58742b3b0c5ab762d38461cb50410"},"previous":"466d32ed4e6a1d3da10c33bb572ec2a3a255e7eee4f4350b6e50635d6de6ee9a","hash":"84f4dd8c44129c83c7702331ac77d57e1ad1121eff3db0ff933416b0b8ac9564"}
{"position":23,"timestamp":"2026-12-24T11:12:52.019628Z","type":"agent.action.pending_approval","actor":{"type":"AGENT_KEY","id":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","name":"bot"},"subject":"01a2a7c0-fb33-7533-aad3-1c94b5014db2","event":{"id":"18749618-7336-429c-ad11-007ffd85765d","sequence":13,"action":"refund","rule":"rules[0]","bodyCommitment":"3ed7801dc9adf7291d80cde7e4ebe7013e704fe09ed66670cc7ec47c774c109e"},"previous":"84f4dd8c44129c83c7702331ac77d57e1ad1121eff3db0ff933416b0b8ac9564","hash":"14392d11ba289515d3e2fc7cb11f23b6de8ee4d31c1a91819447655de43128fb"}
{"position":24,"timestamp":"2026-12-24T11:12:52.084234Z","type":"key.updated","actor":{"type":"DATABASE","name":"postgres"},"subject":"01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed","details":{"before":{"expires_at":"2026-12-31T11:12:51.377598+00:00"},"values":{"expires_at":"2200-01-01T00:00:00+00:00","name":"bot","scopes":[],"submit_only":false,"type":"agent"}},"previous":"14392d11ba289515d3e2fc7cb11f23b6de8ee4d31c1a91819447655de43128fb","hash":"61e7b1a57d6c97d4f5f66286898a2b0c728af75bbac441104844c8ee9ef1508b","checkpoint":{"signedAt":"2026-12-24T11:12:52.233396Z","signature":"TcFKVKj1u/R0LqaYT9y9bn85glGbGrrXnrteepohV+h4hrOZMjGoi38XXEXdqLg7qQsi5mjWUMWmjuXIM1ebDA=="}}');
INSERT INTO public.backends VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 'jobs', 'worker', false, 30000, '', '\x01b7031d12b786c6cc91cd47d63bd86d7b838716762fa52a770c1a22439afbdb03f27d545e335028cb127b', '\x019e1104c6196cece816f662c2ad84da56840bca5c9133e52525b891ae7abe1731c6314e42cc91e5f10e810e8293e43943e7b819d6f11fd2387da2f3ec4e303c97e3aebfbc1998e38e2e5f75915494cc2b0fd4bf483fa78ffe9d40');
INSERT INTO public.backends VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 'shop', 'http', false, 30000, 'http://127.0.0.1:1', '\x0143304b4c26a4c8367872ad3b1cf15cc38045f1b4a183d544ff13a3bbc15bf03d0810203909eda2678ed0070ae9bdfd96236ade672b0fb1', '\x014392f977df0e583b342a089dc0d3b15e08f3966cd11eba07f40297bdba7a647a93b2eaf36a2010da443ddc12da7c5434e6bf188c402bfcc6306fff68b8c8d34792e864e8455cc4857410e783660d6b2f2fc550d4c0ff5ee74533');
INSERT INTO public.event_counters VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 13, NULL, NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 1, 'f78169b7-000f-4086-905a-9f0f98b5886e', '01a2a7c0-f974-7750-bacc-24194b578dc9', '2026-12-24 11:12:51.586588+00', 'pending_approval', 'pending_approval', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 2, '11994429-39bd-478a-80d6-99b322883889', '01a2a7c0-f974-7750-bacc-24194b578dc9', '2026-12-24 11:12:51.622669+00', 'edited', 'pending_approval', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 3, '3ce8f55f-c3ec-4879-8658-8d3ef2abd924', '01a2a7c0-f974-7750-bacc-24194b578dc9', '2026-12-24 11:12:51.622669+00', 'approved', 'approved', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "528b76a9aa0321c1a7682ccd3fb222451d7492978478c1685b13b2052374a1a3", "changes": [{"path": "/amount", "new_value": "0.5", "old_value": "1"}]}');
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 4, '7bedb3e3-16d4-4888-bd48-f4ba339e7949', '01a2a7c0-f974-7750-bacc-24194b578dc9', '2026-12-24 11:12:51.684677+00', 'executed', 'executed', '{"id": "01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80", "type": "worker_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 5, '66dcac53-eea8-4327-81f2-a839d7d53638', '01a2a7c0-fa00-737a-ae4a-4848c9181469', '2026-12-24 11:12:51.713446+00', 'pending_approval', 'pending_approval', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 6, '31da6877-a2bb-490e-abf6-4dc914f1ba28', '01a2a7c0-fa00-737a-ae4a-4848c9181469', '2026-12-24 11:12:51.749093+00', 'approved', 'approved', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '', '{"sha256": "7a0862edc58878db977a196b1d29ae77b61bd7affaa68224b8ae3752c7475ac9"}');
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 7, '5beffe72-c166-4cd6-9452-f0834102e568', '01a2a7c0-fa00-737a-ae4a-4848c9181469', '2026-12-24 11:12:51.81736+00', 'failed', 'failed', '{"id": "01a2a7c0-f8d1-7085-a8a7-d9bc1cf92b80", "type": "worker_key"}', 'FAILURE_REASON_OUTCOME_UNKNOWN', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 8, '2ff92f11-28e8-4d50-ace5-91ccf32ed6c5', '01a2a7c0-fa00-737a-ae4a-4848c9181469', '2026-12-24 11:12:51.850536+00', 'reconciled', 'failed', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', 'FINDING_RAN', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 9, 'be4f8037-a60d-4351-b48d-c5bcd3693a07', '01a2a7c0-faab-77f4-bf40-42588d84e698', '2026-12-24 11:12:51.884107+00', 'pending_approval', 'pending_approval', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 10, 'df014313-c297-4121-8f35-4e31582409df', '01a2a7c0-faab-77f4-bf40-42588d84e698', '2026-12-24 11:12:51.918395+00', 'rejected', 'rejected', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', 'Paid already', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 11, '7e4c11ac-fdd8-4dd6-9205-8f85804add7f', '01a2a7c0-faf0-727a-b0d2-47be3891860e', '2026-12-24 11:12:51.953338+00', 'pending_approval', 'pending_approval', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 12, 'c740af57-f604-4fe7-8447-a2c49e25d910', '01a2a7c0-faf0-727a-b0d2-47be3891860e', '2026-12-24 11:12:51.987516+00', 'cancelled', 'cancelled', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', 'Wrong order', NULL);
INSERT INTO public.events VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 13, '18749618-7336-429c-ad11-007ffd85765d', '01a2a7c0-fb33-7533-aad3-1c94b5014db2', '2026-12-24 11:12:52.019628+00', 'pending_approval', 'pending_approval', '{"id": "01a2a7c0-f8b1-71ab-89aa-4d17ad9ff6ed", "name": "bot", "type": "agent_key"}', '', NULL);
INSERT INTO public.holdgate_migrations VALUES (1, 'settings', '2026-12-24 11:12:50.914784+00', true, '\x203d38e461b72f35ad7f104ffc5044bec4d1f7846ff0dbeefb019741063547d6260c7466aa4f76e760b78e48de405b36', 33715699);
INSERT INTO public.holdgate_migrations VALUES (2, 'entries', '2026-12-24 11:12:50.914784+00', true, '\x700171a4a3fe96977ac9b49dc0f796ed1f1c276933b1aec205273b22ecca0dd4b3778416087d56e0939b434c85021607', 27142435);
INSERT INTO public.holdgate_migrations VALUES (3, 'write path', '2026-12-24 11:12:50.914784+00', true, '\x4c8adf69cbb48d0aac042ccc654a0e424a35545cc75bad8d303d9136cda0263aa51bad34b77a3b365968825c4f3a35c8', 5926804);
INSERT INTO public.holdgate_migrations VALUES (4, 'webhooks', '2026-12-24 11:12:50.914784+00', true, '\xd0a7e061e5cb25bd64fbac27ff58380d85f9a8885378d0e3712a6d859fc540215207ac040876f6bdf0ba2260b9fc0416', 12804627);
INSERT INTO public.holdgate_migrations VALUES (5, 'audit', '2026-12-24 11:12:50.914784+00', true, '\x45833af320dce5caa6170d5ff06afabcebaee15b9d2a88a14e6125cf15a64ad0edf8421cd0289db39f4ac7c38b5b4e4f', 12434284);
INSERT INTO public.holdgate_migrations VALUES (6, 'mcp', '2026-12-24 11:12:50.914784+00', true, '\xb5e3a374c29c2df5a51a23f1f843e8a24a0b7f45b053110d84d8c5dd61f13b216fedc57927a87583aa48e9881c143723', 840553);
INSERT INTO public.holdgate_migrations VALUES (7, 'retention', '2026-12-24 11:12:50.914784+00', true, '\xee036fbbe6ef25adc3d29c94ad8fbc2a01953687d7c835329e90ca7ba56be336e4f45181457607d6d9bef635c6f5b427', 895126);
INSERT INTO public.installation VALUES (true, '\x01552ab0ac0981fe7a785ffc7f26ca43b7e84413740169abd06aef9cc4d1c2daf863934c51bb17abc4');
INSERT INTO public.operators VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b', 'owner@example.com', 'owner', '$argon2id$v=19$m=47104,t=1,p=1$noFZvod4jxR5w9njIcxVQA$YNpu/RaEEFa4dF+UbQT4gBP/pckp+1thZHCLsmba7TI', '2026-12-24 11:12:51.112162+00');
INSERT INTO public.policy_versions VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 1, '{"rules": [{"action": "refund", "mode": "pending-approval", "approvers": ["OWNER"]}]}', '{"id": "01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b", "name": "owner@example.com", "type": "operator"}', '2026-12-24 11:12:51.541117+00');
INSERT INTO public.pulse VALUES (true, '2026-12-24 11:12:52.205007+00', '-infinity');
INSERT INTO public.sessions VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f894-77d9-997d-70444019e667', '01a2a7c0-f7ab-74bd-ab22-bbf92d4f7e1b', '\xb1a8bbc73c03886dea080a783814fba8f061fca12889740d1157ac88746f9d45', '2026-12-24 23:12:51.348769+00');
INSERT INTO public.tenants VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', 'acme', '{"rules": [{"mode": "pending-approval", "action": "refund", "approvers": ["OWNER"]}]}', '\x013c93e9af30a2d98a7085f2dfdbdee6c89e43a4f4b9c4226a0462d65da69c39dd5de26091206ae99c529bd5bd09862d5269d558b92e6faa8b00cb9c31ee173fa61d3f6ae7d1692747', '9fab1644-6cbc-422b-a811-59e76bcafed3', '2026-12-24 11:12:51.112162+00');
INSERT INTO public.throttles VALUES ('\xcd90a868e32579b3a6b3f5649763660fc880090b525c18768d617c920a303b32', 0, '2026-12-24 11:17:51.259876+00');
INSERT INTO public.throttles VALUES ('\xc8cd3c6427301eaf6665bccacd65ddb614527acc843a15463e3faba57124c351', 0, '2026-12-24 11:17:51.262871+00');
INSERT INTO public.webhooks VALUES ('01a2a7c0-f7a2-7544-af8e-73418d9d69f9', '01a2a7c0-f939-723c-9b16-ce760f83e191', '', 'json', '{}', NULL, 'http://127.0.0.1:1', '\x01682494a4d6bba33d7627da059389ac190c385cb82befb1ca1e634a0238d5f660917bd92b9601be9333cca40a9d8bc87d3a69a0b2263ae8f493cca3b0259bac', '\x01c6ca4a24a091a325c49e27ed6a0beaa91d92b6ffafbef51fb0c8cb0d5b6b6875e4725804550074ca620f1832c83f47c557f650e44b3616857d9d35980f7c864d9a4ce20595fe64105bf2bf12cba36645f44ee51e6a1d4daea2fc', NULL, NULL, NULL, '2026-12-24 11:12:51.514926+00', 0, 0, NULL, NULL, NULL);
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
