//! What an approval does to an entry: it completes its quorums, or brings it closer.

use super::{
    actor::Actor,
    entry::Entry,
    error::{Error, Reason, Result},
    lifecycle::{Change, NewBody},
    operator::Operator,
    patch::FieldChange,
    quorum::{self, Quorum, Tally},
    ruling::{Particulars, Ruling, RulingKind, Word},
    status::Status,
};

/// Each edit lets everybody approve again, so this bounds an entry's size.
const MAX_EDITS: usize = 16;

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

impl Entry {
    /// `None` if the actor's approval stands already and completes nothing.
    pub fn approve(&self, review: Review<'_>) -> Result<Option<Change>> {
        let Review {
            actor, operators, ..
        } = review;
        let mut approvers = if review.edit.is_some() {
            Vec::new()
        } else {
            self.approvers()
        };
        let repeated = approvers.iter().any(|approver| approver.is(actor));
        if self.status != Status::PendingApproval {
            return if repeated {
                Ok(None)
            } else {
                Err(self.not_pending())
            };
        }

        let mut quorums = self.submission.quorums.clone();
        quorum::add(&mut quorums, review.todays_quorums.clone());
        if !repeated {
            review.check_standing(&quorums)?;
            approvers.push(actor);
        }
        let complete = quorums
            .iter()
            .all(|quorum| quorum.missing(&approvers, operators) == 0);
        if repeated && !complete {
            return Ok(None);
        }

        let (body, changes) = review.edit.unzip();
        let edits = self
            .rulings
            .iter()
            .filter(|ruling| !ruling.word.changes().is_empty());
        if body.is_some() && edits.count() >= MAX_EDITS {
            let message =
                format!("This entry has been edited {MAX_EDITS} times, which is the limit.");
            return Err(Error::new(Reason::LimitExceeded, message));
        }
        let summary = body
            .as_ref()
            .map_or(&self.submission.summary, |body| &body.summary);
        let word = Word {
            particulars: Some(Particulars {
                sha256: summary.sha256.clone(),
                changes: changes.unwrap_or_default(),
            }),
            ..Word::new(actor.clone(), RulingKind::Approve, review.reason)
        };
        let to = if complete {
            Status::Approved
        } else {
            Status::PendingApproval
        };
        Ok(Some(Change {
            quorums: (quorums != self.submission.quorums).then_some(quorums),
            body,
            ..self.ruled(word, to)
        }))
    }

    /// Whether the actor has made these very changes before.
    pub fn was_edited_so(&self, actor: &Actor, changes: &[FieldChange]) -> bool {
        let same =
            |a: &FieldChange, b: &FieldChange| a.path == b.path && a.new_value == b.new_value;
        self.rulings.iter().any(|Ruling { word, .. }| {
            let made = |change| word.changes().iter().any(|made| same(made, change));
            word.actor.is(actor) && changes.iter().all(made)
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

    /// For each ruling, whether it is an approval that no longer counts.
    pub fn lapsed(&self, operators: &[Operator]) -> Vec<bool> {
        let quorums = &self.submission.quorums;
        let disowned = |actor| {
            self.status == Status::PendingApproval
                && (quorums.iter().any(|quorum| quorum.bars(actor))
                    || !quorums.iter().any(|quorum| quorum.counts(actor, operators)))
        };
        let last_edit = self.last_edit();
        let words = self.rulings.iter().map(|ruling| &ruling.word).enumerate();
        words
            .map(|(at, word)| {
                word.kind == RulingKind::Approve && (at < last_edit || disowned(&word.actor))
            })
            .collect()
    }
}

impl Review<'_> {
    fn check_standing(&self, quorums: &[Quorum]) -> Result<()> {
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
