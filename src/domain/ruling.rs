//! What people and rules have said about an entry.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{actor::Actor, patch::FieldChange};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ruling {
    #[serde(flatten)]
    pub word: Word,
    pub at: DateTime<Utc>,
}

/// A ruling before the database's clock has dated it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Word {
    pub actor: Actor,
    pub kind: RulingKind,
    pub reason: String,
    /// Only on an approval.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub particulars: Option<Particulars>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
pub enum RulingKind {
    Approve,
    Reject,
    Cancel,
    /// A write whose outcome was unknown turned out to have run.
    Ran,
    DidNotRun,
}

/// Which body was approved, and how the approver changed it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Particulars {
    pub sha256: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<FieldChange>,
}

impl Word {
    pub fn new(actor: Actor, kind: RulingKind, reason: &str) -> Self {
        Self {
            actor,
            kind,
            reason: reason.to_owned(),
            particulars: None,
        }
    }

    pub fn changes(&self) -> &[FieldChange] {
        self.particulars
            .as_ref()
            .map_or(&[], |particulars| &particulars.changes)
    }
}
