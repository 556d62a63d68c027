//! Approving and rejecting.

use axum::{Json, extract::State};
use serde::Deserialize;
use serde_json::value::RawValue;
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
        error::{Error, Result},
        ids::{self, EntryId},
    },
    service::{Approving, DecisionInput, Permit},
    view::json::Approval,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct DecisionTerms {
    /// Goes on record, and is shown to the submitter. Up to 4 KiB.
    reason: Option<String>,
    /// Only on an approval: a JSON Merge Patch such as `{"count": 50}`, or a JSON Patch of
    /// `replace` operations. It may replace only values at or under the action's `editable` paths.
    #[schema(value_type = Value, required = false)]
    patch: Option<Box<RawValue>>,
    /// The `requestBodySummary.sha256` that the reviewer saw. The answer is 409 if the body has
    /// changed since.
    #[serde(alias = "expected_sha256")]
    expected_sha256: Option<String>,
}

impl DecisionTerms {
    fn approval(self) -> DecisionInput {
        DecisionInput::Approve(Approving {
            reason: self.reason.unwrap_or_default(),
            patch: self.patch.map(|it| it.get().into()).unwrap_or_default(),
            expected_sha256: self.expected_sha256.unwrap_or_default(),
        })
    }

    fn rejection(self) -> Result<DecisionInput> {
        if self.patch.is_some() {
            return Err(Error::invalid("A patch goes only with an approval."));
        }
        Ok(DecisionInput::Reject {
            reason: self.reason.unwrap_or_default(),
            expected_sha256: self.expected_sha256.unwrap_or_default(),
        })
    }
}

/// Approve a pending entry
///
/// Under a quorum it stays pending until enough people have approved. Repeating one's own decision
/// changes nothing.
#[utoipa::path(
    post,
    path = "/v1/agent-approvals/{id}/approve",
    params(("id" = Uuid, Path)),
    request_body = Option<DecisionTerms>,
    responses(
        (status = 200, description = "The entry, which may not have run yet.", body = Approval),
        (status = 409, description = "It is no longer pending, has changed, or is denied by now."),
    ),
)]
pub async fn approve(
    caller: Permit<can::Decide>,
    State(service): Door,
    id: EntryId,
    _: Query<NoParameters>,
    Fields(terms): Fields<DecisionTerms>,
) -> Reply<Json<Approval>> {
    let approval = service
        .decisions
        .decide(&caller, id, &terms.approval())
        .await?;
    Ok(Json(approval.into()))
}

/// Reject a pending entry
///
/// Repeating one's own decision changes nothing.
#[utoipa::path(
    post,
    path = "/v1/agent-approvals/{id}/reject",
    params(("id" = Uuid, Path)),
    request_body = Option<DecisionTerms>,
    responses(
        (status = 200, description = "The entry.", body = Approval),
        (status = 409, description = "It is no longer pending, or has changed."),
    ),
)]
pub async fn reject(
    caller: Permit<can::Decide>,
    State(service): Door,
    id: EntryId,
    _: Query<NoParameters>,
    Fields(terms): Fields<DecisionTerms>,
) -> Reply<Json<Approval>> {
    let approval = service
        .decisions
        .decide(&caller, id, &terms.rejection()?)
        .await?;
    Ok(Json(approval.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Decisions {
    #[schema(max_items = 100)]
    decisions: Vec<OneDecision>,
}

/// The optional fields are those of `DecisionTerms`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct OneDecision {
    #[serde(alias = "approval_id", default)]
    #[schema(value_type = Uuid, required)]
    approval_id: String,
    /// `APPROVE` or `REJECT`, in either letter case.
    #[serde(default)]
    #[schema(example = "APPROVE", required)]
    decision: String,
    reason: Option<String>,
    #[schema(value_type = Value, required = false)]
    patch: Option<Box<RawValue>>,
    #[serde(alias = "expected_sha256")]
    expected_sha256: Option<String>,
}

impl OneDecision {
    fn parse(self) -> Result<(EntryId, DecisionInput)> {
        let id = ids::parse("approvalId", &self.approval_id)?;
        let terms = DecisionTerms {
            reason: self.reason,
            patch: self.patch,
            expected_sha256: self.expected_sha256,
        };
        match choice("decision", &self.decision, &["APPROVE", "REJECT"])? {
            "APPROVE" => Ok((id, terms.approval())),
            _ => Ok((id, terms.rejection()?)),
        }
    }
}

/// Make up to 100 decisions
///
/// Each succeeds or fails on its own.
#[utoipa::path(
    post,
    path = "/v1/decisions",
    request_body = Decisions,
    responses((status = 200, description = "What became of each.", body = DecisionResults)),
)]
pub async fn decide_many(
    caller: Permit<can::Decide>,
    State(service): Door,
    _: Query<NoParameters>,
    Fields(Decisions { decisions }): Fields<Decisions>,
) -> Reply<Json<DecisionResults>> {
    let ids = Vec::from_iter(decisions.iter().map(|one| one.approval_id.clone()));
    let decisions = decisions.into_iter().map(OneDecision::parse).collect();
    let outcomes = service.decisions.decide_many(&caller, decisions).await?;
    Ok(Json(DecisionResults::of(ids, outcomes, |status| {
        (None, status)
    })))
}
