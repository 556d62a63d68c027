//! Entries and events as messages.

use std::time::Duration;

use chrono::{DateTime, Utc};

use crate::{
    domain::{
        access::{Actor, ActorKind},
        approvals::{
            DecisionKind, DecisionRecord, EntryView, Origin, Status, patch::FieldChange,
            quorum::Tally, summary::Summary,
        },
        catalog::BackendType,
        events::Event,
        execution::FailureReason,
    },
    proto,
};

pub fn timestamp(time: DateTime<Utc>) -> prost_types::Timestamp {
    prost_types::Timestamp {
        seconds: time.timestamp(),
        // Postgres keeps microseconds, and an entry must read the same before and after storing.
        nanos: (time.timestamp_subsec_micros() * 1000) as i32,
    }
}

pub fn duration(duration: Duration) -> Option<prost_types::Duration> {
    duration.try_into().ok()
}

impl From<Status> for proto::ApprovalStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::PendingApproval => Self::PendingApproval,
            Status::Approved => Self::Approved,
            Status::Executed => Self::Executed,
            Status::Rejected => Self::Rejected,
            Status::Expired => Self::Expired,
            Status::Failed => Self::Failed,
            Status::Cancelled => Self::Cancelled,
        }
    }
}

pub fn status(status: Status) -> i32 {
    proto::ApprovalStatus::from(status).into()
}

impl From<Actor> for proto::Actor {
    fn from(actor: Actor) -> Self {
        let kind = match actor.kind {
            ActorKind::AgentKey => proto::ActorType::AgentKey,
            ActorKind::SecretKey => proto::ActorType::SecretKey,
            ActorKind::WorkerKey => proto::ActorType::WorkerKey,
            ActorKind::Operator => proto::ActorType::Operator,
            ActorKind::Policy => proto::ActorType::Policy,
            ActorKind::System => proto::ActorType::System,
        };
        Self {
            r#type: kind.into(),
            id: actor.id.map(String::from).unwrap_or_default(),
            name: actor.name,
        }
    }
}

impl From<Summary> for proto::RequestBodySummary {
    fn from(summary: Summary) -> Self {
        let fields = summary.fields.into_iter().map(|field| proto::SummaryField {
            path: field.path,
            r#type: field.kind.as_str().to_owned(),
            length: field.length,
            value: field.value,
            value_truncated: field.value_truncated,
        });
        Self {
            size_bytes: summary.size_bytes,
            sha256: summary.sha256,
            fields: fields.collect(),
            omitted_fields: summary.omitted_fields,
            unlisted_names: summary.unlisted_names,
        }
    }
}

impl From<&FieldChange> for proto::FieldChange {
    fn from(change: &FieldChange) -> Self {
        let FieldChange {
            path,
            old_value,
            new_value,
        } = change.clone();
        Self {
            path,
            old_value,
            new_value,
        }
    }
}

impl From<Tally> for proto::Quorum {
    fn from(Tally { quorum, received }: Tally) -> Self {
        Self {
            required: quorum.approvals,
            received,
            approvers: quorum.approvers,
            operators_only: quorum.operators_only,
            self_approval: quorum.self_approval,
        }
    }
}

fn add_decision(
    message: &mut proto::Approval,
    DecisionRecord { decision, at }: DecisionRecord,
    lapsed: bool,
    may_have_run: bool,
) {
    message
        .changes
        .extend(decision.changes().iter().map(Into::into));
    let (actor, reason, at) = (
        Some(decision.actor.into()),
        decision.reason,
        Some(timestamp(at)),
    );
    match decision.kind {
        DecisionKind::Cancel => {
            message.cancellation = Some(proto::Cancellation {
                actor,
                reason,
                may_have_run,
            })
        }
        DecisionKind::Approve | DecisionKind::Reject => {
            message.decisions.push(proto::DecisionRecord {
                actor,
                decision: match decision.kind {
                    DecisionKind::Approve => proto::Decision::Approve,
                    _ => proto::Decision::Reject,
                }
                .into(),
                reason,
                decided_at: at,
                body_sha256: decision
                    .approved_body
                    .map(|approved| approved.sha256)
                    .unwrap_or_default(),
                lapsed,
            })
        }
        DecisionKind::Ran | DecisionKind::DidNotRun => {
            message.reconciliation = Some(proto::Reconciliation {
                actor,
                finding: match decision.kind {
                    DecisionKind::Ran => proto::Finding::Ran,
                    _ => proto::Finding::DidNotRun,
                }
                .into(),
                note: reason,
                reconciled_at: at,
            });
        }
    }
}

