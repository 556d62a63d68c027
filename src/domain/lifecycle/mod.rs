//! The changes that can be made to an entry. Each is worked out from one version of the entry, and
//! the store applies it only if that is still the current one.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{
    actor::{Actor, ActorKind},
    entry::{Entry, Submission},
    error::{Error, Reason, Result},
    event,
    execution::Progress,
    ids::{ApprovalId, ClaimId, KeyId, TenantId},
    quorum::Quorum,
    ruling::{Ruling, RulingKind, Word},
    status::Status,
    summary::Summary,
};

#[derive(Clone, Debug)]
pub struct Change {
    pub target: Target,
    pub from: Status,
    pub to: Status,
    pub actor: Actor,
    /// What the event gives as its reason.
    pub reason: String,
    pub word: Option<Word>,
    pub run_after: Duration,
    /// Set where an approval's own commit starts the first attempt.
    pub claim: Option<Claim>,
    // Each of these replaces the entry's.
    pub progress: Option<Progress>,
    pub quorums: Option<Vec<Quorum>>,
    pub body: Option<NewBody>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub id: ClaimId,
    // The backend's, as they are now.
    pub idempotent: bool,
    pub address: String,
}

#[derive(Clone, Debug)]
pub struct NewBody {
    pub sealed: Vec<u8>,
    pub summary: Summary,
}

/// One version of one entry.
#[derive(Clone, Debug)]
pub struct Target {
    pub tenant: TenantId,
    pub id: ApprovalId,
    pub key_id: KeyId,
    pub action: String,
    pub backend: String,
    pub version: i64,
    /// `None` where the entry was not read whole.
    pub provenance: Option<Provenance>,
}

/// What the audit trail says of an entry beside each of its events.
#[derive(Clone, Debug)]
pub struct Provenance {
    pub rule: String,
    pub submitted_by: Actor,
    pub body_sha256: String,
}

impl Provenance {
    pub fn of(write: &Submission) -> Self {
        Self {
            rule: write.matched_rule.clone(),
            submitted_by: write.submitted_by.clone(),
            body_sha256: write.summary.sha256.clone(),
        }
    }
}

impl Change {
    pub fn by_system(target: Target, from: Status, to: Status) -> Self {
        Self {
            target,
            from,
            to,
            actor: Actor::system(),
            reason: String::new(),
            word: None,
            run_after: Duration::ZERO,
            claim: None,
            progress: None,
            quorums: None,
            body: None,
        }
    }

    pub fn expiry(target: Target) -> Self {
        Self::by_system(target, Status::PendingApproval, Status::Expired)
    }

    /// The type and status of each event that commits with it. A rescheduled attempt has none.
    pub fn events(&self) -> Vec<(&'static str, Status)> {
        let main = match self.to {
            to if to != self.from => Some(to.as_str()),
            Status::PendingApproval => Some(event::PARTIALLY_APPROVED),
            Status::Failed | Status::Cancelled => Some(event::RECONCILED),
            _ => None,
        };
        self.body
            .iter()
            .map(|_| (event::EDITED, self.from))
            .chain(main.map(|name| (name, self.to)))
            .collect()
    }
}

impl Entry {
    pub fn target(&self) -> Target {
        Target {
            tenant: self.submission.tenant,
            id: self.submission.id,
            key_id: self.submission.key_id,
            action: self.submission.action.clone(),
            backend: self.submission.route.backend.clone(),
            version: self.version,
            provenance: Some(Provenance::of(&self.submission)),
        }
    }

    /// The change for any word but an approval, or `None` if the actor has said so already.
    pub fn rule(&self, word: Word) -> Result<Option<Change>> {
        let said =
            |ruling: &Ruling| ruling.word.kind == word.kind && ruling.word.actor.is(&word.actor);
        if self.rulings.iter().any(said) {
            return Ok(None);
        }
        let to = match (word.kind, self.status) {
            (RulingKind::Ran | RulingKind::DidNotRun, _) => return self.reconciled(word).map(Some),
            (RulingKind::Reject, Status::PendingApproval) => Status::Rejected,
            (RulingKind::Cancel, Status::Approved) if self.leased || self.progress.may_have_run => {
                return Err(self.refusal(
                    Reason::AlreadyStarted,
                    "This write has started, so it can no longer be cancelled. Wait for its outcome.",
                ));
            }
            (RulingKind::Cancel, Status::PendingApproval | Status::Approved) => Status::Cancelled,
            _ => return Err(self.not_pending()),
        };
        Ok(Some(self.ruled(word, to)))
    }

