//! What reviewers do: decide, resubmit and reconcile.

use std::{fmt, time::Duration};

use serde::Serialize;

use crate::{
    Client, Error,
    client::{LONG_POLL, Stub, entry},
    finite,
    proto::{
        Approval, ApprovalStatus, DecideManyRequest, DecideRequest, Decision, DecisionResult,
        Finding, ReconcileRequest, ResubmitRequest,
    },
};

/// One decision, for [`Client::decide`] or [`Client::decide_many`].
#[derive(Clone)]
#[must_use]
pub struct Ruling(DecideRequest);

impl Ruling {
    /// Approves this entry.
    pub fn approve(approval_id: impl Into<String>) -> Self {
        Self::new(approval_id.into(), Decision::Approve)
    }

    /// Rejects this entry.
    pub fn reject(approval_id: impl Into<String>) -> Self {
        Self::new(approval_id.into(), Decision::Reject)
    }

    /// Tells the submitter why.
    pub fn reason(mut self, reason: impl Into<String>) -> Self {
        self.0.reason = reason.into();
        self
    }

    /// Approves with changes: a JSON Merge Patch, or a JSON Patch of `replace` operations.
    pub fn patch(self, patch: &(impl Serialize + ?Sized)) -> Result<Self, Error> {
        let patch = finite::to_json(patch)
            .map_err(|error| Error::invalid(format!("The patch cannot be sent: {error}.")))?;
        Ok(self.raw_patch(patch))
    }

    /// Like [`Ruling::patch`], with JSON text that is sent untouched.
    pub fn raw_patch(mut self, json: impl Into<String>) -> Self {
        self.0.patch = json.into();
        self
    }

    /// Holds only if the entry's `request_body_summary.sha256` is still this one.
    pub fn expected_sha256(mut self, digest: impl Into<String>) -> Self {
        self.0.expected_sha256 = digest.into();
        self
    }

    fn new(approval_id: String, decision: Decision) -> Self {
        Self(DecideRequest {
            approval_id,
            decision: decision.into(),
            ..DecideRequest::default()
        })
    }
}

/// Leaves out the patch, which may hold personal data.
impl fmt::Debug for Ruling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Ruling")
            .field("approval_id", &self.0.approval_id)
            .field("decision", &self.0.decision())
            .finish_non_exhaustive()
    }
}

impl Client {
    /// Approves a pending entry. The reason may be empty.
    pub async fn approve(&self, approval_id: &str, reason: &str) -> Result<Approval, Error> {
        self.decide(Ruling::approve(approval_id).reason(reason))
            .await
    }

    /// Rejects a pending entry. The submitter sees the reason.
    pub async fn reject(&self, approval_id: &str, reason: &str) -> Result<Approval, Error> {
        self.decide(Ruling::reject(approval_id).reason(reason))
            .await
    }

    /// Approves or rejects a pending entry, with a patch or an expected digest.
    pub async fn decide(&self, ruling: Ruling) -> Result<Approval, Error> {
        let call = |mut stub: Stub, request| async move { stub.decide(request).await };
        let answer = self.call(self.retry(), Duration::ZERO, &ruling.0, call);
        entry(answer.await?.approval)
    }

    /// Makes up to 100 decisions, and gives each one's new status or error, in the same order.
    pub async fn decide_many(
        &self,
        rulings: impl IntoIterator<Item = Ruling>,
    ) -> Result<Vec<Result<ApprovalStatus, Error>>, Error> {
        let request = DecideManyRequest {
            decisions: rulings.into_iter().map(|ruling| ruling.0).collect(),
            ..DecideManyRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.decide_many(request).await };
        let answer = self.call(self.retry(), Duration::ZERO, &request, call);
        Ok(answer.await?.results.into_iter().map(status_of).collect())
    }

    /// Submits an expired entry's write again, and returns the new entry.
    pub async fn resubmit(&self, approval_id: &str) -> Result<Approval, Error> {
        let request = ResubmitRequest {
            approval_id: approval_id.to_owned(),
            ..ResubmitRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.resubmit(request).await };
        let answer = self.call(self.retry(), LONG_POLL, &request, call);
        entry(answer.await?.approval)
    }

    /// Records what really became of a write whose outcome is unknown. The note may be empty.
    pub async fn reconcile(
        &self,
        approval_id: &str,
        finding: Finding,
        note: &str,
    ) -> Result<Approval, Error> {
        let request = ReconcileRequest {
            approval_id: approval_id.to_owned(),
            finding: finding.into(),
            note: note.to_owned(),
            ..ReconcileRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.reconcile(request).await };
        let answer = self.call(self.retry(), Duration::ZERO, &request, call);
        entry(answer.await?.approval)
    }
}

fn status_of(result: DecisionResult) -> Result<ApprovalStatus, Error> {
    // The bare number, since a later server's reason would read as unspecified.
    if result.error_reason == 0 {
        return Ok(result.status());
    }
    let mut error = Error::refusal(result.error_reason(), result.error_message);
    error.0.approval_id = Some(result.approval_id);
    Err(error)
}
