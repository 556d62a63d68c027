//! Submit: judge a write, store it, and wait for its outcome if it runs at once.

use std::time::Duration;

use chrono::Utc;
use tokio::time::Instant;

use super::{Service, setup::Setup};
use crate::{
    admission,
    domain::{
        access::{Caller, Permit, can},
        body::Body,
        catalog::{Action, BackendType, Route},
        entry::{Approval, Entry, Submission},
        error::{Error, Reason, Result},
        ids::{self, ApprovalId, KeyId},
        key::KeyType,
        policy::{Mode, Write},
        sealing::Place,
        status::Status,
        summary::Summary,
        text::{self, Labels},
        token,
    },
    store::NewEntry,
};

const MAX_IDEMPOTENCY_KEY_BYTES: usize = 255;
const MIN_TTL: Duration = Duration::from_secs(1);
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
    /// When the caller needs its answer.
    pub deadline: Option<Instant>,
}

pub struct Submitted {
    pub approval: Approval,
    pub deduplicated: bool,
}

/// A write whose own fields are in order.
struct Request<'a> {
    caller: &'a Caller,
    key_id: KeyId,
    body: Body,
    input: SubmitInput,
}

impl Service {
    pub async fn submit(
        &self,
        caller: &Permit<can::Submit>,
        input: SubmitInput,
    ) -> Result<Submitted> {
        admission::weigh(input.body.len())?;
        let request = Request::checked(caller, input)?;
        let setup = self.setup(caller.tenant).await?;
        let (mut entry, deduplicated) = self.store_once(&request, &setup).await?;

        let runs_now = entry.status == Status::Approved
            && entry.rulings.is_empty()
            && entry.submission.route.backend_type != BackendType::Caller;
        if runs_now && !request.input.dry_run {
            let longest = Instant::now() + MAX_WAIT_FOR_OUTCOME;
            let until = request
                .input
                .deadline
                .map_or(longest, |deadline| deadline.min(longest));
            let outcome = self.until_final(caller, entry.submission.id, until, &self.drained);
            // The entry is committed, so its id is a better answer than any error.
            if let Ok(Ok(latest)) = tokio::time::timeout_at(until, Box::pin(outcome)).await {
                entry = latest;
            }
        }
        Ok(Submitted {
            approval: setup.view(caller, entry)?,
            deduplicated,
        })
    }

    /// The entry, and whether an earlier call made it.
    async fn store_once(&self, request: &Request<'_>, setup: &Setup) -> Result<(Entry, bool)> {
        let (submission, status, ttl) = match request.judged(setup) {
            Ok(judged) => judged,
            // A retry must find its entry even if the catalog would refuse the write by now.
            Err(refusal) => return Ok((self.earlier_entry(request).await?.ok_or(refusal)?, true)),
        };
        let max_pending = setup.policy.max_pending_per_key();
        let moment = loop {
            if !request.input.dry_run {
                let entry = NewEntry {
                    submission: &submission,
                    status,
                    idempotency_key: request.idempotency_key(),
                    sealed_body: setup
                        .data_key
                        .seal(Place::Body(submission.id), request.body.text()),
                    ttl,
                    max_pending,
                };
                if let Some(moment) = self.store.insert_entry(entry).await? {
                    break moment;
                }
            }
            if let Some(earlier) = self.earlier_entry(request).await? {
                return Ok((earlier, true));
            }
            // If there is room after all, a neighbour in the batch was counted but not stored.
            self.check_key(request, ttl.map(|_| max_pending)).await?;
            if request.input.dry_run {
                break Utc::now();
            }
        };
        Ok((
            Entry::new(submission, status, moment, ttl.map(|ttl| moment + ttl)),
            false,
        ))
    }

    async fn earlier_entry(&self, request: &Request<'_>) -> Result<Option<Entry>> {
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
        if earlier.action != request.input.action
            || earlier.summary.sha256 != hex::encode(request.body.sha256())
        {
            return Err(Error::new(
                Reason::IdempotencyKeyReused,
                "This idempotency key was used with another action or body. Use a new key for a new write.",
            ));
        }
        request.check_runner(earlier.route.backend_type)?;
        Box::pin(self.expired_if_overdue(entry)).await.map(Some)
    }

