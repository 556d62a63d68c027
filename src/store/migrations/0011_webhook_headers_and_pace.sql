-- A webhook's stored headers, and the pace of its Slack messages.

ALTER TABLE webhooks
    -- Sealed by the tenant's data key. Null if there are none.
    ADD sealed_headers bytea,
    -- When a paced endpoint may next be called. During a call this is the end of its lease.
    ADD next_turn_at timestamptz;

DROP TRIGGER audited ON webhooks;
CREATE TRIGGER audited
AFTER INSERT OR DELETE
   OR UPDATE OF name, origin, events, key_id, disabled_reason, sealed_url, sealed_secret, sealed_headers ON webhooks
FOR EACH ROW EXECUTE FUNCTION note_change(
    'webhook', '{name,format,origin,events,key_id,disabled_reason}', '{sealed_url,sealed_secret,sealed_headers}');

-- Leases one delivery, and with it the endpoint's turn, so that replicas call it one after another.
CREATE FUNCTION claim_delivery_in_turn(tenant uuid, webhook uuid, lease interval)
RETURNS SETOF deliveries LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM webhooks
    WHERE tenant_id = tenant AND id = webhook AND coalesce(next_turn_at <= now(), true)
    FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RETURN;
    END IF;

    RETURN QUERY SELECT * FROM claim_deliveries(tenant, webhook, 1, lease);
    IF FOUND THEN
        UPDATE webhooks SET next_turn_at = now() + lease WHERE tenant_id = tenant AND id = webhook;
    END IF;
END $$;
