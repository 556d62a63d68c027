//! What people and rules have decided about an entry.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Entry, Status, patch::FieldChange};
use crate::domain::access::Actor;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DecisionRecord {
    #[serde(flatten)]
    pub decision: Decision,
    pub at: DateTime<Utc>,
}

/// A decision before the database's clock has dated it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decision {
    pub actor: Actor,
    pub kind: DecisionKind,
    pub reason: String,
    /// Only on an approval.
    #[serde(
        rename = "particulars",
        default,
        skip_serializing_if = "Option::is_none"
    )]
    pub approved_body: Option<ApprovedBody>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
pub enum DecisionKind {
    Approve,
    Reject,
    Cancel,
    /// A write whose outcome was unknown turned out to have run.
    Ran,
    DidNotRun,
}

/// Which body was approved, and how the approver changed it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ApprovedBody {
    pub sha256: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<FieldChange>,
}

impl Decision {
    pub fn new(actor: Actor, kind: DecisionKind, reason: &str) -> Self {
        Self {
            actor,
            kind,
            reason: reason.to_owned(),
            approved_body: None,
        }
    }

    pub fn changes(&self) -> &[FieldChange] {
        self.approved_body
            .as_ref()
            .map_or(&[], |approved_body| &approved_body.changes)
    }
}

impl DecisionKind {
    pub fn finding(ran: bool) -> Self {
        if ran { Self::Ran } else { Self::DidNotRun }
    }
}

impl Entry {
    /// It has ended without a result, and yet may have taken effect.
    pub fn is_in_doubt(&self) -> bool {
        matches!(self.status, Status::Failed | Status::Cancelled) && self.progress.may_have_run
    }

    pub fn needs_reconciling(&self) -> bool {
        self.is_in_doubt() && self.reconciliation().is_none()
    }

    /// The decision that rejected or cancelled it.
    pub fn closing_decision(&self) -> Option<&Decision> {
        let mut decisions = self.decisions.iter().map(|record| &record.decision);
        decisions
            .rfind(|decision| matches!(decision.kind, DecisionKind::Reject | DecisionKind::Cancel))
    }

    pub fn reconciliation(&self) -> Option<&DecisionRecord> {
        let last = self.decisions.last();
        last.filter(|record| {
            matches!(
                record.decision.kind,
                DecisionKind::Ran | DecisionKind::DidNotRun
            )
        })
    }
}
