//! Deletes what is older than the retention period, a little at a time.

use std::time::Duration;

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{error::Result, ids::TenantId};

impl Store {
    pub async fn tenants_with_old_events(&self, retention: Duration) -> Result<Vec<TenantId>> {
        let query = sqlx::query_scalar(
            "SELECT tenant_id FROM event_counters c WHERE now() - $1 >
                 (SELECT created_at FROM events WHERE tenant_id = c.tenant_id ORDER BY sequence LIMIT 1)",
        );
        bounded(query.bind(interval(retention)).fetch_all(&self.pool)).await
    }

    /// Returns how many events went.
    pub async fn prune_history(
        &self,
        tenant: TenantId,
        retention: Duration,
        limit: i32,
    ) -> Result<i32> {
        let call = sqlx::query_scalar("SELECT prune_history($1, now() - $2, $3)");
        bounded(
            call.bind(tenant)
                .bind(interval(retention))
                .bind(limit)
                .fetch_one(&self.pool),
        )
        .await
    }

    /// Deletes delivered and dead deliveries, and returns how many.
    pub async fn prune_deliveries(&self, retention: Duration, limit: i32) -> Result<u64> {
        // The index is on give_up_at, which is 72 hours after a delivery was made or replayed.
        let query = sqlx::query(
            "DELETE FROM deliveries WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM deliveries
                 WHERE give_up_at > '-infinity' AND (
                     status = 'delivered' AND give_up_at < now() - $1 + interval '72 hours'
                     OR status = 'dead' AND give_up_at < now() - $1)
                 LIMIT $2 FOR UPDATE SKIP LOCKED))",
        );
        let query = query
            .bind(interval(retention))
            .bind(limit)
            .persistent(false);
        Ok(bounded(query.execute(&self.pool)).await?.rows_affected())
    }
}
