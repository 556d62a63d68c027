//! What reviewers have said and done about an entry, as JSON.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::json::{as_stored, upper};
use crate::domain::{
    approvals::{self, DecisionKind, EntryView, Origin},
    events::data::ActorData,
};

#[derive(Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Review {
    /// Approvals and rejections, oldest first. A deny rule's rejection is one too.
    decisions: Vec<DecisionRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cancellation: Option<Cancellation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quorum: Option<Quorum>,
    /// What reviewers changed in the body, oldest first.
    changes: Vec<FieldChange>,
    /// The same key's other entries of the same write. Only for reviewers, on a pending entry.
    repeats: Vec<Repeat>,
    /// The entry is pending, and its MCP tool has changed or gone since an operator last accepted it.
    tool_changed: bool,
    /// The entry is pending, and the key that submitted it has expired. Only for reviewers.
    key_expired: bool,
    /// The expired or failed entry that this one resubmits.
    #[serde(skip_serializing_if = "Option::is_none")]
    resubmission_of: Option<Uuid>,
    /// The entry that resubmits this expired or failed one. A list leaves it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    resubmitted_as: Option<Uuid>,
    /// The rejected entry whose cooldown rejected this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    cooldown_of: Option<Uuid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reconciliation: Option<Reconciliation>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct DecisionRecord {
    actor: ActorData,
    /// `APPROVE` or `REJECT`.
    decision: &'static str,
    reason: String,
    decided_at: DateTime<Utc>,
    /// The digest of the body that was approved.
    #[serde(skip_serializing_if = "Option::is_none")]
    body_sha256: Option<String>,
    /// The approval no longer counts: the body has been edited since, or its author has been
    /// removed or demoted while the entry is pending.
    lapsed: bool,
}

/// One value that a reviewer replaced.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct FieldChange {
    /// A JSON Pointer.
    path: String,
    /// JSON text, cut to 1 KiB.
    old_value: String,
    /// JSON text.
    new_value: String,
}

/// Who withdrew a CANCELLED entry, and why.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Cancellation {
    actor: ActorData,
    reason: String,
    /// It was cancelled after a restore, and may have run after the backup was made.
    may_have_run: bool,
}

/// How far an entry is from its approvals, where the rule asks for more than any one.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Quorum {
    required: u32,
    received: u32,
    /// The emails and roles whose approvals count. Empty means every OWNER and ADMIN.
    approvers: Vec<String>,
    /// A secret key's approval does not count.
    operators_only: bool,
    /// Whoever made the agent's key may approve.
    self_approval: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Repeat {
    approval_id: Uuid,
    status: String,
    created_at: DateTime<Utc>,
}

/// What an operator found had become of a write whose outcome was unknown.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Reconciliation {
    actor: ActorData,
    /// `RAN` or `DID_NOT_RUN`.
    finding: &'static str,
    note: String,
    reconciled_at: DateTime<Utc>,
}

impl From<&EntryView> for Review {
    fn from(approval: &EntryView) -> Self {
        let entry = &approval.entry;
        let repeats = approval.repeats.iter().map(|repeat| Repeat {
            approval_id: repeat.id.0,
            status: upper(repeat.status),
            created_at: as_stored(repeat.created_at),
        });
        let changes = entry.changes().cloned().map(|change| FieldChange {
            path: change.path,
            old_value: change.old_value,
            new_value: change.new_value,
        });
        let mut review = Self {
            quorum: approval.tally.as_ref().map(|tally| Quorum {
                required: tally.quorum.approvals,
                received: tally.received,
                approvers: tally.quorum.approvers.clone(),
                operators_only: tally.quorum.operators_only,
                self_approval: tally.quorum.self_approval,
            }),
            changes: changes.collect(),
            repeats: repeats.collect(),
            tool_changed: approval.tool_changed,
            key_expired: approval.key_expired,
            resubmitted_as: approval.resubmitted_as.map(|id| id.0),
            ..Self::default()
        };
        match entry.submission.origin {
            Some(Origin::Resubmission { of, .. }) => review.resubmission_of = Some(of.0),
            Some(Origin::Cooldown { of }) => review.cooldown_of = Some(of.0),
            None => {}
        }
        for (record, &lapsed) in entry.decisions.iter().zip(&approval.lapsed) {
            review.add(record, lapsed, entry.progress.may_have_run);
        }
        review
    }
}

impl Review {
    fn add(
        &mut self,
        approvals::DecisionRecord { decision, at }: &approvals::DecisionRecord,
        lapsed: bool,
        may_have_run: bool,
    ) {
        let decided = |name| DecisionRecord {
            actor: (&decision.actor).into(),
            decision: name,
            reason: decision.reason.clone(),
            decided_at: as_stored(*at),
            body_sha256: decision.approved_body.as_ref().map(|it| it.sha256.clone()),
            lapsed,
        };
        let found = |finding| Reconciliation {
            actor: (&decision.actor).into(),
            finding,
            note: decision.reason.clone(),
            reconciled_at: as_stored(*at),
        };
        match decision.kind {
            DecisionKind::Approve => self.decisions.push(decided("APPROVE")),
            DecisionKind::Reject => self.decisions.push(decided("REJECT")),
            DecisionKind::Ran => self.reconciliation = Some(found("RAN")),
            DecisionKind::DidNotRun => self.reconciliation = Some(found("DID_NOT_RUN")),
            DecisionKind::Cancel => {
                let (actor, reason) = ((&decision.actor).into(), decision.reason.clone());
                self.cancellation = Some(Cancellation {
                    actor,
                    reason,
                    may_have_run,
                });
            }
        }
    }
}
