//! One write and what has become of it.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Decision, DecisionKind, DecisionRecord, NewEvent, Status,
    patch::FieldChange,
    quorum::{Quorum, Tally},
    summary::Summary,
};
use crate::domain::{
    access::Actor,
    body::Body,
    catalog::Route,
    error::Result,
    events::EventKind,
    execution::Progress,
    ids::{EntryId, KeyId, TenantId},
    policy::Write,
    text::{self, Labels},
};

/// What is settled when a write is submitted. Only a review changes `summary` and `quorums`.
#[derive(Clone, Debug)]
pub struct Submission {
    pub tenant: TenantId,
    pub id: EntryId,
    pub key_id: KeyId,
    pub submitted_by: Actor,
    pub action: String,
    pub backend: String,
    pub route: Route,
    pub notes: SubmitterNotes,
    pub matched_rule: String,
    pub summary: Summary,
    /// Each must be met: the one at submission, and any that the policy has asked for since.
    pub quorums: Vec<Quorum>,
    /// Nil where a rule rejected the write.
    pub fingerprint: Uuid,
    pub origin: Option<Origin>,
}

/// What a submitter says about its write. It is stored as it came, and a resubmission keeps it.
#[derive(Clone, Debug, Default)]
pub struct SubmitterNotes {
    pub justification: String,
    pub labels: Labels,
    pub traceparent: Option<String>,
}

impl SubmitterNotes {
    pub fn check(&self) -> Result<()> {
        text::check("justification", &self.justification, text::MAX_NOTE_BYTES)?;
        text::check_labels(&self.labels)
    }

    /// No less than the bytes that they take in an answer.
    pub fn weight(&self) -> usize {
        let labels = self.labels.iter();
        let labels = labels.map(|(name, value)| name.len() + value.len() + 32);
        self.justification.len() + labels.sum::<usize>()
    }
}

impl Submission {
    /// What the policy's rules can see of it.
    pub fn as_judged<'a>(&'a self, body: &'a Body) -> Write<'a> {
        Write {
            action: &self.action,
            body,
            agent_id: self.key_id.0,
            agent_name: &self.submitted_by.name,
            labels: &self.notes.labels,
        }
    }
}

/// The earlier entry that one follows from.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Origin {
    Resubmission {
        of: EntryId,
        by: Actor,
        /// What reviewers had changed in the body by then.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        changes: Vec<FieldChange>,
    },
    Cooldown {
        of: EntryId,
    },
}

