//! Reads events from the table.

use sqlx::{query, query_as, query_scalar, types::Json};

use super::EventStore;
use crate::{
    domain::{
        approvals::{patch::FieldChange, summary::Summary},
        error::{Error, Result},
        events::{Cursor, Event},
        ids::{EntryId, TenantId},
    },
    store::db::{columns, statements::Db},
};

/// All that a slow reader holds in memory.
pub const PAGE_EVENTS: i64 = 256;

/// A checked query, in which `$rows` selects rows of `events`.
macro_rules! query_events {
    ($rows:literal, $($argument:tt)*) => {
        query!(
            r#"SELECT e.id, e.sequence, e.type, e.created_at, e.approval_id, e.status, e.actor, e.reason,
                      a.key_id, a.action,
                      CASE e.type WHEN 'pending_approval' THEN coalesce(a.first_summary, a.summary) END AS summary,
                      CASE e.type WHEN 'edited' THEN e.particulars->'changes' ELSE '[]' END
                          AS "changes!: Json<Vec<FieldChange>>",
                      CASE e.type WHEN 'pending_approval' THEN a.expires_at END AS expires_at
               FROM ("# + $rows + ") e, LATERAL (
                   SELECT key_id, action, first_summary, summary, expires_at FROM approvals
                   WHERE tenant_id = e.tenant_id AND id = e.approval_id OFFSET 0
               ) a ORDER BY e.sequence",
            $($argument)*
        )
        .try_map(|row| {
            let summary = row.summary.as_deref().map(columns::summary).transpose()?;
            Ok(Event {
                id: row.id,
                sequence: row.sequence,
                name: row.r#type,
                timestamp: row.created_at,
                approval_id: row.approval_id.into(),
                key_id: row.key_id.into(),
                action: row.action,
                status: row.status,
                actor: row.actor.0,
                reason: row.reason,
                summary: summary.map(Summary::without_digest),
                expires_at: row.expires_at,
                changes: row.changes.0,
            })
        })
    };
}

impl EventStore<'_> {
    pub async fn newest_cursor(self) -> Result<Cursor> {
        newest_cursor(self.db, self.tenant).await
    }

    /// Just before the oldest event that is kept.
    pub async fn oldest_cursor(self) -> Result<Cursor> {
        let query = query_as!(
            Cursor,
            r#"SELECT coalesce(e.sequence - 1, c.last_sequence) AS "after!", coalesce(e.id, c.tenant_id) AS "witness!"
               FROM event_counters c LEFT JOIN LATERAL (
                   SELECT sequence, id FROM events WHERE tenant_id = c.tenant_id ORDER BY sequence LIMIT 1
               ) e ON true WHERE c.tenant_id = $1"#,
            self.tenant.0
        );
        Ok(query.fetch_one(self.db).await?)
    }

    /// Refuses a cursor that is not a place in the history that the database has now.
    pub async fn check_cursor(self, cursor: Cursor) -> Result<()> {
        check_cursor(self.db, self.tenant, cursor).await
    }

    pub async fn events_after(self, cursor: Cursor) -> Result<Vec<Event>> {
        events_after(self.db, self.tenant, cursor).await
    }

    pub async fn events_at(self, sequences: &[i64]) -> Result<Vec<Event>> {
        let query = query_events!(
            "SELECT found.* FROM unnest($2::bigint[]) wanted,
             LATERAL (SELECT * FROM events WHERE tenant_id = $1 AND sequence = wanted OFFSET 0) found",
            self.tenant.0, sequences
        );
        Ok(query.fetch_all(self.db).await?)
    }

    pub async fn events_of(self, id: EntryId) -> Result<Vec<Event>> {
        let query = query_events!(
            "SELECT * FROM (SELECT * FROM events WHERE approval_id = $2 OFFSET 0) own WHERE tenant_id = $1",
            self.tenant.0,
            id.0
        );
        Ok(query.fetch_all(self.db).await?)
    }
}

pub async fn newest_cursor(db: Db<'_>, tenant: TenantId) -> Result<Cursor> {
    let head = heads(db, &[tenant]).await?.pop();
    head.map(|(_, cursor)| cursor)
        .ok_or_else(|| Error::not_found("tenant"))
}

async fn check_cursor(db: Db<'_>, tenant: TenantId, cursor: Cursor) -> Result<()> {
    let query = query_scalar!(
        r#"SELECT EXISTS (
               SELECT FROM events WHERE tenant_id = $1 AND sequence BETWEEN $2 AND $2 + 1
               AND (id = $3 OR $3 = $1 AND sequence > $2)
           ) OR EXISTS (
               SELECT FROM event_counters WHERE tenant_id = $1
               AND (pruned_sequence = $2 AND pruned_id = $3 OR last_sequence = $2 AND $3 = $1)) AS "is_known!""#,
        tenant.0,
        cursor.after,
        cursor.witness
    );
    let known = query.fetch_one(db).await?;
    known.then_some(()).ok_or_else(Cursor::out_of_range)
}

/// The next page. It is read together with the cursor's witness, so that it cannot start after a gap.
pub async fn events_after(db: Db<'_>, tenant: TenantId, cursor: Cursor) -> Result<Vec<Event>> {
    let query = query_events!(
        "SELECT * FROM events WHERE tenant_id = $1 AND sequence >= $2 ORDER BY sequence LIMIT $3",
        tenant.0,
        cursor.after,
        PAGE_EVENTS
    );
    let mut events = query.fetch_all(db).await?;

    if !events
        .iter()
        .take(2)
        .any(|event| event.id == cursor.witness)
    {
        check_cursor(db, tenant, cursor).await?;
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
pub async fn heads(db: Db<'_>, tenants: &[TenantId]) -> Result<Vec<(TenantId, Cursor)>> {
    let query = query!(
        r#"SELECT tenant_id, last_sequence, coalesce(
               (SELECT id FROM events WHERE tenant_id = c.tenant_id AND sequence = c.last_sequence),
               CASE pruned_sequence WHEN last_sequence THEN pruned_id END, tenant_id) AS "witness!"
           FROM event_counters c WHERE tenant_id = ANY ($1)"#,
        tenants as _
    );
    let query = query.map(|row| {
        let (after, witness) = (row.last_sequence, row.witness);
        (row.tenant_id.into(), Cursor { after, witness })
    });
    Ok(query.fetch_all(db).await?)
}
