//! The one state machine of an entry: `(entry, command) → (change, events)`.

mod transition;

pub use self::transition::*;
use super::{Decision, DecisionKind, Entry, Review, Status};
use crate::domain::{
    access::Actor,
    error::Result,
    events::EventKind,
    execution::{FailureReason, Next, Progress, Report},
    sealing::DataKey,
};

const RESTORED: &str = "The database was restored from a backup. This write may have run all the same, \
                        after the backup was made: ask its backend before submitting it again.";

#[derive(Clone)]
pub enum Command<'a> {
    Approve(Review<'a>),
    Reject {
        by: &'a Actor,
        reason: &'a str,
    },
    Cancel {
        by: &'a Actor,
        reason: &'a str,
    },
    /// Somebody has found out whether a write of unknown outcome ran.
    Reconcile {
        by: &'a Actor,
        ran: bool,
        note: &'a str,
    },
    /// Holdgate's own cancellation. It may end a lease whose attempt it has not sent.
    Withdraw {
        reason: &'a str,
    },
    Expire,
    EndAttempt {
        by: &'a Actor,
        report: &'a Report,
        key: &'a DataKey,
    },
    /// The database has gone back in time, so anything may have become of an unfinished entry.
    CloseAfterRestore,
}

impl Entry {
    /// `None` if there is nothing to do: the actor has said so before, or Holdgate comes too late.
    pub fn handle(&self, command: Command<'_>) -> Result<Option<Transition>> {
        use {Command::*, Status::*};
        if self.has_had(&command) {
            return Ok(None);
        }
        let may_have_run = self.progress.may_have_run;
        Ok(Some(match (self.status, command) {
            (PendingApproval, Approve(review)) => return self.approved(review),
            (PendingApproval, Reject { by, reason }) => self.rejected(by, reason),
            (PendingApproval, Cancel { by, reason }) => self.cancelled(by, reason),
            (PendingApproval, Withdraw { reason }) => self.cancelled(&Actor::system(), reason),
            (PendingApproval, Expire) => {
                self.moved_to(Expired)
                    .announcing(EventKind::Expired, &Actor::system(), "")
            }
            // Also past its deadline, since EXPIRED would tell its agent that nobody had approved it.
            (PendingApproval, CloseAfterRestore) => self
                .cancelled(&Actor::system(), RESTORED)
                .with_progress(Progress {
                    may_have_run: true,
                    ..Progress::default()
                }),

            (Approved, Cancel { .. }) if self.leased || may_have_run => {
                return Err(self.already_started());
            }
            (Approved, Cancel { by, reason }) => self.cancelled(by, reason),
            (Approved, Withdraw { reason }) if !may_have_run => {
                self.cancelled(&Actor::system(), reason)
            }
            (Approved, EndAttempt { by, report, key }) => self.attempt_ended(by, report, key),
            (Approved, CloseAfterRestore) => self.lost_in_restore(),

            (Failed | Cancelled, Reconcile { by, ran, note }) if self.needs_reconciling() => {
                self.reconciled(by, ran, note)
            }

            (_, Approve(_) | Reject { .. } | Cancel { .. }) => return Err(self.not_pending()),
            (_, Reconcile { .. }) => return Err(self.not_reconcilable()),
            (_, Withdraw { .. } | Expire | EndAttempt { .. } | CloseAfterRestore) => {
                return Ok(None);
            }
        }))
    }

    fn has_had(&self, command: &Command<'_>) -> bool {
        let (by, kind) = match command {
            // While it is pending, an approval that stands already may complete a quorum now.
            Command::Approve(review) => {
                return self.status != Status::PendingApproval && review.is_repeated(self);
            }
            Command::Reject { by, .. } => (by, DecisionKind::Reject),
            Command::Cancel { by, .. } => (by, DecisionKind::Cancel),
            Command::Reconcile { by, ran, .. } => (by, DecisionKind::finding(*ran)),
            _ => return false,
        };
        let mut decisions = self.decisions.iter().map(|record| &record.decision);
        decisions.any(|decision| decision.kind == kind && decision.actor.is(by))
    }

    fn approved(&self, review: Review<'_>) -> Result<Option<Transition>> {
        let Some(approval) = review.count_towards(self)? else {
            return Ok(None);
        };
        let (status, event) = match approval.is_complete {
            true => (Status::Approved, EventKind::Approved),
            false => (Status::PendingApproval, EventKind::PartiallyApproved),
        };
        let mut transition = self.moved_to(status);
        if approval.body.is_some() {
            transition.events.push(NewEvent::of(
                EventKind::Edited,
                self.status,
                &approval.decision,
            ));
        }
        transition.change.quorums = approval.quorums;
        transition.change.body = approval.body;
        Ok(Some(transition.recording(event, approval.decision)))
    }

    fn rejected(&self, by: &Actor, reason: &str) -> Transition {
        let decision = Decision::new(by.clone(), DecisionKind::Reject, reason);
        self.moved_to(Status::Rejected)
            .recording(EventKind::Rejected, decision)
    }

    fn cancelled(&self, by: &Actor, reason: &str) -> Transition {
        let decision = Decision::new(by.clone(), DecisionKind::Cancel, reason);
        self.moved_to(Status::Cancelled)
            .recording(EventKind::Cancelled, decision)
    }

    fn reconciled(&self, by: &Actor, ran: bool, note: &str) -> Transition {
        let finding = if ran {
            "FINDING_RAN"
        } else {
            "FINDING_DID_NOT_RUN"
        };
        let mut transition =
            self.moved_to(self.status)
                .announcing(EventKind::Reconciled, by, finding);
        transition.change.decision =
            Some(Decision::new(by.clone(), DecisionKind::finding(ran), note));
        transition
    }

    fn attempt_ended(&self, by: &Actor, report: &Report, key: &DataKey) -> Transition {
        let next = report
            .outcome
            .next(self.idempotent, self.progress.may_have_run);
        let progress = self.progress_after(report, next, key);
        let mut transition = self.moved_to(next.status()).with_progress(progress);
        match next {
            Next::Executed => transition.announcing(EventKind::Executed, by, ""),
            Next::Failed(reason) => transition.announcing(EventKind::Failed, by, &reason.name()),
            Next::Retry => {
                transition.change.run_after = report.backoff(self.attempts);
                transition
            }
        }
    }

    fn lost_in_restore(&self) -> Transition {
        let reason = FailureReason::OutcomeUnknown;
        let progress = Progress {
            may_have_run: true,
            failure: Some(reason),
            public_detail: Some(RESTORED.to_owned()),
            ..Progress::default()
        };
        self.moved_to(Status::Failed)
            .with_progress(progress)
            .announcing(EventKind::Failed, &Actor::system(), &reason.name())
    }
}

#[cfg(test)]
mod tests;
