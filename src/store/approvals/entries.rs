//! Reads entries.

use chrono::{DateTime, Utc};
use sqlx::{Executor, Postgres, QueryBuilder, query, query_scalar};

use super::{
    EntryStore,
    filters::{push_branches, push_matching},
    row::{readable, select_entries},
};
use crate::{
    domain::{
        approvals::{Entry, EntryFilter},
        error::Result,
        ids::{EntryId, KeyId, TenantId},
        page::{MAX_PAGE_BYTES, PageRequest},
    },
    store::AllTenants,
};

/// What List sorts by.
pub type EntryKey = (DateTime<Utc>, EntryId);

impl EntryStore<'_> {
    pub async fn entry(self, id: EntryId) -> Result<Option<Entry>> {
        let query = select_entries!(
            "FROM approvals WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id.0
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn entry_by_idempotency_key(
        self,
        key: KeyId,
        idempotency_key: &str,
    ) -> Result<Option<Entry>> {
        let query = select_entries!(
            "FROM approvals WHERE tenant_id = $1 AND key_id = $2 AND idempotency_key = $3",
            self.tenant.0,
            key.0,
            idempotency_key
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// `None` once erased.
    pub async fn sealed_body(self, id: EntryId) -> Result<Option<Vec<u8>>> {
        let query = query_scalar!(
            "SELECT body FROM approvals WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id.0
        );
        Ok(query.fetch_optional(self.db).await?.flatten())
    }

    /// Newest first. It stops early once the results alone are more than a page can carry.
    pub async fn list_entries(
        self,
        filter: &EntryFilter,
        page: &PageRequest<EntryKey>,
    ) -> Result<Vec<Entry>> {
        let mut sql = QueryBuilder::new(select_entries!(text:
            "FROM (SELECT a.*, sum(octet_length(a.outcome)) OVER (
                 ORDER BY a.created_at DESC, a.id DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
             ) AS bytes_before FROM ("
        ));
        push_branches(&mut sql, filter, |sql, condition| {
            push_newest(sql, self.tenant, condition, filter, page)
        });
        sql.push(" ORDER BY created_at DESC, id DESC LIMIT ")
            .push_bind(page.rows());
        sql.push(") newest, LATERAL (SELECT * FROM approvals WHERE tenant_id = ")
            .push_bind(self.tenant);
        sql.push(" AND id = newest.id OFFSET 0) a) weighed WHERE coalesce(bytes_before, 0) <= ");
        sql.push_bind(MAX_PAGE_BYTES as i64)
            .push(" ORDER BY created_at DESC, id DESC");
        // Planned anew each time, since the best index depends on the values.
        Ok(sql
            .build_query_as()
            .persistent(false)
            .fetch_all(self.db)
            .await?)
    }
}

impl AllTenants<'_> {
    pub async fn overdue_entries(self, limit: i64) -> Result<Vec<Entry>> {
        let query = select_entries!(
            "FROM approvals WHERE status = 'pending_approval' AND expires_at <= now() ORDER BY expires_at LIMIT $1",
            limit
        );
        Ok(readable(self.db.fetch_all(query).await?))
    }

    /// Erases the bodies of entries that have been final for a day, and returns how many.
    pub async fn erase_bodies(self, limit: i64) -> Result<u64> {
        let query = query!(
            "UPDATE approvals SET body = NULL WHERE (tenant_id, id) IN (
             SELECT tenant_id, id FROM approvals
             WHERE body IS NOT NULL AND finished_at <= now() - interval '24 hours'
             ORDER BY finished_at LIMIT $1 FOR NO KEY UPDATE SKIP LOCKED)",
            limit
        )
        .persistent(false);
        Ok(query.execute(self.db).await?.rows_affected())
    }
}

fn push_newest(
    sql: &mut QueryBuilder<Postgres>,
    tenant: TenantId,
    status_condition: &str,
    filter: &EntryFilter,
    page: &PageRequest<EntryKey>,
) {
    sql.push("SELECT created_at, id");
    push_matching(sql, tenant, status_condition, filter);
    if let Some((created_at, id)) = page.after {
        sql.push(" AND (created_at, id) < (").push_bind(created_at);
        sql.push(", ").push_bind(id).push(")");
    }
    sql.push(" ORDER BY created_at DESC, id DESC LIMIT ")
        .push_bind(page.rows());
}
