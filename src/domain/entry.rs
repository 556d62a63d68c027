//! One write and what has become of it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    actor::Actor,
    catalog::Route,
    execution::Progress,
    ids::{ApprovalId, KeyId, TenantId},
    status::Status,
    summary::Summary,
    text::Labels,
};

/// What is settled when a write is submitted.
#[derive(Clone, Debug)]
pub struct Submission {
    pub tenant: TenantId,
    pub id: ApprovalId,
    pub key_id: KeyId,
    pub submitted_by: Actor,
    pub action: String,
    pub route: Route,
    pub justification: String,
    pub labels: Labels,
    pub matched_rule: String,
    pub summary: Summary,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub submission: Submission,
    /// Rises with every change and every lease. A change applies only to the version that it was
    /// worked out from, and a lease's version is its fencing token.
    pub version: i64,
    pub status: Status,
    pub rulings: Vec<Ruling>,
    pub created_at: DateTime<Utc>,
    pub expires_at: Option<DateTime<Utc>>,
    pub finished_at: Option<DateTime<Utc>>,
    /// Still stored as pending, but past its deadline by the database's clock.
    pub overdue: bool,
    pub attempts: i32,
    pub leased: bool,
    /// Whether the backend was idempotent when the last attempt started.
    pub idempotent: bool,
    pub progress: Progress,
}

/// Somebody's word on an entry.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ruling {
    pub actor: Actor,
    pub kind: RulingKind,
    pub reason: String,
    pub at: DateTime<Utc>,
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::IntoStaticStr,
    strum::EnumString,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum RulingKind {
    Approve,
    Reject,
    Cancel,
}

/// An entry as one caller may see it.
#[derive(Clone, Debug)]
pub struct Approval {
    pub entry: Entry,
    pub execution_result: Option<String>,
    /// What went wrong in the last attempt. Only for the submitting key.
    pub detail: Option<String>,
}

#[derive(Debug, Default)]
pub struct EntryFilter {
    pub statuses: Vec<Status>,
    pub action: Option<String>,
    pub key_id: Option<KeyId>,
    pub created_after: Option<DateTime<Utc>>,
    pub created_before: Option<DateTime<Utc>>,
}

impl Entry {
    pub const FIRST_VERSION: i64 = 1;

    /// An entry as it is first stored. Only a deny rule makes one REJECTED.
    pub fn new(
        submission: Submission,
        status: Status,
        created_at: DateTime<Utc>,
        expires_at: Option<DateTime<Utc>>,
    ) -> Self {
        let denial = (status == Status::Rejected).then(|| {
            let (actor, reason) = submission.denial();
            Ruling {
                actor,
                kind: RulingKind::Reject,
                reason,
                at: created_at,
            }
        });
        Self {
            submission,
            version: Self::FIRST_VERSION,
            status,
            rulings: denial.into_iter().collect(),
            created_at,
            expires_at,
            finished_at: status.is_final().then_some(created_at),
            overdue: false,
            attempts: 0,
            leased: false,
            idempotent: false,
            progress: Progress::default(),
        }
    }

    /// No less than the bytes that it takes in an answer.
    pub fn weight(&self) -> usize {
        let Submission {
            justification,
            labels,
            summary,
            ..
        } = &self.submission;
        let labels = labels.iter().map(|(name, value)| name.len() + value.len());
        let fields = summary.fields.iter();
        let fields =
            fields.map(|field| field.path.len() + field.value.as_ref().map_or(0, String::len));
        let rulings = self.rulings.iter();
        let rulings = rulings.map(|ruling| ruling.reason.len() + ruling.actor.name.len() + 64);
        let parts: usize = labels
            .chain(fields)
            .chain(rulings)
            .map(|len| len + 32)
            .sum();
        1024 + parts
            + justification.len()
            + self.progress.sealed_outcome.as_ref().map_or(0, Vec::len)
    }
}

impl Submission {
    /// Who rejects this write, and why, if a deny rule matched it.
    pub fn denial(&self) -> (Actor, String) {
        let actor = Actor::policy(&self.matched_rule);
        let reason = format!("Denied by {actor}.");
        (actor, reason)
    }
}