impl Origin {
    pub fn changes(&self) -> &[FieldChange] {
        match self {
            Self::Resubmission { changes, .. } => changes,
            Self::Cooldown { .. } => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// The digest of the body as it was submitted, once it has been edited.
    pub first_sha256: Option<String>,
    pub submission: Submission,
    /// Rises with every change and every lease. A change applies only to the version that it was
    /// worked out from, and a lease's version is its fencing token.
    pub version: i64,
    pub status: Status,
    pub decisions: Vec<DecisionRecord>,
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

/// An entry as one caller may see it.
#[derive(Clone, Debug)]
pub struct EntryView {
    pub entry: Entry,
    pub execution_result: Option<String>,
    /// What went wrong in the last attempt. Only the submitting key's may quote the backend.
    pub detail: Option<String>,
    pub tally: Option<Tally>,
    /// For each decision, whether it is an approval that no longer counts.
    pub lapsed: Vec<bool>,
    /// The paths that a reviewer may change now.
    pub editable: Vec<String>,
    /// It is pending, and its tool is no longer the one that was accepted.
    pub tool_changed: bool,
    /// It is pending, and the key that submitted it has expired.
    pub key_expired: bool,
    /// It is pending, and the viewer may not approve it because they made that key.
    pub bars_viewer: bool,
    pub repeats: Vec<Repeat>,
    pub resubmitted_as: Option<EntryId>,
}

/// Another entry of the same write by the same key.
#[derive(Clone, Debug)]
pub struct Repeat {
    pub id: EntryId,
    pub status: Status,
    pub created_at: DateTime<Utc>,
}

#[derive(Clone, Debug, Default)]
pub struct EntryFilter {
    pub statuses: Vec<Status>,
    /// An entry that was found to have run counts as executed, whatever its status.
    pub follows_findings: bool,
    /// A name or a glob.
    pub action: Option<String>,
    pub key_id: Option<KeyId>,
    /// The present name of the key, in any letter case.
    pub key_name: Option<String>,
    pub created_after: Option<DateTime<Utc>>,
    pub created_before: Option<DateTime<Utc>>,
    pub unreconciled: bool,
}

impl Entry {
    pub const FIRST_VERSION: i64 = 1;

    /// An entry as it is first stored.
    pub fn new(submission: Submission, start: Start, created_at: DateTime<Utc>) -> Self {
        let (status, expires_at) = (start.status(), start.ttl().map(|ttl| created_at + ttl));
        let denial = start.denial().map(|decision| DecisionRecord {
            decision: decision.clone(),
            at: created_at,
        });
        Self {
            first_sha256: None,
            submission,
            version: Self::FIRST_VERSION,
            status,
            decisions: denial.into_iter().collect(),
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

    /// What reviewers changed in the body, oldest first.
    pub fn changes(&self) -> impl Iterator<Item = &FieldChange> {
        let inherited = self.submission.origin.iter().flat_map(Origin::changes);
        inherited.chain(
            self.decisions
                .iter()
                .flat_map(|record| record.decision.changes()),
        )
    }

    /// Where the decisions on the body as it is now begin.
    pub fn last_edit(&self) -> usize {
        let edited = |record: &DecisionRecord| !record.decision.changes().is_empty();
        self.decisions.iter().rposition(edited).unwrap_or(0)
    }

    /// Who has approved the body as it is now, each once.
    pub fn approvers(&self) -> Vec<&Actor> {
        let decisions = self.decisions[self.last_edit()..]
            .iter()
            .map(|record| &record.decision);
        let mut approvers: Vec<&Actor> = Vec::new();
        for decision in decisions.filter(|decision| decision.kind == DecisionKind::Approve) {
            if !approvers
                .iter()
                .any(|approver| approver.is(&decision.actor))
            {
                approvers.push(&decision.actor);
            }
        }
        approvers
    }

    /// No less than the bytes that it takes in an answer.
    pub fn weight(&self) -> usize {
        let write = &self.submission;
        let fields = write.summary.fields.iter();
        let fields =
            fields.map(|field| field.path.len() + field.value.as_ref().map_or(0, String::len));
        let decisions = self
            .decisions
            .iter()
            .map(|record| record.decision.reason.len() + 512);
        let changes = self
            .changes()
            .map(|change| change.path.len() + change.old_value.len() + change.new_value.len());
        let approvers = write
            .quorums
            .iter()
            .flat_map(|quorum| &quorum.approvers)
            .map(String::len);
        let parts = fields.chain(decisions).chain(changes).chain(approvers);
        let outcome = self.progress.sealed_outcome.as_ref().map_or(0, Vec::len);
        let outcome = outcome + self.progress.public_detail.as_ref().map_or(0, String::len);
        2048 + parts.map(|len| len + 32).sum::<usize>() + write.notes.weight() + outcome
    }
}

/// How an entry begins.
#[derive(Clone, Debug)]
pub enum Start {
    Running,
    Held { ttl: std::time::Duration },
    Rejected(Decision),
}

impl Start {
    pub fn status(&self) -> Status {
        match self {
            Self::Running => Status::Approved,
            Self::Held { .. } => Status::PendingApproval,
            Self::Rejected(_) => Status::Rejected,
        }
    }

    /// A write that runs at once has no event until it ends.
    pub fn event(&self, write: &Submission) -> Option<NewEvent> {
        let by = match &write.origin {
            Some(Origin::Resubmission { by, .. }) => by,
            _ => &write.submitted_by,
        };
        match self {
            Self::Running => None,
            Self::Held { .. } => Some(NewEvent::new(
                EventKind::PendingApproval,
                self.status(),
                by,
                "",
            )),
            Self::Rejected(denial) => {
                Some(NewEvent::of(EventKind::Rejected, self.status(), denial))
            }
        }
    }

    pub fn ttl(&self) -> Option<std::time::Duration> {
        match self {
            Self::Held { ttl } => Some(*ttl),
            Self::Running | Self::Rejected(_) => None,
        }
    }

    pub fn denial(&self) -> Option<&Decision> {
        match self {
            Self::Rejected(decision) => Some(decision),
            Self::Running | Self::Held { .. } => None,
        }
    }
}
