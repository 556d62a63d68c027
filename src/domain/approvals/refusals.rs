//! Why an entry, as it stands, does not allow what was asked.

use super::{Decision, DecisionKind, DecisionRecord, Entry, Status};
use crate::domain::{
    access::ActorKind,
    error::{Error, Reason, Result},
};

impl Entry {
    pub fn refusal(&self, reason: Reason, message: &str) -> Error {
        Error::new(reason, message).with("status", self.status.as_str().to_uppercase())
    }

    /// Refuses unless it has expired or failed, and is known not to have run.
    pub fn check_resubmittable(&self) -> Result<()> {
        let finding = self.reconciliation().map(|record| record.decision.kind);
        let obstacle = match (self.status, finding) {
            (Status::Expired, _) | (Status::Failed, Some(DecisionKind::DidNotRun)) => return Ok(()),
            (Status::Failed, Some(_)) => "This write was found to have run, so it would run twice.",
            (Status::Failed, None) if self.progress.may_have_run => {
                "This write may have run. Ask its backend, and reconcile it first."
            }
            (Status::Failed, None) => return Ok(()),
            _ => "Only an entry that has expired or failed can be resubmitted.",
        };
        Err(self.refusal(Reason::NotResubmittable, obstacle))
    }

    pub(super) fn already_started(&self) -> Error {
        let message =
            "This write has started, so it can no longer be cancelled. Wait for its outcome.";
        self.refusal(Reason::AlreadyStarted, message)
    }

    pub(super) fn not_reconcilable(&self) -> Error {
        let message = match self.reconciliation() {
            Some(earlier) => &format!(
                "This entry was reconciled already, by {}.",
                earlier.decision.actor
            ),
            None => "Only an entry that has ended with its outcome unknown can be reconciled.",
        };
        self.refusal(Reason::NotReconcilable, message)
    }

    /// Says what became of it.
    pub(super) fn not_pending(&self) -> Error {
        let deed = |record: &DecisionRecord| {
            let verb = match record.decision.kind {
                DecisionKind::Approve => "approved",
                DecisionKind::Reject => "rejected",
                DecisionKind::Cancel => "cancelled",
                DecisionKind::Ran | DecisionKind::DidNotRun => return None,
            };
            let Decision { actor, reason, .. } = &record.decision;
            Some(match actor.kind {
                ActorKind::System => format!("{actor} {verb} it. {}", reason.trim_end_matches('.')),
                _ => format!("{actor} {verb} it"),
            })
        };
        let cause = match self.decisions.iter().rev().find_map(deed) {
            _ if self.status == Status::Expired => "it expired before it was decided".to_owned(),
            Some(deed) => deed,
            None => "it needed no approval".to_owned(),
        };
        let status = self.status.as_str().to_uppercase();
        let message = format!(
            "This entry is {status} and not pending: {cause}. There is nothing left to decide."
        );
        self.refusal(Reason::NotPending, &message)
    }
}
