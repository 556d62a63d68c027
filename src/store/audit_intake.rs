//! What waits to be chained into the audit trail: notes of changes, and events.

use serde::Deserialize;
use serde_json::Value;
use sqlx::{FromRow, Row, postgres::PgRow, types::Json};
use uuid::Uuid;

use super::{Store, columns, errors::bounded};
use crate::domain::{
    actor::Actor,
    audit::record::{EventDetails, Fact, Who},
    error::Result,
    event::TYPE_PREFIX,
    ids::TenantId,
    status::Status,
};

pub struct Note {
    pub id: i64,
    pub after_sequence: i64,
    pub fact: Fact,
}

/// An event whose fact still lacks its commitment to the body.
pub struct UnchainedEvent {
    pub sequence: i64,
    pub approval_id: Uuid,
    pub body_sha256: String,
    pub fact: Fact,
}

/// A summary, or an approval's particulars.
#[derive(Default, Deserialize)]
#[serde(default)]
struct OfBody {
    sha256: String,
    changes: Vec<Changed>,
}

#[derive(Deserialize)]
struct Changed {
    path: String,
}

/// Plain SQL can store any JSON here, and must not stop the trail by it.
fn who(row: &PgRow, column: &str) -> Who {
    let mut who: Who = columns::json(row, column).unwrap_or_default();
    who.kind.make_ascii_uppercase();
    who
}

fn fact(row: &PgRow, kind: String, subject: String) -> sqlx::Result<Fact> {
    Ok(Fact {
        timestamp: row.try_get("created_at")?,
        kind,
        actor: who(row, "actor"),
        subject,
        event: None,
        details: Value::Null,
    })
}

impl FromRow<'_, PgRow> for Note {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let mut fact = fact(row, row.try_get("type")?, row.try_get("subject")?)?;
        fact.details = row.try_get("details")?;
        // A query may hold a credential, and an export travels.
        for place in ["/values/base_url", "/before/base_url"] {
            if let Some(Value::String(url)) = fact.details.pointer_mut(place) {
                url.truncate(url.find('?').map_or(url.len(), |at| at + 1));
            }
        }
        Ok(Self {
            id: row.try_get("id")?,
            after_sequence: row.try_get("after_sequence")?,
            fact,
        })
    }
}

impl FromRow<'_, PgRow> for UnchainedEvent {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let text = |column| {
            row.try_get::<Option<&str>, _>(column)
                .map(Option::unwrap_or_default)
        };
        let (sequence, approval_id): (i64, Uuid) =
            (row.try_get("sequence")?, row.try_get("approval_id")?);
        let body: OfBody = serde_json::from_str(text("of_body")?).unwrap_or_default();
        let is_final = text("status")?.parse().is_ok_and(Status::is_final);
        let kind = format!("{TYPE_PREFIX}{}", text("type")?);
        let mut fact = fact(row, kind, approval_id.to_string())?;
        fact.event = Some(EventDetails {
            id: row.try_get("id")?,
            sequence,
            action: text("action")?.to_owned(),
            rule: text("matched_rule")?.to_owned(),
            reason: text("reason")?.to_owned(),
            submitted_by: is_final.then(|| who(row, "submitted_by")),
            edited_paths: body.changes.into_iter().map(|change| change.path).collect(),
            body_commitment: String::new(),
        });
        Ok(Self {
            sequence,
            approval_id,
            body_sha256: body.sha256,
            fact,
        })
    }
}

impl Store {
    pub async fn note_for_audit(
        &self,
        tenant: TenantId,
        kind: &str,
        actor: &Actor,
        details: &Value,
    ) -> Result<()> {
        let query = sqlx::query("SELECT note_for_audit($1, $2, $3, '', $4)");
        let query = query.bind(tenant).bind(kind).bind(Json(actor));
        bounded(query.bind(details).execute(&self.pool)).await?;
        Ok(())
    }

    pub async fn tenants_to_chain(&self) -> Result<Vec<TenantId>> {
        let query = sqlx::query_scalar(
            "SELECT tenant_id FROM event_counters LEFT JOIN audit_heads h USING (tenant_id)
             WHERE last_sequence > coalesce(h.event_sequence, 0)
             UNION SELECT tenant_id FROM audit_notes",
        );
        bounded(query.fetch_all(&self.pool)).await
    }

    pub async fn audit_notes(&self, tenant: TenantId, limit: i64) -> Result<Vec<Note>> {
        let query =
            sqlx::query_as("SELECT * FROM audit_notes WHERE tenant_id = $1 ORDER BY id LIMIT $2");
        bounded(query.bind(tenant).bind(limit).fetch_all(&self.pool)).await
    }

    /// An approval names the body that was approved. Otherwise an entry's first event has the body
    /// as submitted, and its later ones the body as it ended, which is the only one that is sent.
    pub async fn unchained_events(
        &self,
        tenant: TenantId,
        after: i64,
        through: i64,
    ) -> Result<Vec<UnchainedEvent>> {
        let query = sqlx::query_as(
            "SELECT e.id, e.sequence, e.approval_id, e.created_at, e.type, e.status, e.actor, e.reason,
                    a.action, a.matched_rule, a.submitted_by,
                    coalesce(e.particulars::text, CASE e.type WHEN 'pending_approval' THEN a.first_summary END,
                             a.summary) AS of_body
             FROM events e LEFT JOIN LATERAL (
                 SELECT action, matched_rule, submitted_by, first_summary, summary FROM approvals
                 WHERE tenant_id = e.tenant_id AND id = e.approval_id OFFSET 0
             ) a ON true
             WHERE e.tenant_id = $1 AND e.sequence > $2 AND e.sequence <= $3 ORDER BY e.sequence",
        );
        let query = query.bind(tenant).bind(after).bind(through);
        bounded(query.fetch_all(&self.pool)).await
    }
}
