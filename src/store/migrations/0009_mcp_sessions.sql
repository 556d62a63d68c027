ALTER TABLE backends ADD COLUMN stateless boolean NOT NULL DEFAULT false;

CREATE OR REPLACE TRIGGER audited AFTER INSERT OR DELETE OR UPDATE ON backends
FOR EACH ROW EXECUTE FUNCTION note_change(
    'backend', '{type,idempotent,stateless,timeout_ms,base_url}', '{sealed_headers,sealed_signing_secret}');
