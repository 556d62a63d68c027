//! What a command comes to. It is worked out from one version of an entry, and the store commits it
//! only if that is still the current one.

use std::time::Duration;

use chrono::{DateTime, Utc};

use crate::domain::{
    access::Actor,
    approvals::{
        ApprovedBody, Decision, DecisionRecord, Entry, Status, quorum::Quorum, summary::Summary,
    },
    events::EventKind,
    execution::Progress,
    ids::ClaimId,
};

#[derive(Clone, Debug)]
pub struct Transition {
    pub change: Change,
    /// They commit with the change, in this order.
    pub events: Vec<NewEvent>,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub from: Status,
    pub to: Status,
    pub decision: Option<Decision>,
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

/// An event before the store has numbered and dated it.
#[derive(Clone, Debug)]
pub struct NewEvent {
    pub kind: EventKind,
    /// The entry's, after the event.
    pub status: Status,
    pub actor: Actor,
    pub reason: String,
    pub approved_body: Option<ApprovedBody>,
}

impl NewEvent {
    pub fn new(kind: EventKind, status: Status, actor: &Actor, reason: &str) -> Self {
        let (actor, reason) = (actor.clone(), reason.to_owned());
        Self {
            kind,
            status,
            actor,
            reason,
            approved_body: None,
        }
    }

    pub fn of(kind: EventKind, status: Status, decision: &Decision) -> Self {
        Self {
            approved_body: decision.approved_body.clone(),
            ..Self::new(kind, status, &decision.actor, &decision.reason)
        }
    }
}

impl Transition {
    /// For an approval: its commit also starts the first attempt.
    pub fn with_lease(mut self, claim: Claim) -> Self {
        self.change.claim = Some(claim);
        self
    }

    pub(super) fn announcing(mut self, kind: EventKind, actor: &Actor, reason: &str) -> Self {
        self.events
            .push(NewEvent::new(kind, self.change.to, actor, reason));
        self
    }

    pub(super) fn recording(mut self, kind: EventKind, decision: Decision) -> Self {
        self.events
            .push(NewEvent::of(kind, self.change.to, &decision));
        self.change.decision = Some(decision);
        self
    }

    pub(super) fn with_progress(mut self, progress: Progress) -> Self {
        self.change.progress = Some(progress);
        self
    }
}

impl Entry {
    pub(super) fn moved_to(&self, to: Status) -> Transition {
        let change = Change {
            from: self.status,
            to,
            decision: None,
            run_after: Duration::ZERO,
            claim: None,
            progress: None,
            quorums: None,
            body: None,
        };
        Transition {
            change,
            events: Vec::new(),
        }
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
        self.decisions.extend(
            change
                .decision
                .map(|decision| DecisionRecord { decision, at }),
        );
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
}
