-- Forms that the dashboard has taken, so that one which is sent again takes no effect again.
CREATE TABLE sent_forms (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    -- A digest of the session and of everything in the form.
    id uuid NOT NULL,
    sent_at timestamptz NOT NULL DEFAULT now(),
    -- Sealed by a key that only the session's token gives. Null until there is one, and once erased.
    answer bytea,
    PRIMARY KEY (tenant_id, id)
);
