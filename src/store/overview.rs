//! Reads across a tenant's entries for reviewers: the inbox, and figures of recent activity.

use chrono::NaiveDate;
use sqlx::{Row, postgres::PgRow};
use strum::VariantArray;

use super::{
    EntryKey, Store,
    entries::{select_entry, unreconciled},
    errors::bounded,
};
use crate::domain::{
    activity::{Activity, DAYS, Figures, MAX_ENTRIES},
    entry::Entry,
    error::Result,
    ids::{ApprovalId, TenantId},
    page::PageRequest,
    status::Status,
};

impl Store {
    /// Soonest deadline first. The planner can walk the expiry task's index or sort the tenant's
    /// pending entries, so no Submit pays for an index of the inbox's own.
    pub async fn pending_entries(
        &self,
        tenant: TenantId,
        page: &PageRequest<EntryKey>,
    ) -> Result<Vec<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM (SELECT id AS wanted FROM approvals
                   WHERE tenant_id = $1 AND status = 'pending_approval' AND created_at > '-infinity'
                     AND expires_at > now() AND ($2::timestamptz IS NULL OR (expires_at, id) > ($2, $3))
                   ORDER BY expires_at, id LIMIT $4) soonest,
             LATERAL (SELECT * FROM approvals WHERE tenant_id = $1 AND id = wanted OFFSET 0) a
             ORDER BY expires_at, id"
        ));
        let (deadline, id) = page.after.unzip();
        let query = query.bind(tenant).bind(deadline).bind(id).bind(page.rows());
        bounded(query.persistent(false).fetch_all(&self.pool)).await
    }

    /// Includes those that are overdue and about to be swept.
    pub async fn pending_count(&self, tenant: TenantId) -> Result<i64> {
        let query = sqlx::query_scalar(
            "SELECT coalesce(sum(pending_count), 0)::bigint FROM api_keys WHERE tenant_id = $1",
        );
        bounded(query.bind(tenant).fetch_one(&self.pool)).await
    }

    pub async fn entries(&self, tenant: TenantId, ids: &[ApprovalId]) -> Result<Vec<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM unnest($2::uuid[]) wanted,
             LATERAL (SELECT * FROM approvals WHERE tenant_id = $1 AND id = wanted OFFSET 0) a"
        ));
        bounded(query.bind(tenant).bind(ids).fetch_all(&self.pool)).await
    }

    pub async fn activity(&self, tenant: TenantId) -> Result<Activity> {
        let by_day = sqlx::query(
            r#"WITH days AS (SELECT (now() AT TIME ZONE 'UTC')::date - ago AS day FROM generate_series(0, $2 - 1) ago),
             newest AS (
                 SELECT (a.created_at AT TIME ZONE 'UTC')::date AS day, a.status,
                        extract(epoch FROM (a.decisions->>-1)::timestamptz - a.created_at)::float8 AS waited
                 FROM unnest($3::text[]) s (status), LATERAL (
                     SELECT created_at, status,
                            CASE WHEN expires_at IS NOT NULL AND status IN ('approved', 'executed', 'failed', 'rejected')
                            THEN jsonb_path_query_array(rulings, '$[*] ? (@.kind == "approve" || @.kind == "reject").at')
                            END AS decisions
                     FROM approvals WHERE tenant_id = $1 AND status = s.status AND created_at > '-infinity'
                       AND created_at >= (SELECT min(day)::timestamp AT TIME ZONE 'UTC' FROM days)
                     ORDER BY created_at DESC LIMIT $4
                 ) a ORDER BY a.created_at DESC LIMIT $4
             )
             SELECT day, count(*) FILTER (WHERE status = 'executed') AS executed,
                    count(*) FILTER (WHERE status = 'rejected') AS rejected,
                    count(*) FILTER (WHERE status = 'failed') AS failed,
                    count(*) FILTER (WHERE status IN ('expired', 'cancelled')) AS lapsed,
                    count(*) FILTER (WHERE status IN ('pending_approval', 'approved')) AS open,
                    count(waited) AS decided, percentile_cont(0.5) WITHIN GROUP (ORDER BY waited) AS median
             FROM days LEFT JOIN newest USING (day) GROUP BY ROLLUP (day) ORDER BY day"#,
        );
        let by_day = by_day
            .bind(tenant)
            .bind(DAYS)
            .bind(Status::VARIANTS)
            .bind(MAX_ENTRIES);
        let unreconciled = sqlx::query_scalar(concat!(
            "SELECT count(*) FROM approvals WHERE tenant_id = $1 AND ",
            unreconciled!()
        ));
        let mut activity = Activity {
            days: Vec::new(),
            total: Figures::default(),
            unreconciled: bounded(unreconciled.bind(tenant).fetch_one(&self.pool)).await?,
        };
        for row in bounded(by_day.persistent(false).fetch_all(&self.pool)).await? {
            match row.try_get::<Option<NaiveDate>, _>("day")? {
                Some(day) => activity.days.push((day, figures(&row)?)),
                None => activity.total = figures(&row)?,
            }
        }
        Ok(activity)
    }
}

fn figures(row: &PgRow) -> sqlx::Result<Figures> {
    Ok(Figures {
        executed: row.try_get("executed")?,
        rejected: row.try_get("rejected")?,
        failed: row.try_get("failed")?,
        lapsed: row.try_get("lapsed")?,
        open: row.try_get("open")?,
        decided: row.try_get("decided")?,
        median_seconds_to_decide: row.try_get("median")?,
    })
}