    pub fn ruled(&self, word: Word, to: Status) -> Change {
        Change {
            actor: word.actor.clone(),
            reason: word.reason.clone(),
            word: Some(word),
            ..Change::by_system(self.target(), self.status, to)
        }
    }

    /// It has ended without a result, and yet may have taken effect.
    pub fn is_in_doubt(&self) -> bool {
        matches!(self.status, Status::Failed | Status::Cancelled) && self.progress.may_have_run
    }

    pub fn needs_reconciling(&self) -> bool {
        self.is_in_doubt() && self.reconciliation().is_none()
    }

    /// The ruling that rejected or cancelled it.
    pub fn closing_word(&self) -> Option<&Word> {
        let mut words = self.rulings.iter().map(|ruling| &ruling.word);
        words.rfind(|word| matches!(word.kind, RulingKind::Reject | RulingKind::Cancel))
    }

    /// Refuses unless it has expired or failed, and is known not to have run.
    pub fn check_resubmittable(&self) -> Result<()> {
        let finding = self.reconciliation().map(|ruling| ruling.word.kind);
        let obstacle = match (self.status, finding) {
            (Status::Expired, _) | (Status::Failed, Some(RulingKind::DidNotRun)) => return Ok(()),
            (Status::Failed, Some(_)) => "This write was found to have run, so it would run twice.",
            (Status::Failed, None) if self.progress.may_have_run => {
                "This write may have run. Ask its backend, and reconcile it first."
            }
            (Status::Failed, None) => return Ok(()),
            _ => "Only an entry that has expired or failed can be resubmitted.",
        };
        Err(self.refusal(Reason::NotResubmittable, obstacle))
    }

    pub fn reconciliation(&self) -> Option<&Ruling> {
        let last = self.rulings.last();
        last.filter(|ruling| matches!(ruling.word.kind, RulingKind::Ran | RulingKind::DidNotRun))
    }

    fn reconciled(&self, word: Word) -> Result<Change> {
        if !self.is_in_doubt() {
            let message =
                "Only an entry that has ended with its outcome unknown can be reconciled.";
            return Err(self.refusal(Reason::NotReconcilable, message));
        }
        if let Some(earlier) = self.reconciliation() {
            let message = format!(
                "This entry was reconciled already, by {}.",
                earlier.word.actor
            );
            return Err(self.refusal(Reason::NotReconcilable, &message));
        }
        let finding = if word.kind == RulingKind::Ran {
            "FINDING_RAN"
        } else {
            "FINDING_DID_NOT_RUN"
        };
        Ok(Change {
            reason: finding.to_owned(),
            ..self.ruled(word, self.status)
        })
    }

    /// Mirrors a change that the store made at `at`, which saves reading the entry again.
    pub fn apply(&mut self, change: Change, at: DateTime<Utc>) {
        self.version += 1;
        self.status = change.to;
        self.overdue = false;
        self.leased = change.claim.is_some();
        if let Some(claim) = change.claim {
            self.attempts += 1;
            self.idempotent = claim.idempotent;
        }
        self.finished_at = self.finished_at.or(change.to.is_final().then_some(at));
        self.rulings
            .extend(change.word.map(|word| Ruling { word, at }));
        if let Some(progress) = change.progress {
            self.progress = progress;
        }
        if let Some(quorums) = change.quorums {
            self.submission.quorums = quorums;
        }
        if let Some(body) = change.body {
            let replaced = std::mem::replace(&mut self.submission.summary, body.summary);
            self.first_sha256.get_or_insert(replaced.sha256);
        }
    }

    pub fn refusal(&self, reason: Reason, message: &str) -> Error {
        Error::new(reason, message).with("status", self.status.as_str().to_uppercase())
    }

    /// Says what became of it.
    pub fn not_pending(&self) -> Error {
        let deed = |ruling: &Ruling| {
            let verb = match ruling.word.kind {
                RulingKind::Approve => "approved",
                RulingKind::Reject => "rejected",
                RulingKind::Cancel => "cancelled",
                RulingKind::Ran | RulingKind::DidNotRun => return None,
            };
            let Word { actor, reason, .. } = &ruling.word;
            Some(match actor.kind {
                ActorKind::System => format!("{actor} {verb} it. {}", reason.trim_end_matches('.')),
                _ => format!("{actor} {verb} it"),
            })
        };
        let cause = match self.rulings.iter().rev().find_map(deed) {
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

#[cfg(test)]
mod tests;
