//! The answer to a call on many entries.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    domain::{approvals::Status, error::Result, ids::EntryId, text},
    view::problem::Problem,
};

#[derive(Serialize, ToSchema)]
pub struct DecisionResults {
    /// One for each entry that was named, in the same order.
    results: Vec<DecisionResult>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct DecisionResult {
    /// As it was given.
    approval_id: String,
    /// After a resubmission: the new entry.
    #[serde(skip_serializing_if = "Option::is_none")]
    resubmitted_as: Option<Uuid>,
    /// The entry's status afterwards, or that of `resubmittedAs`. Missing if it was refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Problem>,
}

impl DecisionResults {
    /// `parts` gives a success's new entry, if it made one, and its status.
    pub fn of<T: Copy>(
        ids: Vec<String>,
        outcomes: Vec<Result<T>>,
        parts: fn(T) -> (Option<EntryId>, Status),
    ) -> Self {
        let result = |(id, outcome): (String, Result<T>)| {
            let (new_entry, status) = outcome.as_ref().ok().copied().map(parts).unzip();
            DecisionResult {
                approval_id: text::clip(&id, text::MAX_NAME_BYTES).to_owned(),
                resubmitted_as: new_entry.flatten().map(|id| id.0),
                status: status.map(|status| status.as_str().to_uppercase()),
                error: outcome.err().map(Problem::from),
            }
        };
        Self {
            results: ids.into_iter().zip(outcomes).map(result).collect(),
        }
    }
}
