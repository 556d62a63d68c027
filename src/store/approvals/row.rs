//! An entry as it is read from its row.

use chrono::{DateTime, Utc};
use sqlx::{FromRow, postgres::PgRow, types::Json};
use uuid::Uuid;

use crate::{
    domain::{
        access::Actor,
        approvals::{
            DecisionRecord, Entry, Origin, Status, Submission, SubmitterNotes, quorum::Quorum,
        },
        catalog::BackendType,
        error::Error,
        execution::{FailureReason, Progress},
        ids::{EntryId, KeyId, TenantId},
        text::Labels,
    },
    store::db::columns,
};

/// Selects entries by a query that goes on from `FROM`. It is checked, unless it begins with `text:`
/// and gives only the text, which may have further columns.
macro_rules! select_entries {
    (@ $columns:literal, text: $($rest:expr),+) => {
        concat!($columns, $($rest),+)
    };
    (@ $columns:literal, $from:literal, $($argument:tt)*) => {
        sqlx::query_as!($crate::store::approvals::row::EntryRow, $columns + $from, $($argument)*)
            .try_map(Entry::try_from)
    };
    ($($query:tt)+) => {
        select_entries!(
            @ "SELECT tenant_id, id, key_id, submitted_by, action, backend, backend_type, http_method,
                  http_path, justification, labels, matched_rule, summary, version, status, rulings,
                  created_at, expires_at, finished_at, attempts, idempotent, may_have_run, http_status,
                  quorums, fingerprint, origin, traceparent, first_summary,
                  failure_reason, outcome, account, result_incomplete, lease_until IS NOT NULL AS leased,
                  status = 'pending_approval' AND expires_at <= now() AS overdue ",
            $($query)+
        )
    };
}
pub(in crate::store) use select_entries;

#[derive(FromRow)]
pub struct EntryRow {
    pub tenant_id: TenantId,
    pub id: EntryId,
    pub key_id: KeyId,
    pub submitted_by: Json<Actor>,
    pub action: String,
    pub backend: String,
    pub backend_type: BackendType,
    pub http_method: String,
    pub http_path: String,
    pub justification: String,
    pub labels: Json<Labels>,
    pub matched_rule: String,
    pub summary: String,
    pub version: i64,
    pub status: Status,
    pub rulings: Json<Vec<DecisionRecord>>,
    pub created_at: DateTime<Utc>,
    pub expires_at: Option<DateTime<Utc>>,
    pub finished_at: Option<DateTime<Utc>>,
    pub attempts: i32,
    pub idempotent: bool,
    pub may_have_run: bool,
    pub http_status: Option<i32>,
    pub quorums: Option<Json<Vec<Quorum>>>,
    pub fingerprint: Option<Uuid>,
    pub origin: Option<Json<Origin>>,
    pub traceparent: Option<String>,
    pub first_summary: Option<String>,
    pub failure_reason: Option<FailureReason>,
    pub outcome: Option<Vec<u8>>,
    pub account: Option<String>,
    pub result_incomplete: bool,
    pub leased: Option<bool>,
    pub overdue: Option<bool>,
}

impl TryFrom<EntryRow> for Entry {
    type Error = sqlx::Error;

    fn try_from(row: EntryRow) -> sqlx::Result<Self> {
        let first_summary = row.first_summary.as_deref().map(columns::summary);
        Ok(Self {
            submission: Submission {
                tenant: row.tenant_id,
                id: row.id,
                key_id: row.key_id,
                submitted_by: row.submitted_by.0,
                action: row.action,
                backend: row.backend,
                route: columns::route(row.backend_type, row.http_method, row.http_path),
                notes: SubmitterNotes {
                    justification: row.justification,
                    labels: row.labels.0,
                    traceparent: row.traceparent,
                },
                matched_rule: row.matched_rule,
                summary: columns::summary(&row.summary)?,
                quorums: row.quorums.unwrap_or_default().0,
                fingerprint: row.fingerprint.unwrap_or_default(),
                origin: row.origin.map(|origin| origin.0),
            },
            first_sha256: first_summary.transpose()?.map(|summary| summary.sha256),
            version: row.version,
            status: row.status,
            decisions: row.rulings.0,
            created_at: row.created_at,
            expires_at: row.expires_at,
            finished_at: row.finished_at,
            overdue: row.overdue == Some(true),
            attempts: row.attempts,
            leased: row.leased == Some(true),
            idempotent: row.idempotent,
            progress: Progress {
                may_have_run: row.may_have_run,
                http_status: row.http_status,
                failure: row.failure_reason,
                sealed_outcome: row.outcome,
                public_detail: row.account,
                result_incomplete: row.result_incomplete,
            },
        })
    }
}

impl FromRow<'_, PgRow> for Entry {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        EntryRow::from_row(row)?.try_into()
    }
}

/// For a sweep, which one row that cannot be read must not stop for every tenant.
pub fn readable(rows: Vec<PgRow>) -> Vec<Entry> {
    let entries = rows.iter().map(Entry::from_row);
    entries
        .filter_map(|entry| entry.map_err(Error::internal).ok())
        .collect()
}
