//! Entries as JSON.

use std::collections::BTreeMap;

use chrono::{DateTime, SubsecRound, Utc};
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::review::Review;
use crate::domain::{
    approvals::{EntryView, summary::Summary},
    error::{Error, Result},
    events::data::ActorData,
};

/// One write, from its submission to its outcome. It never holds the raw body.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Approval {
    /// Missing in the answer to a dry run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approval_id: Option<Uuid>,
    action: String,
    /// `PENDING_APPROVAL` or `APPROVED`; or, for good, `EXECUTED`, `REJECTED`, `EXPIRED`, `FAILED`
    /// or `CANCELLED`.
    status: String,
    /// The status is final and will never change.
    done: bool,
    created_at: DateTime<Utc>,
    /// The deadline for a decision. Missing on an entry that was never held.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<DateTime<Utc>>,
    /// When the status became final.
    #[serde(skip_serializing_if = "Option::is_none")]
    finished_at: Option<DateTime<Utc>>,
    submitted_by: ActorData,
    /// The submitter's own account of why the write is needed. Nothing checks it.
    justification: String,
    labels: BTreeMap<String, String>,
    /// The policy rule that chose between holding, denying and running the write.
    matched_rule: String,
    request_body_summary: RequestBodySummary,
    /// The backend's answer as it wrote it, when EXECUTED. An answer that is not JSON becomes a
    /// string, and an empty or oversized one becomes `null`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Value, required = false)]
    execution_result: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
    execution: Execution,
    #[serde(flatten)]
    review: Review,
}

/// What a reviewer reads in place of the body.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct RequestBodySummary {
    size_bytes: u32,
    /// The body's digest, in hex.
    sha256: String,
    fields: Vec<SummaryField>,
    /// How many fields were left out to keep the summary small.
    omitted_fields: u32,
    /// How many fields were left out because their names may be personal data.
    unlisted_names: u32,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct SummaryField {
    /// A JSON Pointer.
    path: String,
    /// `string`, `number`, `boolean`, `null`, `array` or `object`.
    #[serde(rename = "type")]
    kind: &'static str,
    /// A string's characters, an array's items or an object's members; otherwise 0.
    length: u32,
    /// Only where the action's `show` list names the path: a string's own text, or else JSON text.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// `value` is only the start of the real value.
    value_truncated: bool,
}

/// Why an entry is FAILED.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Failure {
    /// `FAILURE_REASON_BACKEND_REFUSED`, `FAILURE_REASON_BACKEND_UNREACHABLE`, or
    /// `FAILURE_REASON_OUTCOME_UNKNOWN`.
    reason: String,
    /// What went wrong. Only the submitting key reads what the backend said, which may quote the body.
    detail: String,
    /// The write may have taken effect, so ask the backend before submitting it again.
    may_have_run: bool,
}

/// Where a write runs and how the attempts went.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Execution {
    backend: String,
    /// Such as `HTTP`, `WORKER` or `CALLER`.
    backend_type: String,
    attempts: i32,
    /// The status of the last HTTP answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    http_status: Option<i32>,
    /// The backend's answer was too large or broke off, so `executionResult` lacks some or all of it.
    result_incomplete: bool,
    /// Why the last attempt will be repeated. Each caller reads as much as of `failure.detail`.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_error: Option<String>,
}

impl TryFrom<EntryView> for Approval {
    type Error = Error;

    fn try_from(approval: EntryView) -> Result<Self> {
        let review = Review::from(&approval);
        let (entry, mut detail) = (approval.entry, approval.detail);
        let failure = entry.progress.failure.map(|reason| Failure {
            reason: reason.name(),
            detail: detail.take().unwrap_or_default(),
            may_have_run: entry.progress.may_have_run,
        });
        // Never parsed into numbers, which would round the large ones.
        let result = approval.execution_result.map(RawValue::from_string);
        let write = entry.submission;
        Ok(Self {
            approval_id: Some(write.id.0).filter(|id| !id.is_nil()),
            action: write.action,
            status: upper(entry.status),
            done: entry.status.is_final(),
            created_at: as_stored(entry.created_at),
            expires_at: entry.expires_at.map(as_stored),
            finished_at: entry.finished_at.map(as_stored),
            submitted_by: (&write.submitted_by).into(),
            justification: write.justification,
            labels: write.labels,
            matched_rule: write.matched_rule,
            request_body_summary: write.summary.into(),
            execution_result: result.transpose().map_err(Error::internal)?,
            failure,
            review,
            execution: Execution {
                backend: write.backend,
                backend_type: upper(write.route.kind()),
                attempts: entry.attempts,
                http_status: entry.progress.http_status,
                result_incomplete: entry.progress.result_incomplete,
                last_error: detail,
            },
        })
    }
}

impl From<Summary> for RequestBodySummary {
    fn from(summary: Summary) -> Self {
        let fields = summary.fields.into_iter().map(|field| SummaryField {
            kind: field.kind.as_str(),
            path: field.path,
            length: field.length,
            value: field.value,
            value_truncated: field.value_truncated,
        });
        Self {
            fields: fields.collect(),
            size_bytes: summary.size_bytes,
            sha256: summary.sha256,
            omitted_fields: summary.omitted_fields,
            unlisted_names: summary.unlisted_names,
        }
    }
}

pub fn upper(name: impl Into<&'static str>) -> String {
    name.into().to_ascii_uppercase()
}

/// Postgres keeps microseconds, and an entry must read the same before and after storing.
pub fn as_stored(time: DateTime<Utc>) -> DateTime<Utc> {
    time.trunc_subsecs(6)
}
