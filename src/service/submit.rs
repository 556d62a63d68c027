//! Submit: store a write once, and wait for its outcome if it runs at once.

use std::{sync::Arc, time::Duration};

use chrono::Utc;
use tokio::time::Instant;

use super::{Service, judging::Request, setup::Setup};
use crate::{
    admission,
    domain::{
        access::{Caller, Permit, can},
        actor::Actor,
        catalog::BackendType,
        entry::{Approval, Entry, Origin, Start, Submission},
        error::{Error, Reason, Result},
        policy::{Charge, Mode, Verdict},
        quorum,
        ruling::{RulingKind, Word},
        sealing::Place,
        status::Status,
        text::Labels,
        token,
    },
    store::{NewEntry, Spending},
};

const MAX_WAIT_FOR_OUTCOME: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct SubmitInput {
    pub action: String,
    pub body: String,
    pub idempotency_key: String,
    pub justification: String,
    pub ttl: Option<Duration>,
    pub labels: Labels,
    pub dry_run: bool,
    pub run_by_caller: bool,
    /// If the key has the same write held, or approved and unfinished, return that entry.
    pub join_pending: bool,
    /// Only where the message carries one. The request's own header is found without this.
    pub traceparent: Option<String>,
    /// When the caller needs its answer.
    pub deadline: Option<Instant>,
}

pub struct Submitted {
    pub approval: Approval,
    pub deduplicated: bool,
}

impl Service {
    pub async fn submit(
        &self,
        caller: &Permit<can::Submit>,
        input: SubmitInput,
    ) -> Result<Submitted> {
        admission::weigh(input.body.len())?;

        let request = self.checked(caller.caller(), input).await?;
        self.take_in(caller, request).await
    }

    /// `viewer` is who gets the answer.
    pub(super) async fn take_in(&self, viewer: &Caller, request: Request) -> Result<Submitted> {
        let request = &Arc::new(request);
        let (setup, judged) = self.judge(request).await?;
        let stored = match judged {
            Ok(judged) => self.store_once(request, &setup, judged).await?,
            // A retry must find its entry even if the catalog would refuse the write by now.
            Err(refusal) => (self.earlier_entry(request).await?.ok_or(refusal)?, true),
        };
        if request.input.dry_run {
            let (entry, deduplicated) = stored;
            return Ok(Submitted {
                approval: setup.view(viewer, entry)?,
                deduplicated,
            });
        }
        self.answer(viewer, &setup, stored, request.input.deadline)
            .await
    }

    /// Waits for the outcome of an entry that runs at once.
    pub(super) async fn answer(
        &self,
        viewer: &Caller,
        setup: &Setup,
        (mut entry, deduplicated): (Entry, bool),
        deadline: Option<Instant>,
    ) -> Result<Submitted> {
        let runs_now = entry.status == Status::Approved
            && entry.rulings.is_empty()
            && entry.submission.route.backend_type != BackendType::Caller
            && deadline.is_none_or(|deadline| deadline > Instant::now());
        if runs_now {
            let longest = Instant::now() + MAX_WAIT_FOR_OUTCOME;
            let until = deadline.map_or(longest, |deadline| deadline.min(longest));
            let outcome = self.until_final(viewer, entry.submission.id, until, &self.drained);
            // The entry is committed, so its id is a better answer than any error.
            if let Ok(Ok(latest)) = tokio::time::timeout_at(until, Box::pin(outcome)).await {
                entry = latest;
            }
        }
        let mut approval = setup.view(viewer, entry)?;
        self.link_resubmission(&mut approval).await?;
        Ok(Submitted {
            approval,
            deduplicated,
        })
    }

