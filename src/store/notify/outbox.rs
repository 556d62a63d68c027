//! Deliveries as the background task sees them: made from events, leased, settled and aged out.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use sqlx::{query, query_as, types::Json};

use super::{NotifyStore, deliveries::query_deliveries};
use crate::{
    domain::{
        access::Actor,
        error::Result,
        events::TYPE_PREFIX,
        ids::{TenantId, WebhookId},
        notify::{
            Format,
            delivery::{Delivery, FAILURES_UNTIL_DOWN, LEASE, RETRY_PERIOD, Receipt},
        },
    },
    store::{AllTenants, db::columns::interval},
};

const PASS_ENDPOINTS: i64 = 16;
const PASS_EVENTS: i64 = 500;
const PASS_DELIVERIES: i64 = 2000;

/// One webhook of one tenant. Each has a queue of its own, so that a slow one delays no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Endpoint {
    pub tenant: TenantId,
    pub id: WebhookId,
    pub format: Format,
}

impl NotifyStore<'_> {
    /// A paced endpoint gives one at most, and no other until its turn is ended.
    pub async fn claim_deliveries(self, endpoint: Endpoint, most: usize) -> Result<Vec<Delivery>> {
        let (tenant, id, lease) = (self.tenant.0, endpoint.id.0, interval(LEASE));
        Ok(if endpoint.format.pace().is_some() {
            let query = query_deliveries!(
                "SELECT" + COLUMNS + "FROM claim_delivery_in_turn($1, $2, $3)",
                tenant,
                id,
                lease
            );
            query.fetch_all(self.db).await?
        } else {
            let query = query_deliveries!(
                "SELECT" + COLUMNS + "FROM claim_deliveries($1, $2, $3, $4) ORDER BY sequence",
                tenant,
                id,
                most as i32,
                lease
            );
            query.fetch_all(self.db).await?
        })
    }

    pub async fn end_turn(self, endpoint: Endpoint, next_in: Duration) -> Result<()> {
        let query = query!(
            "UPDATE webhooks SET next_turn_at = now() + $3::interval WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            endpoint.id.0,
            interval(next_in)
        );
        query.execute(self.db).await?;
        Ok(())
    }

    /// A success always counts. A failure counts unless another attempt has begun since, and says
    /// nothing of an endpoint whose URL is no longer `sealed_url`.
    pub async fn settle_delivery(
        self,
        endpoint: Endpoint,
        sealed_url: &[u8],
        delivery: &Delivery,
        receipt: &Receipt,
    ) -> Result<()> {
        let query = query!(
            "WITH health AS (
                 UPDATE webhooks SET
                     failures = CASE WHEN $5 = 'delivered' THEN 0 ELSE least(failures + 1, $10) END,
                     failing_since = CASE WHEN $5 <> 'delivered' THEN coalesce(failing_since, now()) END,
                     probe_at = CASE WHEN $5 <> 'delivered'
                       AND failures + 1 >= $10 THEN coalesce(probe_at, now()) END,
                     paused_until = greatest(paused_until, now() + $11::interval),
                     disabled_reason = coalesce(disabled_reason, $12)
                 WHERE tenant_id = $1 AND id = $2 AND sealed_url = $9 AND ($5 <> 'delivered' OR failures > 0)
                 RETURNING acting_as($13)
             )
             UPDATE deliveries SET status = $5, http_status = $6, last_error = $7,
                 next_attempt_at = CASE WHEN $5 = 'pending' THEN now() + $8::interval END
             WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3
               AND ($5 = 'delivered' OR status = 'pending' AND attempts = $4)",
            self.tenant.0, endpoint.id.0, delivery.event_id, delivery.attempts,
            receipt.status_of(delivery) as _, receipt.http_status.map(i32::from), receipt.error,
            interval(receipt.backoff(delivery.attempts)), sealed_url, FAILURES_UNTIL_DOWN,
            receipt.pause().map(interval), receipt.disables(), Json(Actor::system()) as _
        );
        query.execute(self.db).await?;
        Ok(())
    }

    /// Gives up on a delivery that cannot be sent, through no fault of the endpoint's.
    pub async fn abandon_delivery(
        self,
        endpoint: Endpoint,
        delivery: &Delivery,
        why: &str,
    ) -> Result<()> {
        let query = query!(
            "UPDATE deliveries SET status = 'dead', next_attempt_at = NULL, last_error = $4
             WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3",
            self.tenant.0,
            endpoint.id.0,
            delivery.event_id,
            why
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// Turns new events into deliveries and moves the endpoints' positions past them, in one
    /// commit. Returns the endpoints that have work now, and whether more is left.
    pub async fn fan_out(self) -> Result<(Vec<Endpoint>, bool)> {
        let query = query!(
            r#"WITH behind AS (
                   SELECT w.tenant_id, w.id, w.position, w.key_id, c.last_sequence,
                          least(c.last_sequence, w.position + $2) AS target,
                          ARRAY(SELECT translate(replace(glob, '_', E'\\_'), '*?',
                              '%_') FROM unnest(w.events) glob) AS patterns
                   FROM webhooks w JOIN event_counters c USING (tenant_id)
                   WHERE w.disabled_reason IS NULL AND w.position < c.last_sequence
                   ORDER BY random() LIMIT $1 FOR NO KEY UPDATE OF w SKIP LOCKED
               ), made AS (
                   INSERT INTO deliveries (tenant_id, webhook_id, event_id, sequence, approval_id, event_type,
                                           created_at, give_up_at, status, next_attempt_at)
                   SELECT w.tenant_id, w.id, e.id, e.sequence, e.approval_id, $3 || e.type, e.created_at,
                       e.give_up_at,
                          CASE WHEN e.give_up_at > now() THEN 'pending' ELSE 'dead' END,
                          CASE WHEN e.give_up_at > now() THEN now() END
                   FROM behind w, LATERAL (
                       SELECT tenant_id, id, sequence, approval_id, type, created_at,
                              created_at + $4::interval AS give_up_at FROM events
                       WHERE tenant_id = w.tenant_id AND sequence > w.position AND sequence <= w.target OFFSET 0
                   ) e
                   WHERE (w.patterns = '{}' OR e.type LIKE ANY (w.patterns) OR $3 || e.type LIKE ANY (w.patterns))
                     AND (w.key_id IS NULL OR w.key_id =
                          (SELECT key_id FROM approvals WHERE tenant_id = e.tenant_id AND id = e.approval_id))
                   ON CONFLICT DO NOTHING RETURNING webhook_id
               )
               UPDATE webhooks w SET position = b.target FROM behind b
               WHERE w.tenant_id = b.tenant_id AND w.id = b.id
               RETURNING w.tenant_id, w.id, w.format, b.target < b.last_sequence AS "still_behind!",
                         w.probe_at IS NULL AND w.id IN (SELECT webhook_id FROM made) AS "has_work!""#,
            PASS_ENDPOINTS,
            PASS_EVENTS,
            TYPE_PREFIX,
            interval(RETRY_PERIOD)
        );
        let moved = query.fetch_all(self.db).await?;
        let more = moved.len() as i64 == PASS_ENDPOINTS || moved.iter().any(|row| row.still_behind);
        let with_work = moved.iter().filter(|row| row.has_work).map(|row| Endpoint {
            tenant: row.tenant_id.into(),
            id: row.id.into(),
            format: row.format,
        });
        Ok((with_work.collect(), more))
    }

    /// Reads one index entry for each endpoint, so a backlog costs nothing.
    pub async fn endpoints_with_work(self) -> Result<Vec<Endpoint>> {
        let query = query_as!(
            Endpoint,
            "SELECT tenant_id AS tenant, id, format FROM webhooks w
             WHERE disabled_reason IS NULL AND coalesce(greatest(paused_until, probe_at, next_turn_at) <= now(), true)
               AND (SELECT min(next_attempt_at) FROM deliveries
                    WHERE tenant_id = w.tenant_id AND webhook_id = w.id) <= now()"
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Dead-letters what has had its 72 hours. Returns whether more is left.
    pub async fn age_deliveries(self) -> Result<bool> {
        let query = query!(
            "UPDATE deliveries SET status = 'dead', next_attempt_at = NULL WHERE ctid = ANY (ARRAY(
             SELECT ctid FROM deliveries
             WHERE status = 'pending' AND give_up_at > '-infinity' AND give_up_at <= now()
             LIMIT $1 FOR NO KEY UPDATE SKIP LOCKED))",
            PASS_DELIVERIES
        );
        Ok(query.execute(self.db).await?.rows_affected() == PASS_DELIVERIES as u64)
    }
}
