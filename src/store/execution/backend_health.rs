//! How backends have answered lately.

use sqlx::{query, query_as};

use super::ExecutionStore;
use crate::{
    domain::{
        error::Result,
        execution::backend_health::{
            BackendHealth, FAILURES_UNTIL_DOWN, FIRST_PAUSE, HealthByBackend, HealthSignal,
            LONGEST_PAUSE,
        },
        ids::EntryId,
    },
    store::{Lane, db::columns::interval},
};

pub struct HealthChange {
    pub was_down: bool,
    pub is_down: bool,
}

impl ExecutionStore<'_> {
    pub async fn note_attempt(
        self,
        lane: &Lane,
        entry: EntryId,
        signal: &HealthSignal,
    ) -> Result<HealthChange> {
        let query = query_as!(
            HealthChange,
            r#"SELECT was_down AS "was_down!", is_down AS "is_down!"
               FROM note_attempt($1, $2, $3, $4, $5, $6, $7, $8, $9)"#,
            self.tenant.0,
            lane.backend,
            entry.0,
            signal.failure,
            signal.is_busy,
            signal.hold.map(interval),
            FAILURES_UNTIL_DOWN,
            interval(FIRST_PAUSE),
            interval(LONGEST_PAUSE)
        );
        Ok(query.fetch_one(self.db).await?)
    }

    pub async fn backend_health(self) -> Result<HealthByBackend> {
        let query = query!(
            "SELECT backend, failures, cause, down_since,
                    nullif(greatest(held_until, probe_at, now()), now()) AS waits_until
             FROM backend_health WHERE tenant_id = $1",
            self.tenant.0
        );
        let rows = query.fetch_all(self.db).await?.into_iter().map(|row| {
            let health = BackendHealth {
                failures: row.failures,
                cause: row.cause.unwrap_or_default(),
                down_since: row.down_since,
                waits_until: row.waits_until,
            };
            (row.backend, health)
        });
        Ok(HealthByBackend(rows.collect()))
    }
}