    /// The entry, and whether an earlier call made it.
    async fn store_once(
        &self,
        request: &Request,
        setup: &Setup,
        (mut submission, verdict): (Submission, Verdict),
    ) -> Result<(Entry, bool)> {
        // The first call may have been held by a budget or a policy that would let this one run.
        if request.input.join_pending
            && verdict.mode == Mode::AutoExecute
            && let Some(twin) = Box::pin(self.store.held_twin(&submission)).await?
        {
            return Ok((twin, true));
        }
        let mut charge = verdict.charge.as_ref();
        let mut start = match verdict.mode {
            Mode::Deny => rejected_by(
                &verdict,
                &format!("Denied by {}.", Actor::policy(&verdict.rule)),
            ),
            mode => match self.cooling_off(&mut submission, &verdict).await? {
                Some(rejected) => {
                    charge = None;
                    rejected
                }
                None if mode == Mode::AutoExecute => Start::Running,
                None => hold(&mut submission, &verdict),
            },
        };
        let max_pending = setup.policy.max_pending_per_key();
        loop {
            let held = start.status() == Status::PendingApproval;
            let entry = NewEntry {
                submission: &submission,
                start: &start,
                idempotency_key: request.idempotency_key(),
                sealed_body: setup
                    .data_key
                    .seal(Place::Body(submission.id), request.body.text()),
                max_pending,
                join_pending: held && request.input.join_pending,
            };
            match self.insert(entry, charge, request.input.dry_run).await? {
                Spending::Within(Some(moment)) => {
                    return Ok((Entry::new(submission, start, moment), false));
                }
                Spending::Within(None) => {}
                Spending::OverBudget => {
                    (start, charge) = (hold(&mut submission, &verdict), None);
                    continue;
                }
            }

            if let Some(earlier) = self.earlier_entry(request).await? {
                return Ok((earlier, true));
            }
            if held
                && request.input.join_pending
                && let Some(twin) = Box::pin(self.store.held_twin(&submission)).await?
            {
                return Ok((twin, true));
            }
            // If nothing is in the way by now, what was has just gone, so try again.
            self.check_key(request, held.then_some(max_pending)).await?;
            if request.input.dry_run {
                return Ok((Entry::new(submission, start, Utc::now()), false));
            }
        }
    }

    async fn insert(
        &self,
        entry: NewEntry<'_>,
        charge: Option<&Charge>,
        dry_run: bool,
    ) -> Result<Spending> {
        match (charge, dry_run) {
            (None, false) => self.store.insert_entry(entry).await.map(Spending::Within),
            (Some(charge), false) => Box::pin(self.store.insert_within_budget(entry, charge)).await,
            (Some(charge), true)
                if !Box::pin(self.store.fits_budget(entry.submission, charge)).await? =>
            {
                Ok(Spending::OverBudget)
            }
            (_, true) => Ok(Spending::Within(None)),
        }
    }

    /// The rejection, if somebody has rejected the same write within the rule's cooldown. It also
    /// stops a write that a budget has room for again.
    async fn cooling_off(
        &self,
        submission: &mut Submission,
        verdict: &Verdict,
    ) -> Result<Option<Start>> {
        let Some(cooldown) = verdict.cooldown else {
            return Ok(None);
        };
        let Some(earlier) = Box::pin(self.store.rejected_twin(submission, cooldown)).await? else {
            return Ok(None);
        };
        submission.origin.get_or_insert(Origin::Cooldown {
            of: earlier.submission.id,
        });
        let reason = earlier
            .rulings
            .last()
            .map(|ruling| ruling.word.reason.as_str());
        let reason = reason.filter(|reason| !reason.is_empty());
        let reason = reason.unwrap_or("A reviewer has rejected this same write.");
        Ok(Some(rejected_by(verdict, reason)))
    }

    async fn earlier_entry(&self, request: &Request) -> Result<Option<Entry>> {
        let Some(idempotency_key) = request.idempotency_key() else {
            return Ok(None);
        };
        let found = self.store.entry_by_idempotency_key(
            request.caller.tenant,
            request.key_id,
            idempotency_key,
        );
        let Some(entry) = Box::pin(found).await? else {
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
        request.check_runner(earlier.route.backend_type)?;
        Box::pin(self.expired_if_overdue(entry)).await.map(Some)
    }

    async fn check_key(&self, request: &Request, max_pending: Option<i64>) -> Result<()> {
        let key = Box::pin(self.store.key(request.caller.tenant, request.key_id)).await?;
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
}

fn hold(submission: &mut Submission, verdict: &Verdict) -> Start {
    quorum::add(&mut submission.quorums, verdict.quorums.iter().cloned());
    Start::Held { ttl: verdict.ttl }
}

fn rejected_by(verdict: &Verdict, reason: &str) -> Start {
    Start::Rejected(Word::new(
        Actor::policy(&verdict.rule),
        RulingKind::Reject,
        reason,
    ))
}
