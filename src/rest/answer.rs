//! What a submitted write is answered with, by what has become of it.

use axum::{
    Json,
    response::{IntoResponse, Response},
};
use chrono::{DateTime, SubsecRound, Utc};
use http::{StatusCode, header::LOCATION};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    domain::{
        access::ActorKind,
        approvals::{EntryView, Origin, Status},
        error::Reason,
        execution::FailureReason,
    },
    service::Submitted,
    view::{json::Approval, problem::Problem},
};

/// A write that is stored and has no outcome yet. Follow it at `Location`.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Accepted {
    approval_id: Uuid,
    /// `pending_approval` if it is held, and `approved` if it is being carried out.
    status: &'static str,
    /// The deadline for a decision. Missing on a write that was never held.
    #[serde(skip_serializing_if = "Option::is_none")]
    expires_at: Option<DateTime<Utc>>,
}

/// Only a write that ran is 200, so that a client which reads nothing else is never misled.
pub fn answer(submitted: Submitted) -> Response {
    let view = submitted.view;
    let replayed = submitted
        .deduplicated
        .then_some([("idempotent-replayed", "true")]);
    let (id, status) = (view.entry.submission.id, view.entry.status);
    let setback = setback(&view);
    let response = match setback {
        Some(problem) => problem.about(view).into_response(),
        None if status.is_final() => Json(Approval::from(view)).into_response(),
        None => {
            let accepted = Accepted {
                approval_id: id.0,
                status: status.as_str(),
                expires_at: view.entry.expires_at.map(|at| at.trunc_subsecs(6)),
            };
            let location = [(LOCATION, format!("/v1/agent-approvals/{id}"))];
            (StatusCode::ACCEPTED, location, Json(accepted)).into_response()
        }
    };
    (replayed, response).into_response()
}

/// Why the entry will never be EXECUTED, if that is settled.
fn setback(view: &EntryView) -> Option<Problem> {
    let entry = &view.entry;
    let over = |status, what: &str| {
        let detail = format!(
            "{what} It will not run unless it is submitted afresh, under a new idempotency key."
        );
        Problem::new(status, Reason::NotPending.into(), detail)
    };
    if let Some(next) = view.resubmitted_as {
        let end = if entry.status == Status::Expired {
            "expired"
        } else {
            "failed"
        };
        let detail = format!(
            "This write {end}, and was resubmitted as {next}. Follow that entry, and do not submit it afresh."
        );
        return Some(Problem::new(
            StatusCode::CONFLICT,
            Reason::NotPending.into(),
            detail,
        ));
    }
    Some(match entry.status {
        Status::PendingApproval | Status::Approved | Status::Executed => return None,
        Status::Rejected => match entry.closing_decision() {
            Some(decision) if decision.actor.kind == ActorKind::Policy => {
                let detail = match entry.submission.origin {
                    Some(Origin::Cooldown { .. }) => {
                        "A reviewer has just rejected this same write. Change it.".to_owned()
                    }
                    _ => format!("{} Change the write, or the policy.", decision.reason),
                };
                Problem::new(StatusCode::FORBIDDEN, Reason::DeniedByPolicy.into(), detail)
            }
            _ => over(StatusCode::FORBIDDEN, "A reviewer rejected this write."),
        },
        Status::Expired => over(StatusCode::CONFLICT, "This write expired undecided."),
        Status::Cancelled => {
            let why = entry
                .closing_decision()
                .map_or("", |decision| &decision.reason);
            over(
                StatusCode::CONFLICT,
                format!("This write was cancelled. {why}").trim_end(),
            )
        }
        Status::Failed => {
            let reason = entry.progress.failure;
            let reason = reason.unwrap_or(FailureReason::OutcomeUnknown);
            let detail = match reason {
                FailureReason::BackendRefused if entry.progress.may_have_run => {
                    "The backend refused the write, but it may have run in part or on an earlier attempt. Ask it before you submit again."
                }
                FailureReason::BackendRefused => {
                    "The backend refused the write. The entry's failure.detail has its answer."
                }
                FailureReason::BackendUnreachable => {
                    "The backend never took the write, so it did not run. Submit it afresh later."
                }
                FailureReason::OutcomeUnknown => {
                    "The write may or may not have run. Ask the backend before you submit it again."
                }
            };
            Problem::new(StatusCode::BAD_GATEWAY, &reason.name(), detail)
        }
    })
}
