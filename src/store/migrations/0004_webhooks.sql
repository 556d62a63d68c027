-- Webhook endpoints, and the events on their way to them.

CREATE TABLE webhooks (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id uuid NOT NULL,
    name text NOT NULL,
    format text NOT NULL CHECK (format IN ('json', 'slack')),
    events text[] NOT NULL,
    key_id uuid,
    -- The part of the URL that is no secret.
    origin text NOT NULL,
    -- All three sealed by the tenant's data key.
    sealed_url bytea NOT NULL,
    sealed_secret bytea NOT NULL,
    sealed_old_secret bytea,
    old_secret_until timestamptz,
    disabled_reason text,
    created_at timestamptz NOT NULL DEFAULT now(),
    -- Every event up to this sequence number has its delivery, or is not for this endpoint.
    position bigint NOT NULL,
    -- Attempts that have failed in a row.
    failures integer NOT NULL DEFAULT 0,
    failing_since timestamptz,
    -- Set while the endpoint counts as down: when it is next tried, with one delivery.
    probe_at timestamptz,
    -- What the endpoint asked for with Retry-After.
    paused_until timestamptz,
    PRIMARY KEY (tenant_id, id)
) WITH (fillfactor = 50);

-- No foreign key, so that an endpoint is deleted at once whatever its backlog. Its rows age out.
CREATE TABLE deliveries (
    tenant_id uuid NOT NULL,
    webhook_id uuid NOT NULL,
    event_id uuid NOT NULL,
    -- Both null for a test.
    sequence bigint,
    approval_id uuid,
    created_at timestamptz NOT NULL,
    give_up_at timestamptz NOT NULL,
    -- During an attempt this is the end of its lease, so a crash leads to a repeat.
    next_attempt_at timestamptz,
    last_attempt_at timestamptz,
    attempts integer NOT NULL DEFAULT 0,
    http_status integer,
    status text COLLATE "C" NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'dead')),
    event_type text NOT NULL,
    last_error text NOT NULL DEFAULT '',
    PRIMARY KEY (tenant_id, webhook_id, event_id),
    CHECK ((status = 'pending') = (next_attempt_at IS NOT NULL))
);
CREATE INDEX deliveries_to_send ON deliveries (tenant_id, webhook_id, next_attempt_at, sequence)
    WHERE next_attempt_at IS NOT NULL;
-- The predicates are always true. As with approvals, they keep other queries off these indexes.
CREATE INDEX deliveries_by_status ON deliveries (tenant_id, webhook_id, status, created_at, event_id)
    WHERE created_at > '-infinity';
CREATE INDEX deliveries_by_age ON deliveries (status, give_up_at) WHERE give_up_at > '-infinity';

-- For each tenant with an enabled endpoint, the first event that one of them has yet to get.
CREATE VIEW events_owed_to_webhooks AS
SELECT w.tenant_id, min(least(w.position + 1, (
    SELECT min(sequence) FROM deliveries d
    WHERE d.tenant_id = w.tenant_id AND d.webhook_id = w.id AND d.next_attempt_at IS NOT NULL
))) AS first_sequence
FROM webhooks w WHERE w.disabled_reason IS NULL GROUP BY w.tenant_id;

-- Leases an endpoint's due deliveries, oldest first. An endpoint that is down gets one now and
-- then, whatever its backlog and however many replicas ask.
CREATE FUNCTION claim_deliveries(tenant uuid, webhook uuid, most integer, lease interval)
RETURNS SETOF deliveries LANGUAGE plpgsql
SET enable_seqscan = off SET enable_bitmapscan = off SET enable_hashjoin = off
SET enable_mergejoin = off SET jit = off AS $$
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
