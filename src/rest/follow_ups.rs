//! Cancelling, reconciling, and resubmitting many.

use axum::{Json, extract::State};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    Door, Reply,
    query::{NoParameters, Query},
    request::{Fields, choice},
    results::DecisionResults,
};
use crate::{
    domain::{
        access::can,
        error::Result,
        ids::{self, EntryId},
    },
    service::{self, Permit},
    view::json::Approval,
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
    id: EntryId,
    _: Query<NoParameters>,
    Fields(note): Fields<Note>,
) -> Reply<Json<Approval>> {
    let reason = note.reason.unwrap_or_default();
    let approval = service.decisions.cancel(&caller, id, &reason).await?;
    Ok(Json(approval.into()))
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

impl Finding {
    fn parse(self) -> Result<service::Finding> {
        Ok(service::Finding {
            ran: choice("finding", &self.finding, &["RAN", "DID_NOT_RUN"])? == "RAN",
            note: self.note.unwrap_or_default(),
        })
    }
}

/// Record what really became of a write that may have run
///
/// Its status stays as it is.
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
    id: EntryId,
    _: Query<NoParameters>,
    Fields(finding): Fields<Finding>,
) -> Reply<Json<Approval>> {
    let approval = service
        .decisions
        .reconcile(&caller, id, &finding.parse()?)
        .await?;
    Ok(Json(approval.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Reconciliations {
    #[schema(max_items = 100)]
    reconciliations: Vec<OneFinding>,
}

/// But for the id, the fields are those of `Finding`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct OneFinding {
    #[serde(alias = "approval_id", default)]
    #[schema(value_type = Uuid, required)]
    approval_id: String,
    #[serde(default)]
    #[schema(example = "RAN", required)]
    finding: String,
    note: Option<String>,
}

/// Reconcile up to 100 entries
///
/// Each succeeds or fails on its own.
#[utoipa::path(
    post,
    path = "/v1/reconciliations",
    request_body = Reconciliations,
    responses((status = 200, description = "What became of each.", body = DecisionResults)),
)]
pub async fn reconcile_many(
    caller: Permit<can::Decide>,
    State(service): Door,
    _: Query<NoParameters>,
    Fields(Reconciliations { reconciliations }): Fields<Reconciliations>,
) -> Reply<Json<DecisionResults>> {
    let ids = Vec::from_iter(reconciliations.iter().map(|one| one.approval_id.clone()));
    let parse = |OneFinding {
                     approval_id,
                     finding,
                     note,
                 }| {
        Ok((
            ids::parse("approvalId", &approval_id)?,
            Finding { finding, note }.parse()?,
        ))
    };
    let findings = reconciliations.into_iter().map(parse).collect();
    let outcomes = service.decisions.reconcile_many(&caller, findings).await?;
    Ok(Json(DecisionResults::of(ids, outcomes, |status| {
        (None, status)
    })))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Resubmissions {
    #[serde(alias = "approval_ids")]
    #[schema(value_type = Vec<Uuid>, max_items = 100)]
    approval_ids: Vec<String>,
}

/// Resubmit up to 100 entries
///
/// Each succeeds or fails on its own, and no outcome is waited for.
#[utoipa::path(
    post,
    path = "/v1/resubmissions",
    request_body = Resubmissions,
    responses((status = 200, description = "What became of each.", body = DecisionResults)),
)]
pub async fn resubmit_many(
    caller: Permit<can::Resubmit>,
    State(service): Door,
    _: Query<NoParameters>,
    Fields(Resubmissions { approval_ids }): Fields<Resubmissions>,
) -> Reply<Json<DecisionResults>> {
    let ids = approval_ids.iter().map(|id| ids::parse("approvalIds", id));
    let outcomes = service
        .submissions
        .resubmit_many(&caller, ids.collect())
        .await?;
    let results = DecisionResults::of(approval_ids, outcomes, |(id, status)| (Some(id), status));
    Ok(Json(results))
}
