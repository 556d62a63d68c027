//! Decide, Cancel and Reconcile.

use std::collections::HashMap;

use futures_util::future::join_all;
use tokio::sync::Mutex;

use super::{Approving, Service};
use crate::{
    domain::{
        access::{Caller, Permit, can},
        entry::{Approval, Entry},
        error::{Reason, Result},
        ids::ApprovalId,
        lifecycle::Change,
        ruling::{RulingKind, Word},
        status::Status,
        text,
    },
    store::{Circumstances, Pending},
};

/// In one call that decides, reconciles or resubmits many.
pub const MAX_ENTRIES_AT_ONCE: usize = 100;

pub enum Decision {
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

impl Service {
    pub async fn decide(
        &self,
        caller: &Permit<can::Decide>,
        id: ApprovalId,
        decision: &Decision,
    ) -> Result<Approval> {
        let entry = match decision {
            Decision::Approve(approving) => self.approve(caller, id, approving).await?,
            Decision::Reject {
                reason,
                expected_sha256,
            } => {
                self.rule(caller, id, RulingKind::Reject, reason, expected_sha256)
                    .await?
            }
        };
        self.view(caller, entry).await
    }

    /// One outcome for each decision. One that a door could not parse is passed in as its error.
    pub async fn decide_many(
        &self,
        caller: &Permit<can::Decide>,
        decisions: Vec<Result<(ApprovalId, Decision)>>,
    ) -> Result<Vec<Result<Status>>> {
        text::check_count("decisions", decisions.len(), MAX_ENTRIES_AT_ONCE)?;
        let turns: HashMap<_, _> = decisions
            .iter()
            .flatten()
            .map(|(id, _)| (*id, Mutex::new(())))
            .collect();
        let decide = |decision: Result<(ApprovalId, Decision)>| async {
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
        id: ApprovalId,
        reason: &str,
    ) -> Result<Approval> {
        self.view(
            caller,
            self.rule(caller, id, RulingKind::Cancel, reason, "")
                .await?,
        )
        .await
    }

    pub async fn reconcile(
        &self,
        caller: &Permit<can::Decide>,
        id: ApprovalId,
        Finding { ran, note }: &Finding,
    ) -> Result<Approval> {
        text::check("note", note, text::MAX_NOTE_BYTES)?;
        let kind = if *ran {
            RulingKind::Ran
        } else {
            RulingKind::DidNotRun
        };
        self.view(caller, self.rule(caller, id, kind, note, "").await?)
            .await
    }

    /// As [`Self::decide_many`].
    pub async fn reconcile_many(
        &self,
        caller: &Permit<can::Decide>,
        findings: Vec<Result<(ApprovalId, Finding)>>,
    ) -> Result<Vec<Result<Status>>> {
        text::check_count("reconciliations", findings.len(), MAX_ENTRIES_AT_ONCE)?;
        let reconcile = |finding: Result<(ApprovalId, Finding)>| async {
            let (id, finding) = finding?;
            Ok(self.reconcile(caller, id, &finding).await?.entry.status)
        };
        Ok(join_all(findings.into_iter().map(reconcile)).await)
    }

    async fn rule(
        &self,
        caller: &Caller,
        id: ApprovalId,
        kind: RulingKind,
        reason: &str,
        expected_sha256: &str,
    ) -> Result<Entry> {
        text::check("reason", reason, text::MAX_NOTE_BYTES)?;
        let word = Word::new(caller.actor(), kind, reason);
        // Losing a race means that the entry moved on, so this ends with its lifecycle.
        loop {
            let mut entry = self.entry_to_decide(caller, id).await?.entry;
            let Some(change) = entry.rule(word.clone())? else {
                return Ok(entry);
            };
            check_unchanged(&entry, expected_sha256)?;
            if self.try_change(&mut entry, change).await? {
                return Ok(entry);
            }
        }
    }

    /// The entry, whatever its status.
    pub(super) async fn entry_to_decide(&self, caller: &Caller, id: ApprovalId) -> Result<Pending> {
        let pending = self.store.pending_entry(caller.tenant, id).await?;
        match pending.filter(|pending| caller.may_see(pending.entry.submission.key_id)) {
            Some(pending) => Ok(pending),
            None => Ok(Pending {
                entry: Box::pin(self.visible_entry(caller, id)).await?,
                sealed_body: None,
                circumstances: Circumstances::default(),
            }),
        }
    }

    /// False if the entry has changed since it was read.
    pub(super) async fn try_change(&self, entry: &mut Entry, change: Change) -> Result<bool> {
        let moment = self.store.change_entry(&change).await?;
        if let (Some(moment), Status::PendingApproval, Status::Approved | Status::Rejected) =
            (moment, change.from, change.to)
        {
            let waited = (moment - entry.created_at).as_seconds_f64();
            metrics::histogram!("holdgate_decision_seconds").record(waited);
        }
        Ok(moment.map(|moment| entry.apply(change, moment)).is_some())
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
