-- One statement, so that a commit costs one round trip.
WITH held AS (
    INSERT INTO approvals (idempotency_key, action, status, body, expires_at)
    VALUES (gen_random_uuid()::text, 'create_campaign', 'pending', repeat('x', 512)::bytea,
            now() + interval '15 minutes')
    RETURNING id
)
INSERT INTO events (approval_id, type) SELECT id, 'pending' FROM held RETURNING approval_id \gset
