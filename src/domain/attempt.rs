//! The changes that end an attempt at an approved entry.

use super::{
    actor::Actor,
    entry::Entry,
    execution::{FailureReason, Outcome, Progress, Report},
    lifecycle::Change,
    ruling::{RulingKind, Word},
    sealing::{DataKey, Place},
    status::Status,
};

pub const KEY_REVOKED: &str = "The key that submitted it was revoked.";

impl Entry {
    /// The change to make instead of running a claimed entry, if it must not be sent after all.
    pub fn withdrawal(&self, agent_revoked: bool, key: &DataKey) -> Option<Change> {
        if self.progress.may_have_run {
            let detail =
                "An earlier attempt may have run, and the backend is no longer idempotent.";
            let report = Report::of(Outcome::GivenUp, detail);
            return (!self.idempotent).then(|| self.attempt_ended(&report, Actor::system(), key));
        }
        // Revocation cancels entries itself, but not one that was leased at that moment.
        let word = || Word::new(Actor::system(), RulingKind::Cancel, KEY_REVOKED);
        agent_revoked.then(|| self.ruled(word(), Status::Cancelled))
    }

    pub fn attempt_ended(&self, report: &Report, actor: Actor, key: &DataKey) -> Change {
        let ran_before = self.progress.may_have_run;
        let next = report.outcome.next(self.idempotent, ran_before);
        let text = match report.outcome {
            Outcome::Refused if ran_before => {
                &format!("An earlier attempt may have run. {}", report.text)
            }
            _ => &report.text,
        };
        let progress = Progress {
            may_have_run: ran_before || report.outcome.may_have_run(),
            http_status: report
                .http_status
                .map(i32::from)
                .or(self.progress.http_status),
            failure: next.failure(),
            sealed_outcome: Some(key.seal(Place::Outcome(self.submission.id), text)),
            result_incomplete: report.result_incomplete,
        };
        let reason = progress.failure.map(FailureReason::name);
        Change {
            actor,
            reason: reason.unwrap_or_default(),
            progress: Some(progress),
            run_after: report.backoff(self.attempts),
            ..Change::by_system(self.target(), Status::Approved, next.status())
        }
    }

    pub fn is_leased_under(&self, fencing_token: i64) -> bool {
        self.leased && self.version == fencing_token
    }

    /// Whether the lease ended just as `outcome` would have ended it, as after a repeated report.
    pub fn already_shows(&self, fencing_token: i64, outcome: Outcome) -> bool {
        let next = outcome.next(self.idempotent, self.progress.may_have_run);
        self.attempts > 0
            && self.version - 1 == fencing_token
            && !self.leased
            && (self.status, self.progress.failure) == (next.status(), next.failure())
    }
}
