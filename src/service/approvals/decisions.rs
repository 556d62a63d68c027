//! Decide, Cancel and Reconcile.

use std::collections::HashMap;

use futures_util::future::join_all;
use tokio::sync::Mutex;

use super::{Decisions, commit};
use crate::{
    domain::{
        access::can,
        approvals::{Command, Entry, EntryView, Status},
        error::{Reason, Result},
        ids::EntryId,
        text,
    },
    service::{Approving, Caller, Permit},
    store::{Circumstances, EntryToDecide},
};

/// In one call that decides, reconciles or resubmits many.
pub const MAX_ENTRIES_AT_ONCE: usize = 100;

pub enum DecisionInput {
    Approve(Approving),
    Reject {
        reason: String,
        /// Empty if the reviewer names no digest.
        expected_sha256: String,
    },
}

/// What somebody found had become of a write whose outcome was unknown.
pub struct Finding {
    pub ran: bool,
    pub note: String,
}

impl Decisions {
    pub async fn decide(
        &self,
        caller: &Permit<can::Decide>,
        id: EntryId,
        decision: &DecisionInput,
    ) -> Result<EntryView> {
        let entry = match decision {
            DecisionInput::Approve(approving) => self.approve(caller, id, approving).await?,
            DecisionInput::Reject {
                reason,
                expected_sha256,
            } => {
                text::check("reason", reason, text::MAX_NOTE_BYTES)?;
                self.carry_out(
                    caller,
                    id,
                    Command::Reject {
                        by: &caller.actor(),
                        reason,
                    },
                    expected_sha256,
                )
                .await?
            }
        };
        self.entries.view(caller, entry).await
    }

    /// One outcome for each decision. One that a door could not parse is passed in as its error.
    pub async fn decide_many(
        &self,
        caller: &Permit<can::Decide>,
        decisions: Vec<Result<(EntryId, DecisionInput)>>,
    ) -> Result<Vec<Result<Status>>> {
        text::check_count("decisions", decisions.len(), MAX_ENTRIES_AT_ONCE)?;
        let turns: HashMap<_, _> = decisions
            .iter()
            .flatten()
            .map(|(id, _)| (*id, Mutex::new(())))
            .collect();
        let decide = |decision: Result<(EntryId, DecisionInput)>| async {
            let (id, decision) = decision?;
            // Decisions on one entry are made in the order given.
            let _turn = turns[&id].lock().await;
            Ok(self.decide(caller, id, &decision).await?.entry.status)
        };
        Ok(join_all(decisions.into_iter().map(decide)).await)
    }

    pub async fn cancel(
        &self,
        caller: &Permit<can::Cancel>,
        id: EntryId,
        reason: &str,
    ) -> Result<EntryView> {
        text::check("reason", reason, text::MAX_NOTE_BYTES)?;
        let by = &caller.actor();
        let entry = self
            .carry_out(caller, id, Command::Cancel { by, reason }, "")
            .await?;
        self.entries.view(caller, entry).await
    }

    pub async fn reconcile(
        &self,
        caller: &Permit<can::Decide>,
        id: EntryId,
        Finding { ran, note }: &Finding,
    ) -> Result<EntryView> {
        text::check("note", note, text::MAX_NOTE_BYTES)?;
        let (by, ran) = (&caller.actor(), *ran);
        let entry = self
            .carry_out(caller, id, Command::Reconcile { by, ran, note }, "")
            .await?;
        self.entries.view(caller, entry).await
    }

    /// As [`Self::decide_many`].
    pub async fn reconcile_many(
        &self,
        caller: &Permit<can::Decide>,
        findings: Vec<Result<(EntryId, Finding)>>,
    ) -> Result<Vec<Result<Status>>> {
        text::check_count("reconciliations", findings.len(), MAX_ENTRIES_AT_ONCE)?;
        let reconcile = |finding: Result<(EntryId, Finding)>| async {
            let (id, finding) = finding?;
            Ok(self.reconcile(caller, id, &finding).await?.entry.status)
        };
        Ok(join_all(findings.into_iter().map(reconcile)).await)
    }

    async fn carry_out(
        &self,
        caller: &Caller,
        id: EntryId,
        command: Command<'_>,
        expected_sha256: &str,
    ) -> Result<Entry> {
        // Losing a race means that the entry moved on, so this ends with its lifecycle.
        loop {
            let mut entry = self.entry_to_decide(caller, id).await?.entry;
            let Some(transition) = entry.handle(command.clone())? else {
                return Ok(entry);
            };
            check_unchanged(&entry, expected_sha256)?;
            if commit(&self.store, caller.into(), &mut entry, transition).await? {
                return Ok(entry);
            }
        }
    }

    /// The entry, whatever its status.
    pub(super) async fn entry_to_decide(
        &self,
        caller: &Caller,
        id: EntryId,
    ) -> Result<EntryToDecide> {
        let pending = self.store.approvals(caller).pending_entry(id).await?;
        match pending.filter(|pending| caller.may_see(pending.entry.submission.key_id)) {
            Some(pending) => Ok(pending),
            None => Ok(EntryToDecide {
                entry: Box::pin(self.entries.visible_entry(caller, id)).await?,
                sealed_body: None,
                circumstances: Circumstances::default(),
            }),
        }
    }
}

pub(super) fn check_unchanged(entry: &Entry, expected_sha256: &str) -> Result<()> {
    let expected = expected_sha256.trim();
    if expected.is_empty() || expected.eq_ignore_ascii_case(&entry.submission.summary.sha256) {
        return Ok(());
    }
    let message = "The body is not the one that you saw. Read the entry again, and decide on it as it is now.";
    Err(entry.refusal(Reason::BodyChanged, message))
}
