//! What waits to be chained into the audit trail: notes of changes, and events.

use serde::Deserialize;
use serde_json::Value;
use sqlx::{query, types::Json};
use url::Url;
use uuid::Uuid;

use super::AuditStore;
use crate::{
    domain::{
        access::Actor,
        audit::record::{EventDetails, Fact, UnchainedEvent, Who},
        error::Result,
        ids::TenantId,
    },
    store::AllTenants,
};

pub struct AuditNote {
    pub id: i64,
    pub after_sequence: i64,
    pub fact: Fact,
}

/// What an approval says of the body.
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
fn who(stored: Value) -> Who {
    let mut who: Who = serde_json::from_value(stored).unwrap_or_default();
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

impl AuditStore<'_> {
    /// Call it before doing the thing, so that nothing is done off the record.
    pub async fn note_for_audit(self, kind: &str, actor: &Actor, details: &Value) -> Result<()> {
        let query = query!(
            "SELECT note_for_audit($1, $2, $3, '', $4)",
            self.tenant.0,
            kind,
            Json(actor) as _,
            details
        );
        query.execute(self.db).await?;
        Ok(())
    }

    pub async fn audit_notes(self, limit: i64) -> Result<Vec<AuditNote>> {
        let query = query!(
            "SELECT id, after_sequence, created_at, type, actor, subject, details FROM audit_notes
             WHERE tenant_id = $1 ORDER BY id LIMIT $2",
            self.tenant.0,
            limit
        );
        let query = query.map(|mut row| {
            for state in ["values", "before"] {
                if let Some(settings) = row.details.get_mut(state) {
                    cut_credentials(settings);
                }
            }
            let fact = Fact {
                timestamp: row.created_at,
                kind: row.r#type,
                actor: who(row.actor),
                subject: row.subject,
                event: None,
                details: row.details,
            };
            AuditNote {
                id: row.id,
                after_sequence: row.after_sequence,
                fact,
            }
        });
        Ok(query.fetch_all(self.db).await?)
    }

    /// Reads only those that this replica does not remember under the id that the table has.
    ///
    /// An approval names the body that was approved. Otherwise an entry's first event has the body
    /// as submitted, and its later ones the body as it ended, which is the only one that is sent.
    /// A summary begins `{"size_bytes":N,"sha256":"`, so its digest can be cut out without parsing it.
    pub async fn unchained_events(self, after: i64, through: i64) -> Result<Vec<UnchainedEvent>> {
        let mut events = self.unchained.take(self.tenant, after, through);
        let id_of =
            |event: &Option<UnchainedEvent>| event.as_ref().map_or(Uuid::nil(), |it| it.details.id);
        let query = query!(
            r#"SELECT e.id, e.sequence, e.approval_id, e.created_at, e.type, e.actor AS "actor: Value",
                      e.reason, e.particulars,
                      a.action AS "action?", a.matched_rule AS "matched_rule?",
                      CASE WHEN e.status NOT IN ('pending_approval',
                          'approved') THEN a.submitted_by END AS submitted_by,
                      split_part(coalesce(CASE e.type WHEN 'pending_approval' THEN a.first_summary END, a.summary),
                                 '"', 6) AS sha256
               FROM events e LEFT JOIN LATERAL (
                   SELECT action, matched_rule, submitted_by, first_summary, summary FROM approvals
                   WHERE tenant_id = e.tenant_id AND id = e.approval_id OFFSET 0
               ) a ON true
               WHERE e.tenant_id = $1 AND e.sequence > $2 AND e.sequence <= $3
                 AND e.id <> ($4::uuid[])[e.sequence - $2]"#,
            self.tenant.0,
            after,
            through,
            &Vec::from_iter(events.iter().map(id_of))
        );
        for row in query.fetch_all(self.db).await? {
            let body = match row.particulars {
                Some(approved) => serde_json::from_value(approved).unwrap_or_default(),
                None => OfBody {
                    sha256: row.sha256.unwrap_or_default(),
                    changes: Vec::new(),
                },
            };
            let details = EventDetails {
                id: row.id,
                sequence: row.sequence,
                action: row.action.unwrap_or_default(),
                rule: row.matched_rule.unwrap_or_default(),
                reason: row.reason,
                submitted_by: row.submitted_by.map(who),
                edited_paths: body.changes.into_iter().map(|change| change.path).collect(),
                body_commitment: String::new(),
            };
            events[(row.sequence - after - 1) as usize] = Some(UnchainedEvent {
                approval_id: row.approval_id,
                timestamp: row.created_at,
                name: row.r#type,
                actor: who(row.actor),
                body_sha256: body.sha256,
                details,
            });
        }
        Ok(events.into_iter().flatten().collect())
    }
}

impl AllTenants<'_> {
    /// Each tenant's turn costs a commit and signatures, however little it has. So where many have
    /// a little, only a few of them are taken before they have waited three seconds.
    pub async fn tenants_to_chain(self) -> Result<Vec<TenantId>> {
        let query = query!(
            r#"SELECT tenant_id AS "tenant!: TenantId", signed_at IS NULL OR signed_at < now() - interval '3 s'
                   OR last_sequence - event_sequence >= 500
                     OR row_number() OVER (ORDER BY signed_at) <= 8 AS "is_due!"
               FROM event_counters LEFT JOIN audit_heads USING (tenant_id)
               WHERE last_sequence > coalesce(event_sequence, 0) OR tenant_id IN (SELECT tenant_id FROM audit_notes)"#
        );
        let behind = query.fetch_all(self.db).await?;
        self.unchained
            .expect_passes_for(behind.iter().map(|row| row.tenant).collect());
        Ok(behind
            .iter()
            .filter_map(|row| row.is_due.then_some(row.tenant))
            .collect())
    }
}
