-- Tenants and what they configure.

CREATE TABLE installation (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    -- Opens under the master key alone, so that a replica with another key refuses to start.
    master_key_proof bytea NOT NULL
);

CREATE TABLE tenants (
    id uuid PRIMARY KEY,
    name text NOT NULL,
    agent_approval_policy jsonb,
    -- Sealed by the master key. A server makes it on first use, so making a tenant needs no key.
    data_key bytea,
    -- Changes with the policy, the catalog and the operators, so that a check for news is one read.
    settings_version uuid NOT NULL DEFAULT gen_random_uuid(),
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX tenants_by_name ON tenants (lower(name));

-- Every document that a tenant's policy has been. When plain SQL stores an invalid one, replicas
-- find the last valid one here.
CREATE TABLE policy_versions (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    version bigint NOT NULL,
    document text NOT NULL,
    -- Null when the change was made by plain SQL.
    author jsonb,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    PRIMARY KEY (tenant_id, version)
);

CREATE FUNCTION record_policy_version() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO policy_versions (tenant_id, version, document)
    SELECT NEW.id, coalesce(max(version), 0) + 1,
           coalesce(nullif(NEW.agent_approval_policy, 'null')::text, '{}')
    FROM policy_versions WHERE tenant_id = NEW.id;
    UPDATE tenants SET settings_version = gen_random_uuid() WHERE id = NEW.id;
    RETURN NULL;
END $$;

CREATE TRIGGER policy_changed AFTER UPDATE OF agent_approval_policy ON tenants
FOR EACH ROW EXECUTE FUNCTION record_policy_version();

-- Not a constraint of the table, which Postgres would parse and check whenever a pending count changes.
CREATE DOMAIN kind_of_key AS text CHECK (VALUE IN ('agent', 'secret', 'worker'));

CREATE TABLE api_keys (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id uuid NOT NULL,
    type kind_of_key NOT NULL,
    name text NOT NULL,
    scopes text[] NOT NULL,
    submit_only boolean NOT NULL,
    token_hash bytea NOT NULL,
    token_suffix text NOT NULL,
    created_by jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    revoked_at timestamptz,
    -- The key's entries in pending_approval, kept by write_approvals.
    pending_count bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (tenant_id, id)
) WITH (fillfactor = 50);
CREATE INDEX api_keys_by_token ON api_keys (token_hash);

CREATE TABLE operators (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id uuid NOT NULL,
    email text COLLATE "C" NOT NULL,
    role text NOT NULL CHECK (role IN ('owner', 'admin', 'developer')),
    password_hash text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (tenant_id, id),
    UNIQUE (tenant_id, email)
);
CREATE INDEX operators_by_email ON operators (email);

CREATE TABLE sessions (
    tenant_id uuid NOT NULL,
    id uuid NOT NULL,
    operator_id uuid NOT NULL,
    token_hash bytea NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, operator_id) REFERENCES operators ON DELETE CASCADE
);
CREATE INDEX sessions_by_token ON sessions (token_hash);

-- Limits that hold across replicas, such as on sign-ins. A bucket is a hash of what is counted.
CREATE TABLE throttles (
    bucket bytea PRIMARY KEY,
    attempts integer NOT NULL,
    resets_at timestamptz NOT NULL
);

CREATE TABLE backends (
    tenant_id uuid NOT NULL REFERENCES tenants ON DELETE CASCADE,
    name text COLLATE "C" NOT NULL,
    type text NOT NULL CHECK (type IN ('http', 'worker', 'caller', 'mcp')),
    idempotent boolean NOT NULL,
    timeout_ms bigint NOT NULL CHECK (timeout_ms > 0),
    base_url text NOT NULL,
    sealed_headers bytea NOT NULL,
    sealed_signing_secret bytea NOT NULL,
    PRIMARY KEY (tenant_id, name)
);

CREATE TABLE actions (
    tenant_id uuid NOT NULL,
    name text COLLATE "C" NOT NULL,
    description text NOT NULL,
    backend text COLLATE "C" NOT NULL,
    http_method text NOT NULL,
    http_path text NOT NULL,
    input_schema text NOT NULL,
    show text[] NOT NULL,
    editable text[] NOT NULL,
    PRIMARY KEY (tenant_id, name),
    FOREIGN KEY (tenant_id, backend) REFERENCES backends
);

CREATE FUNCTION touch_settings() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    UPDATE tenants SET settings_version = gen_random_uuid()
    WHERE id = coalesce(NEW.tenant_id, OLD.tenant_id);
    RETURN NULL;
END $$;

CREATE TRIGGER backend_changed AFTER INSERT OR UPDATE OR DELETE ON backends
FOR EACH ROW EXECUTE FUNCTION touch_settings();
CREATE TRIGGER action_changed AFTER INSERT OR UPDATE OR DELETE ON actions
FOR EACH ROW EXECUTE FUNCTION touch_settings();
CREATE TRIGGER operator_changed AFTER INSERT OR UPDATE OF role OR DELETE ON operators
FOR EACH ROW EXECUTE FUNCTION touch_settings();
