-- Follows plain_submit.sql, to make a cycle. By id alone, or a plan made while the table was empty
-- could walk the partial index and make this baseline slow.
WITH changed AS (
    UPDATE approvals SET status = 'approved' WHERE id = :approval_id RETURNING id
)
INSERT INTO events (approval_id, type) SELECT id, 'approved' FROM changed;
WITH changed AS (
    UPDATE approvals SET status = 'executed' WHERE id = :approval_id RETURNING id
)
INSERT INTO events (approval_id, type) SELECT id, 'executed' FROM changed;