impl From<EntryView> for proto::Approval {
    fn from(view: EntryView) -> Self {
        let (entry, mut detail) = (view.entry, view.detail);
        let failure = entry.progress.failure.map(|reason| proto::Failure {
            reason: match reason {
                FailureReason::BackendRefused => proto::FailureReason::BackendRefused,
                FailureReason::OutcomeUnknown => proto::FailureReason::OutcomeUnknown,
                FailureReason::BackendUnreachable => proto::FailureReason::BackendUnreachable,
            }
            .into(),
            detail: detail.take().unwrap_or_default(),
            may_have_run: entry.progress.may_have_run,
        });
        let write = entry.submission;
        let execution = proto::Execution {
            backend: write.backend,
            backend_type: match write.route.kind() {
                BackendType::Http => proto::BackendType::Http,
                BackendType::Worker => proto::BackendType::Worker,
                BackendType::Mcp => proto::BackendType::Mcp,
                BackendType::Caller => proto::BackendType::Caller,
            }
            .into(),
            attempts: entry.attempts,
            http_status: entry.progress.http_status.unwrap_or_default(),
            result_incomplete: entry.progress.result_incomplete,
            last_error: detail.unwrap_or_default(),
        };
        let repeats = view.repeats.into_iter().map(|repeat| proto::Repeat {
            approval_id: repeat.id.to_string(),
            status: status(repeat.status),
            created_at: Some(timestamp(repeat.created_at)),
        });
        let mut message = Self {
            approval_id: if write.id.0.is_nil() {
                String::new()
            } else {
                write.id.to_string()
            },
            action: write.action,
            status: status(entry.status),
            done: entry.status.is_final(),
            created_at: Some(timestamp(entry.created_at)),
            expires_at: entry.expires_at.map(timestamp),
            submitted_by: Some(write.submitted_by.into()),
            justification: write.notes.justification,
            labels: write.notes.labels.into_iter().collect(),
            matched_rule: write.matched_rule,
            request_body_summary: Some(write.summary.into()),
            execution_result: view.execution_result.unwrap_or_default(),
            failure,
            execution: Some(execution),
            finished_at: entry.finished_at.map(timestamp),
            quorum: view.tally.map(Into::into),
            repeats: repeats.collect(),
            tool_changed: view.tool_changed,
            key_expired: view.key_expired,
            resubmitted_as: view
                .resubmitted_as
                .map(|id| id.to_string())
                .unwrap_or_default(),
            // The rest are filled in below.
            decisions: Vec::new(),
            changes: Vec::new(),
            cancellation: None,
            reconciliation: None,
            resubmission_of: String::new(),
            cooldown_of: String::new(),
        };
        match write.origin {
            Some(Origin::Resubmission { of, changes, .. }) => {
                message.resubmission_of = of.to_string();
                message.changes = changes.iter().map(Into::into).collect();
            }
            Some(Origin::Cooldown { of }) => message.cooldown_of = of.to_string(),
            None => {}
        }
        for (record, lapsed) in entry.decisions.into_iter().zip(view.lapsed) {
            add_decision(&mut message, record, lapsed, entry.progress.may_have_run);
        }
        message
    }
}

impl From<&Event> for proto::Event {
    fn from(event: &Event) -> Self {
        Self {
            id: event.id.to_string(),
            sequence: event.sequence,
            r#type: event.full_type(),
            timestamp: Some(timestamp(event.timestamp)),
            approval_id: event.approval_id.to_string(),
            action: event.action.clone(),
            status: status(event.status),
            actor: Some(event.actor.clone().into()),
            reason: event.reason.clone(),
            request_body_summary: event.summary.clone().map(Into::into),
            expires_at: event.expires_at.map(timestamp),
            changes: event.changes.iter().map(Into::into).collect(),
        }
    }
}
