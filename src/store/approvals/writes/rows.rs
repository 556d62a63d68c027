//! The items of `write_approvals`, as Postgres's composite types. Their fields go by position.

use sqlx::{postgres::types::PgInterval, types::Json};
use uuid::Uuid;

use crate::{
    domain::{
        access::Actor,
        approvals::{
            Decision, Entry, Origin, Start, Status, Submission, Transition, quorum::Quorum,
            summary::Summary,
        },
        catalog::BackendType,
        error::{Error, Result},
        events::EventKind,
        execution::{FailureReason, LEASE},
        ids::{ClaimId, EntryId, KeyId, TenantId},
        text::Labels,
    },
    store::db::columns::{self, interval},
};

pub struct NewEntry<'a> {
    pub submission: &'a Submission,
    pub start: &'a Start,
    pub idempotency_key: Option<&'a str>,
    pub sealed_body: Vec<u8>,
    pub max_pending: i64,
    /// Store nothing if the same write was held and is unfinished.
    pub join_pending: bool,
}

#[derive(sqlx::Type)]
#[sqlx(type_name = "key_use")]
pub struct KeyUse {
    pub tenant_id: TenantId,
    pub id: KeyId,
    pub held: i64,
}

#[derive(sqlx::Type)]
#[sqlx(type_name = "new_approval")]
pub struct InsertRow {
    pub tenant_id: TenantId,
    pub id: EntryId,
    pub key_id: KeyId,
    pub status: Status,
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
    pub summary: String,
    pub body: Vec<u8>,
    fingerprint: Option<Uuid>,
    quorums: Option<Json<Vec<Quorum>>>,
    origin: Option<Json<Origin>>,
    traceparent: Option<String>,
    pub ttl: Option<PgInterval>,
    denial: Option<Json<Decision>>,
}

impl InsertRow {
    pub fn new(entry: NewEntry<'_>) -> Result<Self> {
        let from = entry.submission;
        let (http_method, http_path) = columns::of_route(&from.route);
        Ok(Self {
            tenant_id: from.tenant,
            id: from.id,
            key_id: from.key_id,
            status: entry.start.status(),
            action: from.action.clone(),
            idempotency_key: entry.idempotency_key.map(str::to_owned),
            backend: from.backend.clone(),
            backend_type: from.route.kind(),
            http_method,
            http_path,
            matched_rule: from.matched_rule.clone(),
            justification: from.notes.justification.clone(),
            submitted_by: Json(from.submitted_by.clone()),
            labels: Json(from.notes.labels.clone()),
            summary: text_of(&from.summary)?,
            body: entry.sealed_body,
            fingerprint: entry.start.denial().is_none().then_some(from.fingerprint),
            quorums: (!from.quorums.is_empty()).then(|| Json(from.quorums.clone())),
            origin: from.origin.clone().map(Json),
            traceparent: from.notes.traceparent.clone(),
            ttl: entry.start.ttl().map(interval),
            denial: entry.start.denial().cloned().map(Json),
        })
    }
}

#[derive(sqlx::Type)]
#[sqlx(type_name = "approval_change")]
pub struct ChangeRow {
    pub tenant_id: TenantId,
    pub id: EntryId,
    version: i64,
    pub from_status: Status,
    pub to_status: Status,
    decision: Option<Json<Decision>>,
    reconciles: bool,
    pub run_after: Option<PgInterval>,
    quorums: Option<Json<Vec<Quorum>>>,
    pub body: Option<Vec<u8>>,
    summary: Option<String>,
    may_have_run: Option<bool>,
    http_status: Option<i32>,
    pub failure_reason: Option<FailureReason>,
    pub outcome: Option<Vec<u8>>,
    result_incomplete: Option<bool>,
    claim_id: Option<ClaimId>,
    lease: Option<PgInterval>,
    idempotent: Option<bool>,
    account: Option<String>,
    address: Option<String>,
}

impl ChangeRow {
    pub fn new(entry: &Entry, transition: &Transition) -> Result<Self> {
        let change = transition.change.clone();
        let progress = change.progress.as_ref();
        let is_queued = change.to == Status::Approved && change.claim.is_none();
        Ok(Self {
            reconciles: transition
                .events
                .iter()
                .any(|event| event.kind == EventKind::Reconciled),
            tenant_id: entry.submission.tenant,
            id: entry.submission.id,
            version: entry.version,
            from_status: change.from,
            to_status: change.to,
            decision: change.decision.map(Json),
            run_after: is_queued.then(|| interval(change.run_after)),
            claim_id: change.claim.as_ref().map(|claim| claim.id),
            lease: change.claim.as_ref().map(|_| interval(LEASE)),
            idempotent: change.claim.as_ref().map(|claim| claim.idempotent),
            address: change.claim.map(|claim| claim.address),
            quorums: change.quorums.map(Json),
            summary: change
                .body
                .as_ref()
                .map(|body| text_of(&body.summary))
                .transpose()?,
            body: change.body.map(|body| body.sealed),
            may_have_run: progress.map(|progress| progress.may_have_run),
            http_status: progress.and_then(|progress| progress.http_status),
            failure_reason: progress.and_then(|progress| progress.failure),
            result_incomplete: progress.map(|progress| progress.result_incomplete),
            // A NUL would make Postgres refuse the outcome for good.
            account: progress.and_then(|it| Some(it.public_detail.as_ref()?.replace('\0', ""))),
            outcome: change.progress.and_then(|progress| progress.sealed_outcome),
        })
    }
}

fn text_of(summary: &Summary) -> Result<String> {
    let mut text = Vec::with_capacity(512);
    serde_json::to_writer(&mut text, summary).map_err(Error::internal)?;
    String::from_utf8(text).map_err(Error::internal)
}
