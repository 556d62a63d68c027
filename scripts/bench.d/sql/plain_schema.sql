-- What one would write by hand in Holdgate's place.
CREATE TABLE approvals (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    idempotency_key text NOT NULL UNIQUE,
    action text NOT NULL,
    status text NOT NULL,
    body bytea NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON approvals (expires_at) WHERE status = 'pending';

CREATE TABLE events (
    sequence bigserial PRIMARY KEY,
    approval_id uuid NOT NULL,
    type text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
