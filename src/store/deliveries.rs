//! Deliveries as callers see them: listed, tested and replayed.

use chrono::{DateTime, Utc};
use sqlx::{FromRow, Row, postgres::PgRow};
use strum::VariantArray;
use uuid::Uuid;

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{
    error::{Error, Result},
    ids::{TenantId, WebhookId},
    page::PageRequest,
    webhook::{
        delivery::{Delivery, DeliveryStatus, RETRY_PERIOD, Replay},
        message::TEST_TYPE,
    },
};

/// What deliveries are listed by.
pub type DeliveryKey = (DateTime<Utc>, Uuid);

const REPLAYS_IN_STATEMENT: i64 = 5000;

impl FromRow<'_, PgRow> for Delivery {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let created_at = row.try_get("created_at")?;
        let next_attempt_at: Option<DateTime<Utc>> = row.try_get("next_attempt_at")?;
        Ok(Self {
            event_id: row.try_get("event_id")?,
            event_type: row.try_get("event_type")?,
            sequence: row.try_get("sequence")?,
            approval_id: row.try_get("approval_id")?,
            status: row.try_get("status")?,
            attempts: row.try_get("attempts")?,
            http_status: row.try_get("http_status")?,
            last_error: row.try_get("last_error")?,
            created_at,
            last_attempt_at: row.try_get("last_attempt_at")?,
            next_attempt_at: next_attempt_at.map(|at| at.max(created_at)),
        })
    }
}

/// Makes the rows that `$rows` picks due now.
macro_rules! replay {
    ($rows:literal) => {
        concat!(
            "UPDATE deliveries SET status = 'pending', attempts = 0, next_attempt_at = now(), give_up_at = now() + $4
             WHERE ", $rows
        )
    };
}

impl Store {
    pub async fn delivery(
        &self,
        tenant: TenantId,
        webhook: WebhookId,
        event: Uuid,
    ) -> Result<Delivery> {
        let query = sqlx::query_as(
            "SELECT * FROM deliveries WHERE tenant_id = $1 AND webhook_id = $2 AND event_id = $3",
        );
        let query = query.bind(tenant).bind(webhook).bind(event);
        let found = bounded(query.fetch_optional(&self.pool)).await?;
        found.ok_or_else(|| Error::not_found("delivery"))
    }

    pub async fn list_deliveries(
        &self,
        tenant: TenantId,
        webhook: WebhookId,
        status: Option<DeliveryStatus>,
        page: &PageRequest<DeliveryKey>,
    ) -> Result<Vec<Delivery>> {
        let (before, before_id) = page.after.unzip();
        let query = sqlx::query_as(
            "SELECT d.* FROM unnest($3::text[]) wanted, LATERAL (
                 SELECT * FROM deliveries
                 WHERE tenant_id = $1 AND webhook_id = $2 AND status = wanted AND created_at > '-infinity'
                   AND (created_at, event_id) < (coalesce($4, 'infinity'), coalesce($5, $2))
                 ORDER BY created_at DESC, event_id DESC LIMIT $6
             ) d ORDER BY created_at DESC, event_id DESC LIMIT $6",
        )
        .bind(tenant)
        .bind(webhook)
        .bind(status.map_or(DeliveryStatus::VARIANTS.to_vec(), |status| vec![status]))
        .bind(before)
        .bind(before_id)
        .bind(page.rows());
        bounded(query.fetch_all(&self.pool)).await
    }

    /// It is due since long ago, so that it goes ahead of any backlog.
    pub async fn add_test_delivery(
        &self,
        tenant: TenantId,
        webhook: WebhookId,
    ) -> Result<Delivery> {
        let query = sqlx::query_as(
            "INSERT INTO deliveries (tenant_id, webhook_id, event_id, event_type, created_at, next_attempt_at, give_up_at)
             VALUES ($1, $2, gen_random_uuid(), $3, now(), 'epoch', now() + $4) RETURNING *",
        );
        let query = query.bind(tenant).bind(webhook).bind(TEST_TYPE);
        bounded(query.bind(interval(RETRY_PERIOD)).fetch_one(&self.pool)).await
    }

    /// Returns how many are due again.
    pub async fn replay_deliveries(
        &self,
        tenant: TenantId,
        webhook: WebhookId,
        which: Replay,
    ) -> Result<u64> {
        let mut replayed = 0;
        loop {
            let query = |sql: &'static str| sqlx::query(sql).bind(tenant).bind(webhook);
            let query = match which {
                Replay::One(event) => query(replay!(
                    "tenant_id = $1 AND webhook_id = $2 AND event_id = $3"
                ))
                .bind(event)
                .bind(interval(RETRY_PERIOD)),
                Replay::DeadSince(since) => query(replay!(
                    "ctid = ANY (ARRAY(
                         SELECT ctid FROM deliveries d
                         WHERE tenant_id = $1 AND webhook_id = $2 AND status = 'dead'
                           AND created_at > '-infinity' AND created_at >= $3
                           AND sequence >= (SELECT min(sequence) FROM events WHERE tenant_id = $1)
                         ORDER BY created_at LIMIT $5 FOR NO KEY UPDATE SKIP LOCKED))"
                ))
                .bind(since)
                .bind(interval(RETRY_PERIOD))
                .bind(REPLAYS_IN_STATEMENT),
            };
            let changed = bounded(query.execute(&self.pool)).await?.rows_affected();
            replayed += changed;
            if changed < REPLAYS_IN_STATEMENT as u64 {
                return Ok(replayed);
            }
        }
    }
}
