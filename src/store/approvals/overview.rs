//! Reads across a tenant's entries for reviewers: the inbox, and figures of recent activity.

use chrono::NaiveDate;
use sqlx::{QueryBuilder, Row, postgres::PgRow, query, query_as, query_scalar};

use super::{
    EntryStore,
    filters::{push_branches, push_matching},
    row::select_entries,
};
use crate::{
    domain::{
        approvals::{
            Entry, EntryFilter,
            activity::{Activity, Figures, MAX_ENTRIES, Period},
        },
        error::Result,
        execution::Submitter,
        ids::EntryId,
        page::PageRequest,
    },
    store::EntryKey,
};

const PENDING: &str = "status = 'pending_approval' AND expires_at > now()";
/// How far back the search for recent failures goes.
const NEWEST_FAILURES: i64 = 1000;

/// What decides whether an entry that did not run can be resubmitted now.
pub struct ResubmitFacts {
    pub id: EntryId,
    pub has_body: bool,
    pub is_resubmitted: bool,
    /// A key that has expired counts as revoked.
    pub submitter: Submitter,
}

impl EntryStore<'_> {
    /// Soonest deadline first. The planner can walk the expiry task's index or sort the tenant's
    /// pending entries, so no Submit pays for an index of the inbox's own.
    pub async fn pending_entries(
        self,
        filter: &EntryFilter,
        page: &PageRequest<EntryKey>,
    ) -> Result<Vec<Entry>> {
        let mut sql = QueryBuilder::new(select_entries!(text: "FROM (SELECT id AS wanted"));
        push_matching(&mut sql, self.tenant, PENDING, filter);
        if let Some((deadline, id)) = page.after {
            sql.push(" AND (expires_at, id) > (").push_bind(deadline);
            sql.push(", ").push_bind(id).push(")");
        }
        sql.push(" ORDER BY expires_at, id LIMIT ")
            .push_bind(page.rows());
        sql.push(") soonest, LATERAL (SELECT * FROM approvals WHERE tenant_id = ")
            .push_bind(self.tenant);
        sql.push(" AND id = wanted OFFSET 0) a ORDER BY expires_at, id");
        Ok(sql
            .build_query_as()
            .persistent(false)
            .fetch_all(self.db)
            .await?)
    }

    /// How many pending entries match, and how many of them come before the page.
    pub async fn pending_counts(
        self,
        filter: &EntryFilter,
        page: &PageRequest<EntryKey>,
    ) -> Result<(i64, i64)> {
        let (deadline, id) = page.after.unzip();
        let mut sql =
            QueryBuilder::new("SELECT count(*), count(*) FILTER (WHERE (expires_at, id) <= (");
        sql.push_bind(deadline).push(", ").push_bind(id).push("))");
        push_matching(&mut sql, self.tenant, PENDING, filter);
        Ok(sql
            .build_query_as()
            .persistent(false)
            .fetch_one(self.db)
            .await?)
    }

    /// Stops counting at `most`.
    pub async fn count_matching(self, filter: &EntryFilter, most: i64) -> Result<i64> {
        let mut sql = QueryBuilder::new("SELECT count(*) FROM (");
        push_branches(&mut sql, filter, |sql, condition| {
            push_matching(sql.push("SELECT 1"), self.tenant, condition, filter);
        });
        sql.push(" LIMIT ").push_bind(most).push(") matching");
        Ok(sql
            .build_query_scalar()
            .persistent(false)
            .fetch_one(self.db)
            .await?)
    }

    /// Writes that somebody approved, and that have failed within the hour without running.
    pub async fn recent_failures(self) -> Result<i64> {
        let query = query_scalar!(
            r#"SELECT count(*) AS "count!" FROM (
                   SELECT expires_at, finished_at, may_have_run FROM approvals
                   WHERE tenant_id = $1 AND status = 'failed' AND created_at > '-infinity'
                   ORDER BY created_at DESC LIMIT $2
               ) newest WHERE expires_at IS NOT NULL AND finished_at > now() - interval '1 hour' AND NOT may_have_run"#,
            self.tenant.0,
            NEWEST_FAILURES
        );
        Ok(query.fetch_one(self.db).await?)
    }

    /// A resubmission's idempotency key is `key_prefix` and the old entry's id.
    pub async fn resubmit_facts(
        self,
        ids: &[EntryId],
        key_prefix: &str,
    ) -> Result<Vec<ResubmitFacts>> {
        let query = query!(
            r#"SELECT a.id, a.body IS NOT NULL AS "has_body!", EXISTS (
                   SELECT FROM approvals WHERE tenant_id = $1 AND key_id = a.key_id
                   AND idempotency_key = ($3::text || a.id) COLLATE "C" OFFSET 0
               ) AS "is_resubmitted!", k.revoked_at IS NOT NULL
                 OR coalesce(k.expires_at <= now(), false) AS "revoked!", k.scopes
               FROM unnest($2::uuid[]) wanted,
               LATERAL (SELECT id, key_id, body FROM approvals WHERE tenant_id = $1 AND id = wanted OFFSET 0) a
               JOIN api_keys k ON k.tenant_id = $1 AND k.id = a.key_id"#,
            self.tenant.0,
            ids as _,
            key_prefix
        );
        let query = query.map(|row| ResubmitFacts {
            id: row.id.into(),
            has_body: row.has_body,
            is_resubmitted: row.is_resubmitted,
            submitter: Submitter {
                revoked: row.revoked,
                scopes: row.scopes,
            },
        });
        Ok(query.fetch_all(self.db).await?)
    }

    pub async fn entries(self, ids: &[EntryId]) -> Result<Vec<Entry>> {
        let query = select_entries!(
            "FROM unnest($2::uuid[]) wanted,
             LATERAL (SELECT * FROM approvals WHERE tenant_id = $1 AND id = wanted OFFSET 0) a",
            self.tenant.0,
            ids as _
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// An error if Postgres does not know the zone.
    pub async fn period(
        self,
        zone: &str,
        from: Option<NaiveDate>,
        to: Option<NaiveDate>,
    ) -> Result<Period> {
        let query = query_as!(
            Period,
            r#"SELECT $1::text AS "zone!", (now() AT TIME ZONE $1)::date AS "today!", $2::date AS from,
                   $3::date AS to,
                      $2::timestamp AT TIME ZONE $1 AS start, ($3 + 1)::timestamp AT TIME ZONE $1 AS end"#,
            zone,
            from,
            to
        );
        Ok(query.fetch_one(self.db).await?)
    }

    pub async fn activity(self, filter: &EntryFilter, period: &Period) -> Result<Activity> {
        let (first, last) = period.charted();
        let mut sql = QueryBuilder::new("WITH span (zone, first, last) AS (VALUES (");
        sql.push_bind(&period.zone)
            .push(", ")
            .push_bind(first)
            .push(", ")
            .push_bind(last);
        sql.push(")), newest AS (");
        push_branches(&mut sql, filter, |sql, condition| {
            sql.push("SELECT created_at, expires_at, status, rulings, may_have_run, reconciled");
            push_matching(sql, self.tenant, condition, filter);
            sql.push(" AND created_at >= (SELECT first::timestamp AT TIME ZONE zone FROM span)");
            sql.push(" ORDER BY created_at DESC LIMIT ")
                .push_bind(MAX_ENTRIES);
        });
        sql.push(" ORDER BY created_at DESC LIMIT ")
            .push_bind(MAX_ENTRIES);
        sql.push(
            r#"), ends AS (
                 SELECT (created_at AT TIME ZONE zone)::date AS day,
                        CASE WHEN rulings->-1->>'kind' = 'ran' THEN 'executed'
                             WHEN status IN ('failed', 'cancelled') AND may_have_run AND NOT reconciled THEN 'unknown'
                             ELSE status END AS status,
                        CASE WHEN expires_at IS NOT NULL AND status IN ('approved', 'executed', 'failed', 'rejected')
                        THEN extract(epoch FROM (jsonb_path_query_array(
                            rulings, '$[*] ? (@.kind == "approve" || @.kind == "reject").at')->>-1)::timestamptz - created_at)::float8
                        END AS waited
                 FROM newest, span
             )
             SELECT day, count(*) FILTER (WHERE status = 'executed') AS executed,
                    count(*) FILTER (WHERE status = 'rejected') AS rejected,
                    count(*) FILTER (WHERE status = 'failed') AS failed,
                    count(*) FILTER (WHERE status = 'unknown') AS unknown,
                    count(*) FILTER (WHERE status IN ('expired', 'cancelled')) AS lapsed,
                    count(*) FILTER (WHERE status IN ('pending_approval', 'approved')) AS open,
                    count(waited) AS decided, percentile_cont(0.5) WITHIN GROUP (ORDER BY waited) AS median
             FROM (SELECT first + nth AS day FROM span, generate_series(0, last - first) nth) days
             LEFT JOIN ends USING (day) GROUP BY ROLLUP (day) ORDER BY day"#,
        );
        let by_day = sql.build();
        let mut activity = Activity {
            days: Vec::new(),
            total: Figures::default(),
        };
        for row in by_day.persistent(false).fetch_all(self.db).await? {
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
        unknown: row.try_get("unknown")?,
        lapsed: row.try_get("lapsed")?,
        open: row.try_get("open")?,
        decided: row.try_get("decided")?,
        median_seconds_to_decide: row.try_get("median")?,
    })
}
