//! What settling a restored database has to read and write.

use chrono::{DateTime, Utc};

use super::{Store, entries::select_entry, errors::bounded};
use crate::domain::{entry::Entry, error::Result};

impl Store {
    /// When a replica last showed that it was running.
    pub async fn last_beat(&self) -> Result<Option<DateTime<Utc>>> {
        bounded(sqlx::query_scalar("SELECT beat_at FROM pulse").fetch_one(&self.pool)).await
    }

    /// Some of the entries, of any tenant, that are pending or approved.
    pub async fn unfinished_entries(&self, limit: i64) -> Result<Vec<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM approvals WHERE status = 'approved' AND coalesce(lease_until, give_up_at) IS NOT NULL
             OR status = 'pending_approval' AND expires_at IS NOT NULL LIMIT $1"
        ));
        bounded(query.bind(limit).fetch_all(&self.pool)).await
    }

    /// Returns how many were erased.
    pub async fn erase_final_bodies(&self, limit: i64) -> Result<u64> {
        let query = sqlx::query(
            "UPDATE approvals SET body = NULL WHERE (tenant_id, id) IN (
                 SELECT tenant_id, id FROM approvals
                 WHERE finished_at IS NOT NULL AND body IS NOT NULL LIMIT $1)",
        );
        let erased = bounded(query.bind(limit).execute(&self.pool)).await?;
        Ok(erased.rows_affected())
    }
}
