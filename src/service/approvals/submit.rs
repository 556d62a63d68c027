//! Submit: store a write once, and wait for its outcome if it runs at once.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use tokio::time::Instant;

use super::{Submissions, judging::Request};
use crate::{
    domain::{
        access::{Actor, can, token},
        approvals::{
            Decision, DecisionKind, Entry, EntryView, Origin, Start, Status, Submission,
            SubmitterNotes, quorum,
        },
        catalog::BackendType,
        error::{Error, Reason, Result},
        policy::{Charge, Mode, Verdict},
        sealing::Place,
    },
    service::{Caller, Permit, settings::TenantSettings},
    store::{BudgetedInsert, NewEntry},
};

const MAX_WAIT_FOR_OUTCOME: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct SubmitInput {
    pub action: String,
    pub body: String,
    pub idempotency_key: String,
    /// Without a `traceparent`, the request's own is taken.
    pub notes: SubmitterNotes,
    pub ttl: Option<Duration>,
    pub dry_run: bool,
    pub run_by_caller: bool,
    /// If the key has the same write held, or approved and unfinished, return that entry.
    pub join_pending: bool,
    /// When the caller needs its answer.
    pub deadline: Option<Instant>,
}

pub struct Submitted {
    pub view: EntryView,
    pub deduplicated: bool,
}

impl Submissions {
    pub async fn submit(
        &self,
        caller: &Permit<can::Submit>,
        input: SubmitInput,
    ) -> Result<Submitted> {
        caller.allowance.weigh(input.body.len())?;
        let request = self
            .checked(caller, caller.principal.clone(), input)
            .await?;
        self.take_in(caller, request).await
    }

    /// The caller gets the answer, but need not be the submitter.
    pub(super) async fn take_in(&self, caller: &Caller, request: Request) -> Result<Submitted> {
        let request = &Arc::new(request);
        let (settings, judged) = self.judge(caller, request).await?;
        let stored = match judged {
            Ok(judged) => self.store_once(caller, request, &settings, judged).await?,
            // A retry must find its entry even if the catalog would refuse the write by now.
            Err(refusal) => (
                self.earlier_entry(caller, request).await?.ok_or(refusal)?,
                true,
            ),
        };
        if request.input.dry_run {
            let (entry, deduplicated) = stored;
            return Ok(Submitted {
                view: settings.view(caller, entry)?,
                deduplicated,
            });
        }
        self.answer(caller, &settings, stored, request.input.deadline)
            .await
    }

    /// Waits for the outcome of an entry that runs at once.
    pub(super) async fn answer(
        &self,
        caller: &Caller,
        settings: &TenantSettings,
        (mut entry, deduplicated): (Entry, bool),
        deadline: Option<Instant>,
    ) -> Result<Submitted> {
        let runs_now = entry.status == Status::Approved
            && entry.decisions.is_empty()
            && entry.submission.route.kind() != BackendType::Caller
            && deadline.is_none_or(|deadline| deadline > Instant::now());
        if runs_now {
            let longest = Instant::now() + MAX_WAIT_FOR_OUTCOME;
            let until = deadline.map_or(longest, |deadline| deadline.min(longest));
            let outcome =
                self.entries
                    .until_final(caller, entry.submission.id, until, &self.drained);
            // The entry is committed, so its id is a better answer than any error.
            if let Ok(Ok(latest)) = tokio::time::timeout_at(until, Box::pin(outcome)).await {
                entry = latest;
            }
        }
        let mut view = settings.view(caller, entry)?;
        self.entries.link_resubmission(caller, &mut view).await?;
        Ok(Submitted { view, deduplicated })
    }

    /// The entry, and whether an earlier call made it.
    async fn store_once(
        &self,
        caller: &Caller,
        request: &Request,
        settings: &TenantSettings,
        (mut submission, verdict): (Submission, Verdict),
    ) -> Result<(Entry, bool)> {
        // The first call may have been held by a budget or a policy that would let this one run.
        if request.input.join_pending
            && verdict.mode == Mode::AutoExecute
            && let Some(twin) = self.store.approvals(caller).held_twin(&submission).await?
        {
            return Ok((twin, true));
        }
        let mut charge = verdict.charge.as_ref();
        let mut start = match verdict.mode {
            Mode::Deny => rejected_by(
                &verdict,
                &format!("Denied by {}.", Actor::policy(&verdict.rule)),
            ),
            mode => match self.cooling_off(caller, &mut submission, &verdict).await? {
                Some(rejected) => {
                    charge = None;
                    rejected
                }
                None if mode == Mode::AutoExecute => Start::Running,
                None => hold(&mut submission, &verdict),
            },
        };
        let max_pending = settings.policy.max_pending_per_key();
        loop {
            let held = start.status() == Status::PendingApproval;
            let entry = NewEntry {
                submission: &submission,
                start: &start,
                idempotency_key: request.idempotency_key(),
                sealed_body: settings
                    .data_key
                    .seal(Place::Body(submission.id), request.body.text()),
                max_pending,
                join_pending: held && request.input.join_pending,
            };
            match self
                .insert(caller, entry, charge, request.input.dry_run)
                .await?
            {
                BudgetedInsert::Within(Some(moment)) => {
                    return Ok((Entry::new(submission, start, moment), false));
                }
                BudgetedInsert::Within(None) => {}
                BudgetedInsert::OverBudget => {
                    (start, charge) = (hold(&mut submission, &verdict), None);
                    continue;
                }
            }

            if let Some(earlier) = self.earlier_entry(caller, request).await? {
                return Ok((earlier, true));
            }
            if held
                && request.input.join_pending
                && let Some(twin) = self.store.approvals(caller).held_twin(&submission).await?
            {
                return Ok((twin, true));
            }
            // If nothing is in the way by now, what was has just gone, so try again.
            self.check_key(caller, request, held.then_some(max_pending))
                .await?;
            if request.input.dry_run {
                return Ok((Entry::new(submission, start, Utc::now()), false));
            }
        }
    }

