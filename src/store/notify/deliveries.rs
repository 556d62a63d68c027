//! Deliveries as callers see them: listed, tested and replayed.

use chrono::{DateTime, Utc};
use sqlx::query;
use strum::VariantArray;
use uuid::Uuid;

use super::NotifyStore;
use crate::{
    domain::{
        error::{Error, Result},
        ids::WebhookId,
        notify::{
            delivery::{Delivery, DeliveryStatus, RETRY_PERIOD, Replay},
            message::TEST_TYPE,
        },
        page::PageRequest,
    },
    store::db::columns::interval,
};

/// What deliveries are listed by.
pub type DeliveryKey = (DateTime<Utc>, Uuid);

const REPLAYS_IN_STATEMENT: i64 = 5000;

/// A checked query, with `COLUMNS` where the columns go. It takes a function's rows too, whose
/// columns Postgres says nothing of.
macro_rules! query_deliveries {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        sqlx::query_as!(
            Delivery,
            $before + r#" event_id AS "event_id!", event_type AS "event_type!", sequence,
                approval_id AS "approval_id: _", status AS "status!: _", attempts AS "attempts!", http_status,
                last_error AS "last_error!", created_at AS "created_at!", last_attempt_at,
                CASE WHEN next_attempt_at < created_at THEN created_at ELSE next_attempt_at END AS next_attempt_at "#
                $(+ $after)*,
            $($argument)*
        )
    };
}
pub(super) use query_deliveries;

impl NotifyStore<'_> {
    pub async fn delivery(self, webhook: WebhookId, event: Uuid) -> Result<Delivery> {
        let query = query_deliveries!(
            "SELECT"
                + COLUMNS
                + "FROM deliveries WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3",
            self.tenant.0,
            webhook.0,
            event
        );
        let found = query.fetch_optional(self.db).await?;
        found.ok_or_else(|| Error::not_found("delivery"))
    }

    pub async fn list_deliveries(
        self,
        webhook: WebhookId,
        status: Option<DeliveryStatus>,
        page: &PageRequest<DeliveryKey>,
    ) -> Result<Vec<Delivery>> {
        let (before, before_id) = page.after.unzip();
        let statuses = status.map_or(DeliveryStatus::VARIANTS.to_vec(), |status| vec![status]);
        let query = query_deliveries!(
            "SELECT" + COLUMNS
                + "FROM unnest($3::text[]) wanted, LATERAL (
                       SELECT * FROM deliveries
                       WHERE tenant_id = $1 AND webhook_id = $2 AND status = wanted AND created_at > '-infinity'
                         AND (created_at, event_id) < (coalesce($4::timestamptz, 'infinity'), coalesce($5, $2))
                       ORDER BY created_at DESC, event_id DESC LIMIT $6
                   ) d ORDER BY created_at DESC, event_id DESC LIMIT $6",
            self.tenant.0, webhook.0, statuses as _, before, before_id, page.rows()
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// It is due since long ago, so that it goes ahead of any backlog.
    pub async fn add_test_delivery(self, webhook: WebhookId) -> Result<Delivery> {
        let query = query_deliveries!(
            "INSERT INTO deliveries
                 (tenant_id, webhook_id, event_id, event_type, created_at, next_attempt_at, give_up_at)
             VALUES ($1, $2, gen_random_uuid(), $3, now(), 'epoch', now() + $4::interval) RETURNING" + COLUMNS,
            self.tenant.0, webhook.0, TEST_TYPE, interval(RETRY_PERIOD)
        );
        Ok(query.fetch_one(self.db).await?)
    }

    /// Returns how many are due again.
    pub async fn replay_deliveries(self, webhook: WebhookId, which: Replay) -> Result<u64> {
        let period = interval(RETRY_PERIOD);
        let mut replayed = 0;
        loop {
            let query = match which {
                Replay::One(event) => query!(
                    "UPDATE deliveries
                     SET status = 'pending', attempts = 0, next_attempt_at = now(), give_up_at = now() + $4::interval
                     WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3",
                    self.tenant.0, webhook.0, event, period
                ),
                Replay::DeadSince(since) => query!(
                    "UPDATE deliveries
                     SET status = 'pending', attempts = 0, next_attempt_at = now(), give_up_at = now() + $4::interval
                     WHERE ctid = ANY (ARRAY(
                         SELECT ctid FROM deliveries d
                         WHERE tenant_id = $1 AND webhook_id = $2 AND status = 'dead'
                           AND created_at > '-infinity' AND created_at >= $3
                           AND sequence >= (SELECT min(sequence) FROM events WHERE tenant_id = $1)
                         ORDER BY created_at LIMIT $5 FOR NO KEY UPDATE SKIP LOCKED))",
                    self.tenant.0, webhook.0, since, period, REPLAYS_IN_STATEMENT
                ),
            };
            let changed = query.execute(self.db).await?.rows_affected();
            replayed += changed;
            if changed < REPLAYS_IN_STATEMENT as u64 {
                return Ok(replayed);
            }
        }
    }
}
