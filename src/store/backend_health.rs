//! How backends have answered lately.

use sqlx::{Row, postgres::PgRow};

use super::{Lane, Store, columns::interval, errors::bounded};
use crate::domain::{
    backend_health::{
        BackendHealth, FAILURES_UNTIL_DOWN, FIRST_PAUSE, Healths, LONGEST_PAUSE, Sign,
    },
    error::Result,
    ids::{ApprovalId, TenantId},
};

#[derive(sqlx::FromRow)]
pub struct HealthChange {
    pub was_down: bool,
    pub is_down: bool,
}

impl Store {
    pub async fn note_attempt(
        &self,
        lane: &Lane,
        entry: ApprovalId,
        sign: &Sign,
    ) -> Result<HealthChange> {
        let query = sqlx::query_as(
            "SELECT was_down, is_down FROM note_attempt($1, $2, $3, $4, $5, $6, $7, $8, $9)",
        )
        .bind(lane.tenant)
        .bind(&lane.backend)
        .bind(entry)
        .bind(&sign.failure)
        .bind(sign.is_busy)
        .bind(sign.hold.map(interval))
        .bind(FAILURES_UNTIL_DOWN)
        .bind(interval(FIRST_PAUSE))
        .bind(interval(LONGEST_PAUSE));
        bounded(query.fetch_one(&self.pool)).await
    }

    pub async fn backend_health(&self, tenant: TenantId) -> Result<Healths> {
        let query = sqlx::query(
            "SELECT backend, failures, coalesce(cause, '') AS cause, down_since,
                    nullif(greatest(held_until, probe_at, now()), now()) AS waits_until
             FROM backend_health WHERE tenant_id = $1",
        );
        let query = query.bind(tenant).try_map(|row: PgRow| {
            let health = BackendHealth {
                failures: row.try_get("failures")?,
                cause: row.try_get("cause")?,
                down_since: row.try_get("down_since")?,
                waits_until: row.try_get("waits_until")?,
            };
            Ok((row.try_get("backend")?, health))
        });
        let rows = bounded(query.fetch_all(&self.pool)).await?;
        Ok(Healths(rows.into_iter().collect()))
    }
}