    async fn check_key(&self, request: &Request<'_>, max_pending: Option<i64>) -> Result<()> {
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

impl<'a> Request<'a> {
    fn checked(caller: &'a Caller, mut input: SubmitInput) -> Result<Self> {
        input.action = text::identifier("action", &input.action)?;
        caller.require_scope(&input.action)?;
        text::check(
            "idempotency_key",
            &input.idempotency_key,
            MAX_IDEMPOTENCY_KEY_BYTES,
        )?;
        text::check("justification", &input.justification, text::MAX_NOTE_BYTES)?;
        text::check_labels(&input.labels)?;
        if input.ttl.is_some_and(|ttl| ttl < MIN_TTL) {
            return Err(Error::invalid(
                "ttl must be at least 1 s. Leave it out to use the policy's.",
            ));
        }
        Ok(Self {
            caller,
            key_id: caller
                .key_id()
                .ok_or_else(|| Error::internal("a submitter without a key"))?,
            body: Body::parse(std::mem::take(&mut input.body))?,
            input,
        })
    }

    fn idempotency_key(&self) -> Option<&str> {
        Some(self.input.idempotency_key.as_str()).filter(|key| !key.is_empty())
    }

    /// The entry to store, its first status, and its time for a decision if it is held.
    fn judged(&self, setup: &Setup) -> Result<(Submission, Status, Option<Duration>)> {
        let input = &self.input;
        let listed = setup.actions.get(&input.action);
        let action = match listed {
            Some(listed) => &listed.action,
            None => &Action::unlisted(&input.action),
        };
        let route = self.route(setup, action)?;
        if let Some(listed) = listed {
            listed.check(&self.body, route.backend_type == BackendType::Http)?;
        }
        let summary = Summary::of(&self.body, &action.show)?;
        let (matched_rule, status, ttl) = self.verdict(setup);
        let submission = Submission {
            tenant: self.caller.tenant,
            id: if input.dry_run {
                ApprovalId(uuid::Uuid::nil())
            } else {
                ids::generate()
            },
            key_id: self.key_id,
            submitted_by: self.caller.actor(),
            action: input.action.clone(),
            route,
            justification: input.justification.clone(),
            labels: input.labels.clone(),
            matched_rule,
            summary,
        };
        Ok((submission, status, ttl))
    }

    fn verdict(&self, setup: &Setup) -> (String, Status, Option<Duration>) {
        if matches!(self.caller.key(), Some((_, KeyType::Secret))) {
            return ("secret-key".to_owned(), Status::Approved, None);
        }
        let verdict = setup.policy.judge(&Write {
            action: &self.input.action,
            body: &self.body,
            agent_id: self.key_id.0,
            agent_name: &self.caller.name,
            labels: &self.input.labels,
        });
        let ttl = self
            .input
            .ttl
            .map_or(verdict.ttl, |ttl| ttl.min(verdict.ttl));
        match verdict.mode {
            Mode::AutoExecute => (verdict.rule, Status::Approved, None),
            Mode::PendingApproval => (verdict.rule, Status::PendingApproval, Some(ttl)),
            Mode::Deny => (verdict.rule, Status::Rejected, None),
        }
    }

    fn route(&self, setup: &Setup, action: &Action) -> Result<Route> {
        let destination = setup.backends.get(&action.backend).ok_or_else(|| {
            let name = &action.name;
            Error::new(
                Reason::NoBackend,
                format!(
                    "No backend takes the action {name}. Name one with PutAction, \
                     or create a backend called default with PutBackend."
                ),
            )
        })?;
        self.check_runner(destination.backend.kind)?;
        Ok(Route {
            backend: action.backend.clone(),
            backend_type: destination.backend.kind,
            http_method: action.http_method.clone(),
            http_path: action.http_path.clone(),
        })
    }

    /// A write must never run both in the caller and on a backend.
    fn check_runner(&self, backend_type: BackendType) -> Result<()> {
        if self.input.run_by_caller && backend_type != BackendType::Caller {
            let name = &self.input.action;
            return Err(Error::new(
                Reason::WrongBackendType,
                format!(
                    "The action {name} runs on a backend, so the caller may not run it too. \
                     Put it on a caller backend with PutAction."
                ),
            ));
        }
        Ok(())
    }
}
