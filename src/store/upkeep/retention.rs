//! Deletes what is older than the retention period, a little at a time.

use std::time::Duration;

use sqlx::{query, query_scalar};

use super::UpkeepStore;
use crate::{
    domain::{error::Result, ids::TenantId},
    store::{AllTenants, db::columns::interval},
};

impl UpkeepStore<'_> {
    /// Returns how many events went.
    pub async fn prune_history(self, retention: Duration, limit: i32) -> Result<i32> {
        let call = query_scalar!(
            r#"SELECT prune_history($1, now() - $2::interval, $3) AS "pruned!""#,
            self.tenant.0,
            interval(retention),
            limit
        );
        Ok(call.fetch_one(self.db).await?)
    }
}

impl AllTenants<'_> {
    pub async fn tenants_with_old_events(self, retention: Duration) -> Result<Vec<TenantId>> {
        let query = query_scalar!(
            r#"SELECT tenant_id AS "tenant: TenantId" FROM event_counters c WHERE now() - $1::interval >
                      (SELECT created_at FROM events WHERE tenant_id = c.tenant_id ORDER BY sequence LIMIT 1)"#,
            interval(retention)
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Deletes delivered and dead deliveries, and returns how many.
    pub async fn prune_deliveries(self, retention: Duration, limit: i32) -> Result<u64> {
        // The index is on give_up_at, which is 72 hours after a delivery was made or replayed.
        let query = query!(
            "DELETE FROM deliveries WHERE ctid = ANY (ARRAY(
             SELECT ctid FROM deliveries
             WHERE give_up_at > '-infinity' AND (
                 status = 'delivered' AND give_up_at < now() - $1::interval + interval '72 hours'
                 OR status = 'dead' AND give_up_at < now() - $1::interval)
             LIMIT $2 FOR UPDATE SKIP LOCKED))",
            interval(retention),
            i64::from(limit)
        )
        .persistent(false);
        Ok(query.execute(self.db).await?.rows_affected())
    }
}