    async fn insert(
        &self,
        caller: &Caller,
        entry: NewEntry<'_>,
        charge: Option<&Charge>,
        dry_run: bool,
    ) -> Result<BudgetedInsert> {
        let store = self.store.approvals(caller);
        match (charge, dry_run) {
            (None, false) => store.insert_entry(entry).await.map(BudgetedInsert::Within),
            (Some(charge), false) => {
                self.store
                    .policy(caller)
                    .insert_within_budget(entry, charge)
                    .await
            }
            (Some(charge), true)
                if !self
                    .store
                    .policy(caller)
                    .fits_budget(entry.submission, charge)
                    .await? =>
            {
                Ok(BudgetedInsert::OverBudget)
            }
            (_, true) => Ok(BudgetedInsert::Within(None)),
        }
    }

    /// The rejection, if somebody has rejected the same write within the rule's cooldown. It also
    /// stops a write that a budget has room for again.
    async fn cooling_off(
        &self,
        caller: &Caller,
        submission: &mut Submission,
        verdict: &Verdict,
    ) -> Result<Option<Start>> {
        let Some(cooldown) = verdict.cooldown else {
            return Ok(None);
        };
        let store = self.store.approvals(caller);
        let Some(earlier) = store.rejected_twin(submission, cooldown).await? else {
            return Ok(None);
        };
        submission.origin.get_or_insert(Origin::Cooldown {
            of: earlier.submission.id,
        });
        let reason = earlier
            .decisions
            .last()
            .map(|record| record.decision.reason.as_str());
        let reason = reason.filter(|reason| !reason.is_empty());
        let reason = reason.unwrap_or("A reviewer has rejected this same write.");
        Ok(Some(rejected_by(verdict, reason)))
    }

    async fn earlier_entry(&self, caller: &Caller, request: &Request) -> Result<Option<Entry>> {
        let Some(idempotency_key) = request.idempotency_key() else {
            return Ok(None);
        };
        let store = self.store.approvals(caller);
        let found = store.entry_by_idempotency_key(request.key_id, idempotency_key);
        let Some(entry) = found.await? else {
            return Ok(None);
        };
        let earlier = &entry.submission;
        let submitted_sha256 = entry
            .first_sha256
            .as_ref()
            .unwrap_or(&earlier.summary.sha256);
        if earlier.action != request.input.action
            || *submitted_sha256 != hex::encode(request.body.sha256())
        {
            return Err(Error::new(
                Reason::IdempotencyKeyReused,
                "This idempotency key was used with another action or body. Use a new key for a new write.",
            ));
        }
        request.check_runner(earlier.route.kind())?;
        Box::pin(self.entries.expired_if_overdue(caller, entry))
            .await
            .map(Some)
    }

    async fn check_key(
        &self,
        caller: &Caller,
        request: &Request,
        max_pending: Option<i64>,
    ) -> Result<()> {
        let key = self.store.access(caller).key(request.key_id).await?;
        let key = key
            .filter(|key| key.revoked_at.is_none())
            .ok_or_else(token::refused)?;
        match max_pending {
            Some(max) if key.pending_count >= max => Err(Error::new(
                Reason::TooManyPending,
                format!(
                    "This key has reached its limit of {max} pending entries. Wait for decisions, \
                     cancel some, or raise max_pending_per_key in the policy."
                ),
            )
            .retry_after(Duration::from_secs(5))),
            _ => Ok(()),
        }
    }

    pub async fn has_used_idempotency_key(
        &self,
        caller: &Permit<can::Submit>,
        idempotency_key: &str,
    ) -> Result<bool> {
        let Some(key) = caller.key_id() else {
            return Ok(false);
        };
        let store = self.store.approvals(caller);
        let found = store.entry_by_idempotency_key(key, idempotency_key);
        Ok(found.await?.is_some())
    }
}

fn hold(submission: &mut Submission, verdict: &Verdict) -> Start {
    quorum::add(&mut submission.quorums, verdict.quorums.iter().cloned());
    Start::Held { ttl: verdict.ttl }
}

fn rejected_by(verdict: &Verdict, reason: &str) -> Start {
    Start::Rejected(Decision::new(
        Actor::policy(&verdict.rule),
        DecisionKind::Reject,
        reason,
    ))
}
