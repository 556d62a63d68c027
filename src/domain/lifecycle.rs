//! The changes that can be made to an entry. Each is worked out here from one version of the
//! entry, and the store applies it only if that is still the current one.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{
    actor::Actor,
    entry::{Entry, Ruling, RulingKind},
    error::{Error, Reason, Result},
    execution::Progress,
    ids::{ApprovalId, KeyId, TenantId},
    status::Status,
};

#[derive(Clone, Debug)]
pub struct Change {
    pub target: Target,
    /// The same as `from` when an attempt is only rescheduled, which makes no event.
    pub to: Status,
    pub from: Status,
    pub actor: Actor,
    pub reason: String,
    pub ruling: Option<RulingKind>,
    /// Replaces the entry's, where an attempt has ended.
    pub progress: Option<Progress>,
    pub run_after: Duration,
}

/// One version of one entry.
#[derive(Clone, Debug)]
pub struct Target {
    pub tenant: TenantId,
    pub id: ApprovalId,
    pub key_id: KeyId,
    pub backend: String,
    pub version: i64,
}

impl Change {
    pub fn by_system(target: Target, from: Status, to: Status) -> Self {
        Self {
            target,
            from,
            to,
            actor: Actor::system(),
            reason: String::new(),
            ruling: None,
            progress: None,
            run_after: Duration::ZERO,
        }
    }

    pub fn expiry(target: Target) -> Self {
        Self::by_system(target, Status::PendingApproval, Status::Expired)
    }
}

impl Entry {
    pub fn target(&self) -> Target {
        Target {
            tenant: self.submission.tenant,
            id: self.submission.id,
            key_id: self.submission.key_id,
            backend: self.submission.route.backend.clone(),
            version: self.version,
        }
    }

    /// `None` if the actor has ruled so already.
    pub fn rule(&self, actor: &Actor, kind: RulingKind, reason: &str) -> Result<Option<Change>> {
        let repeated = |ruling: &Ruling| ruling.kind == kind && ruling.actor.is(actor);
        if self.rulings.iter().any(repeated) {
            return Ok(None);
        }
        let to = match (kind, self.status) {
            (RulingKind::Approve, Status::PendingApproval) => Status::Approved,
            (RulingKind::Reject, Status::PendingApproval) => Status::Rejected,
            (RulingKind::Cancel, Status::Approved) if self.leased || self.progress.may_have_run => {
                return Err(self.refusal(
                    Reason::AlreadyStarted,
                    "This write has started, so it can no longer be cancelled. Wait for its outcome.",
                ));
            }
            (RulingKind::Cancel, Status::PendingApproval | Status::Approved) => Status::Cancelled,
            _ => return Err(self.refusal(Reason::NotPending, &self.fate())),
        };
        Ok(Some(Change {
            actor: actor.clone(),
            reason: reason.to_owned(),
            ruling: Some(kind),
            ..Change::by_system(self.target(), self.status, to)
        }))
    }

    /// Mirrors a change that the store made at `at`, which saves reading the entry again.
    pub fn apply(&mut self, change: Change, at: DateTime<Utc>) {
        self.version += 1;
        self.status = change.to;
        self.overdue = false;
        self.leased = false;
        self.finished_at = change.to.is_final().then_some(at);
        self.rulings.extend(change.ruling.map(|kind| Ruling {
            actor: change.actor,
            kind,
            reason: change.reason,
            at,
        }));
        if let Some(progress) = change.progress {
            self.progress = progress;
        }
    }

    pub fn refusal(&self, reason: Reason, message: &str) -> Error {
        Error::new(reason, message).with("status", self.status.as_str().to_uppercase())
    }

    fn fate(&self) -> String {
        let status = self.status.as_str().to_uppercase();
        let cause = match (self.rulings.last(), self.status) {
            (_, Status::Expired) => "it expired before anybody decided".to_owned(),
            (None, _) => "it needed no approval".to_owned(),
            (Some(Ruling { actor, kind, .. }), _) => match kind {
                RulingKind::Approve => format!("{actor} approved it"),
                RulingKind::Reject => format!("{actor} rejected it"),
                RulingKind::Cancel => format!("{actor} cancelled it"),
            },
        };
        format!("This entry is {status} and not pending: {cause}. There is nothing left to decide.")
    }
}
