-- Entries and their events. Neither has foreign keys, which would cost a look-up for each row.

-- The rules are in functions because Postgres parses a constraint's own expression anew for every
-- statement, which took a fifth of a lone write's time.
CREATE FUNCTION status_has_its_columns(
    status text, expires_at timestamptz, finished_at timestamptz, run_at timestamptz, give_up_at timestamptz,
    lease_until timestamptz, body bytea, may_have_run boolean, failure_reason text
) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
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

CREATE FUNCTION may_become(was text, will_be text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN will_be = was
        OR was = 'pending_approval' AND will_be IN ('approved', 'rejected', 'expired', 'cancelled')
        OR was = 'approved' AND will_be IN ('executed', 'failed', 'cancelled');
END $$;

CREATE TABLE approvals (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    key_id uuid NOT NULL,
    version bigint NOT NULL DEFAULT 1,
    created_at timestamptz NOT NULL,
    expires_at timestamptz,
    finished_at timestamptz,
    -- While approved: when the next attempt is due (null during one), and when attempts stop.
    run_at timestamptz,
    give_up_at timestamptz,
    -- Set while an attempt is under way.
    lease_until timestamptz,
    claim_id uuid,
    attempts integer NOT NULL DEFAULT 0,
    http_status integer,
    -- Whether the backend was idempotent when the last attempt started.
    idempotent boolean NOT NULL DEFAULT false,
    may_have_run boolean NOT NULL DEFAULT false,
    result_incomplete boolean NOT NULL DEFAULT false,
    reconciled boolean NOT NULL DEFAULT false,
    -- The same for entries of one key, action and body. Null where a rule rejected the write.
    fingerprint uuid,
    status text COLLATE "C" NOT NULL,
    failure_reason text,
    action text COLLATE "C" NOT NULL,
    idempotency_key text COLLATE "C",
    backend text COLLATE "C" NOT NULL,
    backend_type text NOT NULL,
    http_method text NOT NULL,
    http_path text NOT NULL,
    matched_rule text NOT NULL,
    justification text NOT NULL,
    submitted_by jsonb NOT NULL,
    labels jsonb NOT NULL,
    rulings jsonb NOT NULL,
    -- Null where any one approval is enough.
    quorums jsonb,
    -- The earlier entry that this one resubmits or repeats.
    origin jsonb,
    traceparent text,
    -- JSON as text, because a shown value may hold \u0000, which jsonb refuses.
    summary text NOT NULL,
    -- The summary as submitted, once the body has been edited.
    first_summary text,
    -- Both sealed by the tenant's data key. The body is null once erased.
    body bytea,
    outcome bytea,
    PRIMARY KEY (tenant_id, id),
    CONSTRAINT status_has_its_columns CHECK (status_has_its_columns(
        status, expires_at, finished_at, run_at, give_up_at, lease_until, body, may_have_run, failure_reason))
);

-- No query picks rows by the values of these, and ANALYZE would spend most of its time sorting them.
ALTER TABLE approvals
    ALTER outcome SET STATISTICS 0, ALTER summary SET STATISTICS 0,
    ALTER rulings SET STATISTICS 0, ALTER submitted_by SET STATISTICS 0, ALTER labels SET STATISTICS 0;

CREATE FUNCTION refuse_status_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE check_violation USING
        MESSAGE = format('an entry cannot go from %s to %s', OLD.status, NEW.status);
END $$;

CREATE TRIGGER lifecycle BEFORE UPDATE OF status ON approvals FOR EACH ROW
WHEN (NOT may_become(OLD.status, NEW.status)) EXECUTE FUNCTION refuse_status_change();

CREATE UNIQUE INDEX approvals_by_idempotency_key ON approvals (tenant_id, key_id, idempotency_key)
    WHERE idempotency_key IS NOT NULL;

-- For List. The predicate is always true, but only a query that repeats it can use the index. That
-- keeps a plan cached while the table was small from walking one of these to find a single row.
CREATE INDEX approvals_by_status ON approvals (tenant_id, status, created_at, id)
    WHERE created_at > '-infinity';
CREATE INDEX approvals_by_action ON approvals (tenant_id, action, created_at, id)
    WHERE created_at > '-infinity';
CREATE INDEX approvals_by_key ON approvals (tenant_id, key_id, created_at, id)
    WHERE created_at > '-infinity';

CREATE INDEX approvals_unreconciled ON approvals (tenant_id, created_at, id)
    WHERE status = 'failed' AND may_have_run AND NOT reconciled;
CREATE INDEX approvals_by_fingerprint ON approvals (fingerprint, status, created_at)
    WHERE fingerprint IS NOT NULL;

-- For the background tasks. Each holds only the rows that its task may have to touch.
CREATE INDEX approvals_to_expire ON approvals (expires_at)
    WHERE status = 'pending_approval' AND expires_at IS NOT NULL;
CREATE INDEX approvals_to_run ON approvals (tenant_id, backend, run_at)
    WHERE run_at IS NOT NULL;
CREATE INDEX approvals_to_recover ON approvals ((coalesce(lease_until, give_up_at)))
    WHERE coalesce(lease_until, give_up_at) IS NOT NULL;
CREATE INDEX approvals_by_claim ON approvals (claim_id) WHERE claim_id IS NOT NULL;
CREATE INDEX approvals_to_erase ON approvals (finished_at)
    WHERE finished_at IS NOT NULL AND body IS NOT NULL;

-- One row, which recovery writes every second. A gap shows that Postgres took no writes or that no
-- replica ran, so that nobody could have renewed a lease.
CREATE TABLE pulse (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    beat_at timestamptz,
    steady_since timestamptz NOT NULL DEFAULT '-infinity'
) WITH (fillfactor = 50);
INSERT INTO pulse DEFAULT VALUES;

-- A row rather than a sequence: its lock makes number order equal commit order, and leaves no holes.
CREATE TABLE event_counters (
    tenant_id uuid PRIMARY KEY REFERENCES tenants ON DELETE CASCADE,
    last_sequence bigint NOT NULL DEFAULT 0,
    -- The last event that retention deleted, so that a cursor just after it still resumes.
    pruned_sequence bigint,
    pruned_id uuid
) WITH (fillfactor = 50);

CREATE TABLE events (
    tenant_id uuid NOT NULL,
    sequence bigint NOT NULL,
    id uuid NOT NULL,
    approval_id uuid NOT NULL,
    created_at timestamptz NOT NULL,
    type text NOT NULL,
    status text NOT NULL,
    actor jsonb NOT NULL,
    reason text NOT NULL,
    -- For an approval: the digest of the body approved, and any changes made to it.
    particulars jsonb,
    PRIMARY KEY (tenant_id, sequence)
);
-- Without the tenant, or a plan cached while the table was small could walk it to find a number.
CREATE INDEX events_by_approval ON events (approval_id);
ALTER TABLE events ALTER actor SET STATISTICS 0, ALTER particulars SET STATISTICS 0;

-- What each auto-executed write took from a rule's budget.
CREATE TABLE budget_charges (
    tenant_id uuid NOT NULL,
    key_id uuid NOT NULL,
    budget uuid NOT NULL,
    charged_at timestamptz NOT NULL,
    amount numeric NOT NULL CHECK (amount >= 0),
    -- Of this and every earlier charge, so that any window's sum takes two look-ups.
    running_total numeric NOT NULL,
    PRIMARY KEY (tenant_id, key_id, budget, charged_at)
);
CREATE INDEX budget_charges_by_age ON budget_charges (charged_at);
