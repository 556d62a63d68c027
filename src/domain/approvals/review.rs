//! What an approval does to an entry: it completes its quorums, or brings it closer.

use super::{
    ApprovedBody, Decision, DecisionKind, DecisionRecord, Entry, NewBody, Status,
    patch::FieldChange,
    quorum::{self, Quorum, Tally},
};
use crate::domain::{
    access::{Actor, Operator},
    error::{Error, Reason, Result},
};

/// Each edit lets everybody approve again, so this bounds an entry's size.
const MAX_EDITS: usize = 16;

#[derive(Clone)]
pub struct Review<'a> {
    pub actor: &'a Actor,
    pub reason: &'a str,
    pub edit: Option<(NewBody, Vec<FieldChange>)>,
    /// What today's policy asks for the body as it will be.
    pub todays_quorums: Vec<Quorum>,
    /// The tenant's operators as they are now.
    pub operators: &'a [Operator],
    /// The actor made the agent's key, or a key that did.
    pub made_the_key: bool,
}

/// An approval that counts.
pub(super) struct CountedApproval {
    pub decision: Decision,
    /// Every quorum is met with it.
    pub is_complete: bool,
    /// The entry's from now on, if they change.
    pub quorums: Option<Vec<Quorum>>,
    pub body: Option<NewBody>,
}

impl Entry {
    /// Whether the actor has made these very changes before.
    pub fn was_edited_so(&self, actor: &Actor, changes: &[FieldChange]) -> bool {
        let same =
            |a: &FieldChange, b: &FieldChange| a.path == b.path && a.new_value == b.new_value;
        self.decisions
            .iter()
            .any(|DecisionRecord { decision, .. }| {
                let made = |change| decision.changes().iter().any(|made| same(made, change));
                decision.actor.is(actor) && changes.iter().all(made)
            })
    }

    pub fn tally(&self, operators: &[Operator]) -> Option<Tally> {
        let approvers = self.approvers();
        let quorums = self.submission.quorums.iter();
        let quorum = quorums
            .max_by_key(|quorum| (quorum.missing(&approvers, operators), quorum.approvals))?;
        Some(Tally {
            // Once it is decided, later changes to the operators are beside the point.
            received: match self.status {
                Status::PendingApproval => quorum.received(&approvers, operators),
                _ => approvers.len() as u32,
            },
            quorum: quorum.clone(),
        })
    }

    /// For each decision, whether it is an approval that no longer counts.
    pub fn lapsed(&self, operators: &[Operator]) -> Vec<bool> {
        let quorums = &self.submission.quorums;
        let disowned = |actor| {
            self.status == Status::PendingApproval
                && (quorums.iter().any(|quorum| quorum.bars(actor))
                    || !quorums.iter().any(|quorum| quorum.counts(actor, operators)))
        };
        let last_edit = self.last_edit();
        let decisions = self
            .decisions
            .iter()
            .map(|record| &record.decision)
            .enumerate();
        decisions
            .map(|(at, decision)| {
                decision.kind == DecisionKind::Approve
                    && (at < last_edit || disowned(&decision.actor))
            })
            .collect()
    }
}

impl Review<'_> {
    /// Whether the actor's approval of this very body stands already.
    pub(super) fn is_repeated(&self, entry: &Entry) -> bool {
        self.edit.is_none()
            && entry
                .approvers()
                .iter()
                .any(|approver| approver.is(self.actor))
    }

    /// `None` if it is repeated and completes nothing.
    pub(super) fn count_towards(self, entry: &Entry) -> Result<Option<CountedApproval>> {
        let write = &entry.submission;
        let mut approvers = if self.edit.is_some() {
            Vec::new()
        } else {
            entry.approvers()
        };
        let mut quorums = write.quorums.clone();
        quorum::add(&mut quorums, self.todays_quorums.clone());
        let is_repeated = self.is_repeated(entry);
        if !is_repeated {
            self.check_approver(&quorums)?;
            approvers.push(self.actor);
        }
        let is_complete = quorums
            .iter()
            .all(|quorum| quorum.missing(&approvers, self.operators) == 0);
        if is_repeated && !is_complete {
            return Ok(None);
        }

        let (body, changes) = self.edit.unzip();
        let edits = entry
            .decisions
            .iter()
            .filter(|record| !record.decision.changes().is_empty());
        if body.is_some() && edits.count() >= MAX_EDITS {
            let message =
                format!("This entry has been edited {MAX_EDITS} times, which is the limit.");
            return Err(Error::new(Reason::LimitExceeded, message));
        }
        let summary = body.as_ref().map_or(&write.summary, |body| &body.summary);
        let decision = Decision {
            approved_body: Some(ApprovedBody {
                sha256: summary.sha256.clone(),
                changes: changes.unwrap_or_default(),
            }),
            ..Decision::new(self.actor.clone(), DecisionKind::Approve, self.reason)
        };
        Ok(Some(CountedApproval {
            decision,
            is_complete,
            quorums: (quorums != write.quorums).then_some(quorums),
            body,
        }))
    }

    fn check_approver(&self, quorums: &[Quorum]) -> Result<()> {
        let refusal = |message: &str| Err(Error::new(Reason::NotAnApprover, message));
        if self.made_the_key && quorums.iter().any(|quorum| !quorum.self_approval) {
            return refusal(
                "Whoever made the agent's key may not approve this write. Ask somebody else.",
            );
        }
        let mut of_people = quorums
            .iter()
            .filter(|quorum| quorum.operators_only)
            .peekable();
        match of_people.peek().copied() {
            Some(quorum) if !of_people.any(|quorum| quorum.counts(self.actor, self.operators)) => {
                match quorum.approvers.join(", ").as_str() {
                    "" => refusal(
                        "Only a signed-in OWNER or ADMIN may approve this write. You may still reject it.",
                    ),
                    names => refusal(&format!(
                        "Only these may approve this write, signed in: {names}. You may still reject it."
                    )),
                }
            }
            _ => Ok(()),
        }
    }
}
