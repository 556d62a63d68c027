//! Reads entries.

use chrono::{DateTime, Utc};
use sqlx::{FromRow, Postgres, QueryBuilder, Row, postgres::PgRow, types::Json};

use super::{
    Store, columns,
    errors::bounded,
    filters::{push_branches, push_matching},
};
use crate::domain::{
    catalog::Route,
    entry::{Entry, EntryFilter, Submission},
    error::Result,
    execution::Progress,
    ids::{ApprovalId, KeyId, TenantId},
    lifecycle::Target,
    page::{MAX_PAGE_BYTES, PageRequest},
};

/// What List sorts by.
pub type EntryKey = (DateTime<Utc>, ApprovalId);

/// Selects what an [`Entry`] is made of. The text goes on with more columns or with FROM.
macro_rules! select_entry {
    ($($rest:expr),+) => {
        concat!(
            "SELECT tenant_id, id, key_id, submitted_by, action, backend, backend_type, http_method,
                http_path, justification, labels, matched_rule, summary, version, status, rulings,
                created_at, expires_at, finished_at, attempts, idempotent, may_have_run, http_status,
                quorums, fingerprint, origin, traceparent, first_summary,
                failure_reason, outcome, account, result_incomplete, lease_until IS NOT NULL AS leased,
                status = 'pending_approval' AND expires_at <= now() AS overdue ",
            $($rest),+
        )
    };
}
pub(super) use select_entry;

/// The predicate of the index `approvals_unreconciled`.
macro_rules! unreconciled {
    () => {
        "status IN ('failed', 'cancelled') AND may_have_run AND NOT reconciled"
    };
}
pub(super) use unreconciled;

impl FromRow<'_, PgRow> for Entry {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let submission = Submission {
            tenant: row.try_get("tenant_id")?,
            id: row.try_get("id")?,
            key_id: row.try_get("key_id")?,
            submitted_by: columns::json(row, "submitted_by")?,
            action: row.try_get("action")?,
            route: Route {
                backend: row.try_get("backend")?,
                backend_type: row.try_get("backend_type")?,
                http_method: row.try_get("http_method")?,
                http_path: row.try_get("http_path")?,
            },
            justification: row.try_get("justification")?,
            labels: columns::json(row, "labels")?,
            matched_rule: row.try_get("matched_rule")?,
            summary: columns::summary(row.try_get("summary")?)?,
            quorums: row
                .try_get::<Option<Json<_>>, _>("quorums")?
                .map(|json| json.0)
                .unwrap_or_default(),
            fingerprint: row
                .try_get::<Option<_>, _>("fingerprint")?
                .unwrap_or_default(),
            origin: row
                .try_get::<Option<Json<_>>, _>("origin")?
                .map(|json| json.0),
            traceparent: row.try_get("traceparent")?,
        };
        let first_summary = row.try_get::<Option<&str>, _>("first_summary")?;
        Ok(Self {
            first_sha256: first_summary
                .map(columns::summary)
                .transpose()?
                .map(|summary| summary.sha256),
            submission,
            version: row.try_get("version")?,
            status: row.try_get("status")?,
            rulings: columns::json(row, "rulings")?,
            created_at: row.try_get("created_at")?,
            expires_at: row.try_get("expires_at")?,
            finished_at: row.try_get("finished_at")?,
            overdue: row.try_get("overdue")?,
            attempts: row.try_get("attempts")?,
            leased: row.try_get("leased")?,
            idempotent: row.try_get("idempotent")?,
            progress: Progress {
                may_have_run: row.try_get("may_have_run")?,
                http_status: row.try_get("http_status")?,
                failure: row.try_get("failure_reason")?,
                sealed_outcome: row.try_get("outcome")?,
                account: row.try_get("account")?,
                result_incomplete: row.try_get("result_incomplete")?,
            },
        })
    }
}

impl Store {
    pub async fn entry(&self, tenant: TenantId, id: ApprovalId) -> Result<Option<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM approvals WHERE tenant_id = $1 AND id = $2"
        ));
        bounded(query.bind(tenant).bind(id).fetch_optional(&self.pool)).await
    }

    pub async fn entry_by_idempotency_key(
        &self,
        tenant: TenantId,
        key: KeyId,
        idempotency_key: &str,
    ) -> Result<Option<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM approvals WHERE tenant_id = $1 AND key_id = $2 AND idempotency_key = $3"
        ));
        let query = query.bind(tenant).bind(key).bind(idempotency_key);
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// `None` once erased.
    pub async fn sealed_body(&self, tenant: TenantId, id: ApprovalId) -> Result<Option<Vec<u8>>> {
        let query =
            sqlx::query_scalar("SELECT body FROM approvals WHERE tenant_id = $1 AND id = $2");
        Ok(
            bounded(query.bind(tenant).bind(id).fetch_optional(&self.pool))
                .await?
                .flatten(),
        )
    }

    /// Newest first. It stops early once the results alone are more than a page can carry.
    pub async fn list_entries(
        &self,
        tenant: TenantId,
        filter: &EntryFilter,
        page: &PageRequest<EntryKey>,
    ) -> Result<Vec<Entry>> {
        let mut sql = QueryBuilder::new(select_entry!(
            "FROM (SELECT a.*, sum(octet_length(a.outcome)) OVER (
                 ORDER BY a.created_at DESC, a.id DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
             ) AS bytes_before FROM ("
        ));
        push_branches(&mut sql, filter, |sql, condition| {
            push_newest(sql, tenant, condition, filter, page)
        });
        sql.push(" ORDER BY created_at DESC, id DESC LIMIT ")
            .push_bind(page.rows());
        sql.push(") newest, LATERAL (SELECT * FROM approvals WHERE tenant_id = ")
            .push_bind(tenant);
        sql.push(" AND id = newest.id OFFSET 0) a) weighed WHERE coalesce(bytes_before, 0) <= ");
        sql.push_bind(MAX_PAGE_BYTES as i64)
            .push(" ORDER BY created_at DESC, id DESC");
        // Planned anew each time, since the best index depends on the values.
        bounded(sql.build_query_as().persistent(false).fetch_all(&self.pool)).await
    }

    pub async fn overdue_entries(&self, limit: i64) -> Result<Vec<Target>> {
        let query = sqlx::query_as(
            "SELECT tenant_id, id, key_id, action, backend, version FROM approvals
             WHERE status = 'pending_approval' AND expires_at <= now() ORDER BY expires_at LIMIT $1",
        );
        let rows: Vec<(_, _, _, _, _, _)> =
            bounded(query.bind(limit).fetch_all(&self.pool)).await?;
        let target = |(tenant, id, key_id, action, backend, version)| Target {
            tenant,
            id,
            key_id,
            action,
            backend,
            version,
            provenance: None,
        };
        Ok(rows.into_iter().map(target).collect())
    }

    /// Erases the bodies of entries that have been final for a day, and returns how many.
    pub async fn erase_bodies(&self, limit: i64) -> Result<u64> {
        let query = sqlx::query(
            "UPDATE approvals SET body = NULL WHERE (tenant_id, id) IN (
                 SELECT tenant_id, id FROM approvals
                 WHERE body IS NOT NULL AND finished_at <= now() - interval '24 hours'
                 ORDER BY finished_at LIMIT $1 FOR NO KEY UPDATE SKIP LOCKED)",
        );
        let erased = bounded(query.bind(limit).persistent(false).execute(&self.pool)).await?;
        Ok(erased.rows_affected())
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
