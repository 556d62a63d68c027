//! What waits to be chained into the audit trail: notes of changes, and events.

use serde::Deserialize;
use serde_json::Value;
use sqlx::{FromRow, Row, ValueRef, postgres::PgRow, types::Json};
use url::Url;
use uuid::Uuid;

use super::{Store, columns, errors::bounded};
use crate::domain::{
    actor::Actor,
    audit::record::{EventDetails, Fact, UnchainedEvent, Who},
    error::Result,
    ids::TenantId,
};

pub struct Note {
    pub id: i64,
    pub after_sequence: i64,
    pub fact: Fact,
}

/// An approval's particulars.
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

/// A URL's path or query may hold a credential, and an export travels.
fn cut_credentials(settings: &mut Value) {
    if let Some(Value::String(url)) = settings.get_mut("base_url") {
        let origin = Url::parse(url).map(|url| url.origin().ascii_serialization());
        *url = origin.unwrap_or_default();
    }
    if let Some(Value::String(path)) = settings.get_mut("http_path") {
        path.truncate(path.find('?').map_or(path.len(), |at| at + 1));
    }
}

impl FromRow<'_, PgRow> for Note {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let mut fact = Fact {
            timestamp: row.try_get("created_at")?,
            kind: row.try_get("type")?,
            actor: who(row, "actor"),
            subject: row.try_get("subject")?,
            event: None,
            details: row.try_get("details")?,
        };
        for state in ["values", "before"] {
            if let Some(settings) = fact.details.get_mut(state) {
                cut_credentials(settings);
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
        let is_set = |column| row.try_get_raw(column).is_ok_and(|value| !value.is_null());
        let body = match is_set("particulars") {
            true => columns::json(row, "particulars").unwrap_or_default(),
            false => OfBody {
                sha256: text("sha256")?.to_owned(),
                changes: Vec::new(),
            },
        };
        let details = EventDetails {
            id: row.try_get("id")?,
            sequence: row.try_get("sequence")?,
            action: text("action")?.to_owned(),
            rule: text("matched_rule")?.to_owned(),
            reason: text("reason")?.to_owned(),
            submitted_by: is_set("submitted_by").then(|| who(row, "submitted_by")),
            edited_paths: body.changes.into_iter().map(|change| change.path).collect(),
            body_commitment: String::new(),
        };
        Ok(Self {
            approval_id: row.try_get("approval_id")?,
            timestamp: row.try_get("created_at")?,
            name: text("type")?.to_owned(),
            actor: who(row, "actor"),
            body_sha256: body.sha256,
            details,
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

    /// Each tenant's turn costs a commit and signatures, however little it has. So where many have
    /// a little, only a few of them are taken before they have waited three seconds.
    pub async fn tenants_to_chain(&self) -> Result<Vec<TenantId>> {
        let query = sqlx::query_as(
            "SELECT tenant_id, signed_at IS NULL OR signed_at < now() - interval '3 s'
                 OR last_sequence - event_sequence >= 500 OR row_number() OVER (ORDER BY signed_at) <= 8
             FROM event_counters LEFT JOIN audit_heads USING (tenant_id)
             WHERE last_sequence > coalesce(event_sequence, 0) OR tenant_id IN (SELECT tenant_id FROM audit_notes)",
        );
        let behind: Vec<(TenantId, bool)> = bounded(query.fetch_all(&self.pool)).await?;
        self.unchained
            .expect_passes_for(behind.iter().map(|&(tenant, _)| tenant).collect());
        Ok(Vec::from_iter(
            behind
                .into_iter()
                .filter_map(|(tenant, due)| due.then_some(tenant)),
        ))
    }

    pub async fn audit_notes(&self, tenant: TenantId, limit: i64) -> Result<Vec<Note>> {
        let query =
            sqlx::query_as("SELECT * FROM audit_notes WHERE tenant_id = $1 ORDER BY id LIMIT $2");
        bounded(query.bind(tenant).bind(limit).fetch_all(&self.pool)).await
    }

    /// Reads only those that this replica does not remember under the id that the table has.
    ///
    /// An approval names the body that was approved. Otherwise an entry's first event has the body
    /// as submitted, and its later ones the body as it ended, which is the only one that is sent.
    /// A summary begins `{"size_bytes":N,"sha256":"`, so its digest can be cut out without parsing it.
    pub async fn unchained_events(
        &self,
        tenant: TenantId,
        after: i64,
        through: i64,
    ) -> Result<Vec<UnchainedEvent>> {
        let mut events = self.unchained.take(tenant, after, through);
        let id_of =
            |event: &Option<UnchainedEvent>| event.as_ref().map_or(Uuid::nil(), |it| it.details.id);
        let known = Vec::from_iter(events.iter().map(id_of));
        let query = sqlx::query_as(
            r#"SELECT e.id, e.sequence, e.approval_id, e.created_at, e.type, e.actor, e.reason, e.particulars,
                    a.action, a.matched_rule,
                    CASE WHEN e.status NOT IN ('pending_approval', 'approved') THEN a.submitted_by END AS submitted_by,
                    split_part(coalesce(CASE e.type WHEN 'pending_approval' THEN a.first_summary END, a.summary),
                               '"', 6) AS sha256
             FROM events e LEFT JOIN LATERAL (
                 SELECT action, matched_rule, submitted_by, first_summary, summary FROM approvals
                 WHERE tenant_id = e.tenant_id AND id = e.approval_id OFFSET 0
             ) a ON true
             WHERE e.tenant_id = $1 AND e.sequence > $2 AND e.sequence <= $3
               AND e.id <> ($4::uuid[])[e.sequence - $2]"#,
        );
        let query = query.bind(tenant).bind(after).bind(through).bind(known);
        for event in bounded::<Vec<UnchainedEvent>>(query.fetch_all(&self.pool)).await? {
            let place = (event.details.sequence - after - 1) as usize;
            events[place] = Some(event);
        }
        Ok(events.into_iter().flatten().collect())
    }
}
