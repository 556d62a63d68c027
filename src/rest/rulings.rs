//! Cancelling and reconciling.

use axum::{Json, extract::State};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    Door, Reply,
    entry::Approval,
    query::{NoParameters, Query},
    request::{Fields, choice},
};
use crate::domain::{
    access::{Permit, can},
    ids::ApprovalId,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Note {
    /// Goes on record. Up to 4 KiB.
    reason: Option<String>,
}

/// Withdraw an entry that cannot have run yet
///
/// Repeating one's own cancel changes nothing.
#[utoipa::path(
    post,
    path = "/v1/agent-approvals/{id}/cancel",
    params(("id" = Uuid, Path)),
    request_body = Option<Note>,
    responses(
        (status = 200, description = "The entry.", body = Approval),
        (status = 409, description = "It is final, or has started."),
    ),
)]
pub async fn cancel(
    caller: Permit<can::Cancel>,
    State(service): Door,
    id: ApprovalId,
    _: Query<NoParameters>,
    Fields(note): Fields<Note>,
) -> Reply<Json<Approval>> {
    let reason = note.reason.unwrap_or_default();
    let approval = service.cancel(&caller, id, &reason).await?;
    Ok(Json(approval.try_into()?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Finding {
    /// `RAN` or `DID_NOT_RUN`, in either letter case.
    #[schema(example = "RAN")]
    finding: String,
    /// How it was found out. Up to 4 KiB.
    note: Option<String>,
}

/// Record what really became of a write whose outcome is unknown
///
/// Its status stays FAILED.
#[utoipa::path(
    post,
    path = "/v1/agent-approvals/{id}/reconcile",
    params(("id" = Uuid, Path)),
    request_body = Finding,
    responses(
        (status = 200, description = "The entry.", body = Approval),
        (status = 409, description = "Its outcome is known, or was reconciled already."),
    ),
)]
pub async fn reconcile(
    caller: Permit<can::Decide>,
    State(service): Door,
    id: ApprovalId,
    _: Query<NoParameters>,
    Fields(Finding { finding, note }): Fields<Finding>,
) -> Reply<Json<Approval>> {
    let ran = choice("finding", &finding, &["RAN", "DID_NOT_RUN"])? == "RAN";
    let note = note.unwrap_or_default();
    let approval = service.reconcile(&caller, id, ran, &note).await?;
    Ok(Json(approval.try_into()?))
}
