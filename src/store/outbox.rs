//! Deliveries as the background task sees them: made from events, leased, settled and aged out.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{
    actor::Actor,
    error::Result,
    event::TYPE_PREFIX,
    ids::{TenantId, WebhookId},
    webhook::{
        Format,
        delivery::{Delivery, FAILURES_UNTIL_DOWN, LEASE, RETRY_PERIOD, Receipt},
    },
};

const PASS_ENDPOINTS: i64 = 16;
const PASS_EVENTS: i64 = 500;
const PASS_DELIVERIES: i64 = 2000;

/// One webhook of one tenant. Each has a queue of its own, so that a slow one delays no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, sqlx::FromRow)]
pub struct Endpoint {
    #[sqlx(rename = "tenant_id")]
    pub tenant: TenantId,
    pub id: WebhookId,
    pub format: Format,
}

#[derive(sqlx::FromRow)]
struct Advance {
    #[sqlx(flatten)]
    endpoint: Endpoint,
    has_work: bool,
    still_behind: bool,
}

impl Store {
    /// Turns new events into deliveries and moves the endpoints' positions past them, in one
    /// commit. Returns the endpoints that have work now, and whether more is left.
    pub async fn fan_out(&self) -> Result<(Vec<Endpoint>, bool)> {
        let query = sqlx::query_as(
            r"WITH behind AS (
                 SELECT w.*, c.last_sequence, least(c.last_sequence, w.position + $2) AS target,
                        ARRAY(SELECT translate(replace(glob, '_', E'\\_'), '*?', '%_') FROM unnest(w.events) glob) AS patterns
                 FROM webhooks w JOIN event_counters c USING (tenant_id)
                 WHERE w.disabled_reason IS NULL AND w.position < c.last_sequence
                 ORDER BY random() LIMIT $1 FOR NO KEY UPDATE OF w SKIP LOCKED
             ), made AS (
                 INSERT INTO deliveries (tenant_id, webhook_id, event_id, sequence, approval_id, event_type,
                                         created_at, give_up_at, status, next_attempt_at)
                 SELECT w.tenant_id, w.id, e.id, e.sequence, e.approval_id, $3 || e.type, e.created_at, e.give_up_at,
                        CASE WHEN e.give_up_at > now() THEN 'pending' ELSE 'dead' END,
                        CASE WHEN e.give_up_at > now() THEN now() END
                 FROM behind w, LATERAL (
                     SELECT *, created_at + $4 AS give_up_at FROM events
                     WHERE tenant_id = w.tenant_id AND sequence > w.position AND sequence <= w.target OFFSET 0
                 ) e
                 WHERE (w.patterns = '{}' OR e.type LIKE ANY (w.patterns) OR $3 || e.type LIKE ANY (w.patterns))
                   AND (w.key_id IS NULL OR w.key_id =
                        (SELECT key_id FROM approvals WHERE tenant_id = e.tenant_id AND id = e.approval_id))
                 ON CONFLICT DO NOTHING RETURNING webhook_id
             )
             UPDATE webhooks w SET position = b.target FROM behind b
             WHERE w.tenant_id = b.tenant_id AND w.id = b.id
             RETURNING w.tenant_id, w.id, w.format, b.target < b.last_sequence AS still_behind,
                       w.probe_at IS NULL AND w.id IN (SELECT webhook_id FROM made) AS has_work",
        )
        .bind(PASS_ENDPOINTS)
        .bind(PASS_EVENTS)
        .bind(TYPE_PREFIX)
        .bind(interval(RETRY_PERIOD));
        let moved: Vec<Advance> = bounded(query.fetch_all(&self.pool)).await?;
        let more = moved.len() as i64 == PASS_ENDPOINTS || moved.iter().any(|row| row.still_behind);
        let with_work = moved.iter().filter(|row| row.has_work);
        Ok((with_work.map(|row| row.endpoint).collect(), more))
    }

    /// Reads one index entry for each endpoint, so a backlog costs nothing.
    pub async fn endpoints_with_work(&self) -> Result<Vec<Endpoint>> {
        let query = sqlx::query_as(
            "SELECT tenant_id, id, format FROM webhooks w
             WHERE disabled_reason IS NULL AND coalesce(greatest(paused_until, probe_at, next_turn_at) <= now(), true)
               AND (SELECT min(next_attempt_at) FROM deliveries
                    WHERE tenant_id = w.tenant_id AND webhook_id = w.id) <= now()",
        );
        bounded(query.fetch_all(&self.pool)).await
    }

    /// A paced endpoint gives one at most, and no other until its turn is ended.
    pub async fn claim_deliveries(&self, endpoint: Endpoint, most: usize) -> Result<Vec<Delivery>> {
        let query = |sql: &'static str| {
            let query = sqlx::query_as(sql).bind(endpoint.tenant);
            query.bind(endpoint.id).bind(interval(LEASE))
        };
        let query = match endpoint.format.pace() {
            Some(_) => query("SELECT * FROM claim_delivery_in_turn($1, $2, $3)"),
            None => query("SELECT * FROM claim_deliveries($1, $2, $4, $3) ORDER BY sequence")
                .bind(most as i32),
        };
        bounded(query.fetch_all(&self.pool)).await
    }

    pub async fn end_turn(&self, endpoint: Endpoint, next_in: Duration) -> Result<()> {
        let query = sqlx::query(
            "UPDATE webhooks SET next_turn_at = now() + $3 WHERE tenant_id = $1 AND id = $2",
        );
        let query = query.bind(endpoint.tenant).bind(endpoint.id);
        bounded(query.bind(interval(next_in)).execute(&self.pool)).await?;
        Ok(())
    }

    /// A success always counts. A failure counts unless another attempt has begun since, and says
    /// nothing of an endpoint whose URL is no longer `sealed_url`.
    pub async fn settle_delivery(
        &self,
        endpoint: Endpoint,
        sealed_url: &[u8],
        delivery: &Delivery,
        receipt: &Receipt,
    ) -> Result<()> {
        let query = sqlx::query(
            "WITH health AS (
                 UPDATE webhooks SET
                     failures = CASE WHEN $5 = 'delivered' THEN 0 ELSE least(failures + 1, $10) END,
                     failing_since = CASE WHEN $5 <> 'delivered' THEN coalesce(failing_since, now()) END,
                     probe_at = CASE WHEN $5 <> 'delivered' AND failures + 1 >= $10 THEN coalesce(probe_at, now()) END,
                     paused_until = greatest(paused_until, now() + $11),
                     disabled_reason = coalesce(disabled_reason, $12)
                 WHERE tenant_id = $1 AND id = $2 AND sealed_url = $9 AND ($5 <> 'delivered' OR failures > 0)
                 RETURNING acting_as($13)
             )
             UPDATE deliveries SET status = $5, http_status = $6, last_error = $7,
                 next_attempt_at = CASE WHEN $5 = 'pending' THEN now() + $8 END
             WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3
               AND ($5 = 'delivered' OR status = 'pending' AND attempts = $4)",
        )
        .bind(endpoint.tenant)
        .bind(endpoint.id)
        .bind(delivery.event_id)
        .bind(delivery.attempts)
        .bind(receipt.status_of(delivery))
        .bind(receipt.http_status.map(i32::from))
        .bind(&receipt.error)
        .bind(interval(receipt.backoff(delivery.attempts)))
        .bind(sealed_url)
        .bind(FAILURES_UNTIL_DOWN)
        .bind(receipt.pause().map(interval))
        .bind(receipt.disables()).bind(Json(Actor::system()));
        bounded(query.execute(&self.pool)).await?;
        Ok(())
    }

    /// Gives up on a delivery that cannot be sent, through no fault of the endpoint's.
    pub async fn abandon_delivery(
        &self,
        endpoint: Endpoint,
        delivery: &Delivery,
        why: &str,
    ) -> Result<()> {
        let query = sqlx::query(
            "UPDATE deliveries SET status = 'dead', next_attempt_at = NULL, last_error = $4
             WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3",
        );
        let query = query.bind(endpoint.tenant).bind(endpoint.id);
        bounded(query.bind(delivery.event_id).bind(why).execute(&self.pool)).await?;
        Ok(())
    }

    /// Dead-letters what has had its 72 hours. Returns whether more is left.
    pub async fn age_deliveries(&self) -> Result<bool> {
        let query = sqlx::query(
            "UPDATE deliveries SET status = 'dead', next_attempt_at = NULL WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM deliveries
                 WHERE status = 'pending' AND give_up_at > '-infinity' AND give_up_at <= now()
                 LIMIT $1 FOR NO KEY UPDATE SKIP LOCKED))",
        );
        let dead = bounded(query.bind(PASS_DELIVERIES).execute(&self.pool)).await?;
        Ok(dead.rows_affected() == PASS_DELIVERIES as u64)
    }
}
