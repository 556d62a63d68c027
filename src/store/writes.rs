//! The two batched writes, through which every entry is stored and changed.

use std::{collections::HashSet, time::Duration};

use chrono::{DateTime, Utc};
use sqlx::{PgPool, postgres::types::PgInterval, types::Json};

use super::{
    Hint, Lane, Store,
    batcher::{Batch, Batcher},
    columns::interval,
    errors::bounded,
    hints::Hints,
};
use crate::domain::{
    actor::Actor,
    catalog::BackendType,
    entry::{RulingKind, Submission},
    error::{Error, Result},
    execution::FailureReason,
    ids::{ApprovalId, KeyId, TenantId},
    lifecycle::Change,
    status::Status,
    text::Labels,
};

/// When a write took effect by the database's clock, or `None` if it did not.
type Moment = Option<DateTime<Utc>>;

pub struct NewEntry<'a> {
    pub submission: &'a Submission,
    pub status: Status,
    pub idempotency_key: Option<&'a str>,
    pub sealed_body: Vec<u8>,
    /// Only for an entry that is held.
    pub ttl: Option<Duration>,
    pub max_pending: i64,
}

impl Store {
    /// Stores nothing if the idempotency key is taken, or the key is revoked or has no room.
    pub async fn insert_entry(&self, entry: NewEntry<'_>) -> Result<Moment> {
        self.writer.inserts.write(InsertRow::new(entry)?).await
    }

    /// Changes nothing unless the entry is still at the change's version.
    pub async fn change_entry(&self, change: &Change) -> Result<Moment> {
        self.writer
            .changes
            .write(ChangeRow::new(change.clone()))
            .await
    }
}

pub struct Writer {
    inserts: Batcher<Inserts>,
    changes: Batcher<Changes>,
}

impl Writer {
    pub const CONNECTIONS: u32 = 2;

    pub fn start(pool: PgPool, hints: Hints) -> Self {
        let link = Link { pool, hints };
        Self {
            inserts: Batcher::start(Inserts(link.clone())),
            changes: Batcher::start(Changes(link)),
        }
    }
}

#[derive(Clone)]
struct Link {
    pool: PgPool,
    hints: Hints,
}

/// What a write function returns: the places in the batch, from 1, of the items that took effect.
type Written = (Vec<i64>, DateTime<Utc>);

impl Link {
    /// Hints go out here and not from the callers, since a dropped call can still commit.
    fn answer<'a, T>(
        &self,
        items: &'a [T],
        (places, moment): Written,
        effect: impl Fn(&'a T) -> (TenantId, &'a str, Status),
    ) -> Vec<Moment> {
        let mut answers = vec![None; items.len()];
        let mut hints = HashSet::new();
        for index in places.into_iter().map(|place| place as usize - 1) {
            answers[index] = Some(moment);
            let (tenant, backend, status) = effect(&items[index]);
            hints.insert(Hint::Events(tenant));
            if status == Status::Approved {
                hints.insert(Hint::Work(Lane {
                    tenant,
                    backend: backend.to_owned(),
                }));
            }
        }
        hints.into_iter().for_each(|hint| self.hints.announce(hint));
        answers
    }
}

struct Inserts(Link);

#[derive(sqlx::Type)]
#[sqlx(type_name = "new_approval")]
struct InsertRow {
    tenant_id: TenantId,
    id: ApprovalId,
    key_id: KeyId,
    status: Status,
    action: String,
    idempotency_key: Option<String>,
    backend: String,
    backend_type: BackendType,
    http_method: String,
    http_path: String,
    matched_rule: String,
    justification: String,
    submitted_by: Json<Actor>,
    labels: Json<Labels>,
    summary: String,
    body: Vec<u8>,
    ttl: Option<PgInterval>,
    max_pending: i64,
    denied_by: Option<Json<Actor>>,
    denial: Option<String>,
}

impl InsertRow {
    fn new(entry: NewEntry<'_>) -> Result<Self> {
        let from = entry.submission;
        let (denied_by, denial) = (entry.status == Status::Rejected)
            .then(|| from.denial())
            .unzip();
        Ok(Self {
            tenant_id: from.tenant,
            id: from.id,
            key_id: from.key_id,
            status: entry.status,
            action: from.action.clone(),
            idempotency_key: entry.idempotency_key.map(str::to_owned),
            backend: from.route.backend.clone(),
            backend_type: from.route.backend_type,
            http_method: from.route.http_method.clone(),
            http_path: from.route.http_path.clone(),
            matched_rule: from.matched_rule.clone(),
            justification: from.justification.clone(),
            submitted_by: Json(from.submitted_by.clone()),
            labels: Json(from.labels.clone()),
            summary: serde_json::to_string(&from.summary).map_err(Error::internal)?,
            body: entry.sealed_body,
            ttl: entry.ttl.map(interval),
            max_pending: entry.max_pending,
            denied_by: denied_by.map(Json),
            denial,
        })
    }
}

impl Batch for Inserts {
    type Item = InsertRow;
    type Answer = Moment;

    fn bytes(row: &InsertRow) -> usize {
        row.body.len() + row.summary.len()
    }

    async fn write(&self, rows: &[InsertRow]) -> Result<Vec<Moment>> {
        let call = sqlx::query_as("SELECT stored, moment FROM submit_approvals($1)").bind(rows);
        let written = bounded(call.fetch_one(&self.0.pool)).await?;
        Ok(self.0.answer(rows, written, |row| {
            (row.tenant_id, &row.backend, row.status)
        }))
    }
}

struct Changes(Link);

#[derive(sqlx::Type)]
#[sqlx(type_name = "approval_change")]
struct ChangeRow {
    tenant_id: TenantId,
    id: ApprovalId,
    key_id: KeyId,
    backend: String,
    version: i64,
    from_status: Status,
    to_status: Status,
    actor: Json<Actor>,
    reason: String,
    ruling: Option<RulingKind>,
    run_after: PgInterval,
    may_have_run: Option<bool>,
    http_status: Option<i32>,
    failure_reason: Option<FailureReason>,
    outcome: Option<Vec<u8>>,
    result_incomplete: Option<bool>,
}

impl ChangeRow {
    fn new(change: Change) -> Self {
        let progress = change.progress.as_ref();
        Self {
            tenant_id: change.target.tenant,
            id: change.target.id,
            key_id: change.target.key_id,
            backend: change.target.backend,
            version: change.target.version,
            from_status: change.from,
            to_status: change.to,
            actor: Json(change.actor),
            reason: change.reason,
            ruling: change.ruling,
            run_after: interval(change.run_after),
            may_have_run: progress.map(|progress| progress.may_have_run),
            http_status: progress.and_then(|progress| progress.http_status),
            failure_reason: progress.and_then(|progress| progress.failure),
            result_incomplete: progress.map(|progress| progress.result_incomplete),
            outcome: change.progress.and_then(|progress| progress.sealed_outcome),
        }
    }
}

impl Batch for Changes {
    type Item = ChangeRow;
    type Answer = Moment;

    fn bytes(row: &ChangeRow) -> usize {
        row.outcome.as_ref().map_or(0, Vec::len)
    }

    async fn write(&self, rows: &[ChangeRow]) -> Result<Vec<Moment>> {
        let call = sqlx::query_as("SELECT applied, moment FROM change_approvals($1)").bind(rows);
        let written = bounded(call.fetch_one(&self.0.pool)).await?;
        Ok(self.0.answer(rows, written, |row| {
            (row.tenant_id, &row.backend, row.to_status)
        }))
    }
}
