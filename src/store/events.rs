//! Reads events from the table.

use sqlx::{FromRow, Row, postgres::PgRow};
use uuid::Uuid;

use super::{Store, columns, errors::bounded, pool::Pool};
use crate::domain::{
    error::{Error, Result},
    event::{Cursor, Event},
    ids::{ApprovalId, TenantId},
    summary::Summary,
};

/// All that a slow reader holds in memory.
pub const PAGE_EVENTS: i64 = 256;

/// `$rows` is a query for rows of `events`.
macro_rules! select_events {
    ($rows:literal) => {
        concat!(
            "SELECT e.id, e.sequence, e.type, e.created_at, e.approval_id, e.status, e.actor, e.reason,
                    a.key_id, a.action,
                    CASE e.type WHEN 'pending_approval' THEN coalesce(a.first_summary, a.summary) END AS summary,
                    CASE e.type WHEN 'edited' THEN e.particulars->'changes' ELSE '[]' END AS changes,
                    CASE e.type WHEN 'pending_approval' THEN a.expires_at END AS expires_at
             FROM (", $rows, ") e,
             LATERAL (SELECT * FROM approvals WHERE tenant_id = e.tenant_id AND id = e.approval_id OFFSET 0) a
             ORDER BY e.sequence"
        )
    };
}

impl FromRow<'_, PgRow> for Event {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let summary = row.try_get::<Option<&str>, _>("summary")?;
        let summary = summary.map(columns::summary).transpose()?;
        Ok(Self {
            id: row.try_get("id")?,
            sequence: row.try_get("sequence")?,
            name: row.try_get("type")?,
            timestamp: row.try_get("created_at")?,
            approval_id: row.try_get("approval_id")?,
            key_id: row.try_get("key_id")?,
            action: row.try_get("action")?,
            status: row.try_get("status")?,
            actor: columns::json(row, "actor")?,
            reason: row.try_get("reason")?,
            summary: summary.map(Summary::without_digest),
            expires_at: row.try_get("expires_at")?,
            changes: columns::json(row, "changes")?,
        })
    }
}

impl Store {
    pub async fn newest_cursor(&self, tenant: TenantId) -> Result<Cursor> {
        newest_cursor(&self.pool, tenant).await
    }

    /// Just before the oldest event that is kept.
    pub async fn oldest_cursor(&self, tenant: TenantId) -> Result<Cursor> {
        let query = sqlx::query_as(
            "SELECT coalesce(e.sequence - 1, c.last_sequence), coalesce(e.id, c.tenant_id)
             FROM event_counters c LEFT JOIN LATERAL (
                 SELECT * FROM events WHERE tenant_id = c.tenant_id ORDER BY sequence LIMIT 1
             ) e ON true WHERE c.tenant_id = $1",
        );
        let (after, witness) = bounded(query.bind(tenant).fetch_one(&self.pool)).await?;
        Ok(Cursor { after, witness })
    }

    /// Refuses a cursor that is not a place in the history that the database has now.
    pub async fn check_cursor(&self, tenant: TenantId, cursor: Cursor) -> Result<()> {
        check_cursor(&self.pool, tenant, cursor).await
    }

    pub async fn events_after(&self, tenant: TenantId, cursor: Cursor) -> Result<Vec<Event>> {
        events_after(&self.pool, tenant, cursor).await
    }

    pub async fn events_at(&self, tenant: TenantId, sequences: &[i64]) -> Result<Vec<Event>> {
        let query = sqlx::query_as(select_events!(
            "SELECT found.* FROM unnest($2::bigint[]) wanted,
             LATERAL (SELECT * FROM events WHERE tenant_id = $1 AND sequence = wanted OFFSET 0) found"
        ));
        bounded(query.bind(tenant).bind(sequences).fetch_all(&self.pool)).await
    }

    pub async fn events_of(&self, tenant: TenantId, id: ApprovalId) -> Result<Vec<Event>> {
        let query = sqlx::query_as(select_events!(
            "SELECT * FROM (SELECT * FROM events WHERE approval_id = $2 OFFSET 0) own WHERE tenant_id = $1"
        ));
        bounded(query.bind(tenant).bind(id).fetch_all(&self.pool)).await
    }
}

pub async fn newest_cursor(pool: &Pool, tenant: TenantId) -> Result<Cursor> {
    let head = heads(pool, &[tenant]).await?.pop();
    head.map(|(_, cursor)| cursor)
        .ok_or_else(|| Error::not_found("tenant"))
}

async fn check_cursor(pool: &Pool, tenant: TenantId, cursor: Cursor) -> Result<()> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (
             SELECT FROM events WHERE tenant_id = $1 AND sequence BETWEEN $2 AND $2 + 1
             AND (id = $3 OR $3 = $1 AND sequence > $2)
         ) OR EXISTS (
             SELECT FROM event_counters WHERE tenant_id = $1
             AND (pruned_sequence = $2 AND pruned_id = $3 OR last_sequence = $2 AND $3 = $1))",
    );
    let query = query.bind(tenant).bind(cursor.after).bind(cursor.witness);
    let known: bool = bounded(query.fetch_one(pool)).await?;
    known.then_some(()).ok_or_else(Cursor::out_of_range)
}

/// The next page. It is read together with the cursor's witness, so that it cannot start after a gap.
pub async fn events_after(pool: &Pool, tenant: TenantId, cursor: Cursor) -> Result<Vec<Event>> {
    let query = sqlx::query_as(select_events!(
        "SELECT * FROM events WHERE tenant_id = $1 AND sequence >= $2 ORDER BY sequence LIMIT $3"
    ));
    let query = query.bind(tenant).bind(cursor.after).bind(PAGE_EVENTS);
    let mut events: Vec<Event> = bounded(query.fetch_all(pool)).await?;

    if !events
        .iter()
        .take(2)
        .any(|event| event.id == cursor.witness)
    {
        check_cursor(pool, tenant, cursor).await?;
    }
    events.retain(|event| event.sequence > cursor.after);
    let unbroken = events
        .iter()
        .zip(cursor.after + 1..)
        .take_while(|(event, expected)| event.sequence == *expected)
        .count();
    if unbroken == 0 && !events.is_empty() {
        return Err(Cursor::out_of_range());
    }
    events.truncate(unbroken);
    Ok(events)
}

/// Each tenant's newest cursor.
pub async fn heads(pool: &Pool, tenants: &[TenantId]) -> Result<Vec<(TenantId, Cursor)>> {
    let query = sqlx::query_as(
        "SELECT tenant_id, last_sequence, coalesce(
             (SELECT id FROM events WHERE tenant_id = c.tenant_id AND sequence = c.last_sequence),
             CASE pruned_sequence WHEN last_sequence THEN pruned_id END, tenant_id)
         FROM event_counters c WHERE tenant_id = ANY ($1)",
    );
    let rows: Vec<(TenantId, i64, Uuid)> = bounded(query.bind(tenants).fetch_all(pool)).await?;
    Ok(rows
        .into_iter()
        .map(|(tenant, after, witness)| (tenant, Cursor { after, witness }))
        .collect())
}
