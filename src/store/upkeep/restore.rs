//! What settling a restored database has to read and write.

use chrono::{DateTime, Utc};
use sqlx::{query, query_scalar};

use crate::{
    domain::{approvals::Entry, error::Result},
    store::{AllTenants, approvals::row::select_entries},
};

impl AllTenants<'_> {
    /// When a replica last showed that it was running.
    pub async fn last_beat(self) -> Result<Option<DateTime<Utc>>> {
        Ok(query_scalar!("SELECT beat_at FROM pulse")
            .fetch_one(self.db)
            .await?)
    }

    /// Some of the entries, of any tenant, that are pending or approved.
    pub async fn unfinished_entries(self, limit: i64) -> Result<Vec<Entry>> {
        let query = select_entries!(
            "FROM approvals WHERE status = 'approved' AND coalesce(lease_until, give_up_at) IS NOT NULL
             OR status = 'pending_approval' AND expires_at IS NOT NULL LIMIT $1",
            limit
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Returns how many were erased.
    pub async fn erase_final_bodies(self, limit: i64) -> Result<u64> {
        let query = query!(
            "UPDATE approvals SET body = NULL WHERE (tenant_id, id) IN (
             SELECT tenant_id, id FROM approvals
             WHERE finished_at IS NOT NULL AND body IS NOT NULL LIMIT $1)",
            limit
        );
        Ok(query.execute(self.db).await?.rows_affected())
    }
}
