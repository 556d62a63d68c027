//! WorkerService: attempts that run in the user's own process.

use std::time::Duration;

use tokio::{
    sync::broadcast,
    time::{Instant, sleep_until},
};

use super::Workers;
use crate::{
    domain::{
        access::{KeyType, can},
        approvals::{Entry, EntryView, Status},
        catalog::BackendType,
        error::{Error, Reason, Result},
        execution::Report,
        glob,
        ids::{ClaimId, EntryId},
        text,
    },
    service::{Attempt, Caller, Hint, Lane, Permit, settings::TenantSettings},
    store::{ClaimFilter, Topic},
};

const MAX_TASKS: usize = 100;
const MAX_ACTIONS: usize = 1000;
/// Finds retries that have come due, and work whose hint was lost.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Names one lease.
#[derive(Clone, Copy)]
pub struct Lease {
    pub id: EntryId,
    pub fencing_token: i64,
}

impl Workers {
    /// A worker key's claim on a `worker` backend. Waits for work until `until`.
    pub async fn claim_work(
        &self,
        caller: &Permit<can::Work>,
        backend: &str,
        actions: &[String],
        (id, most): (ClaimId, usize),
        until: Instant,
    ) -> Result<Vec<Attempt>> {
        let lane = self.worker_lane(caller, backend).await?;
        text::check_count("actions", actions.len(), MAX_ACTIONS)?;
        let filter = ClaimFilter {
            id,
            most: most.clamp(1, MAX_TASKS),
            only_entry: None,
            only_actions: actions
                .iter()
                .map(|name| text::identifier("actions", name))
                .collect::<Result<_>>()?,
        };
        let _seat = self.seats.take(&caller.allowance, caller.credential)?;
        let claim = || async {
            let caller = &self.authenticator.refresh(caller).await?;
            caller.require_scope(&lane.backend)?;
            let serves = |kind| kind == BackendType::Worker;
            self.attempts
                .claim(caller.into(), &lane, serves, &filter)
                .await
        };
        let attempts = claim().await?;
        if !attempts.is_empty() {
            return Ok(attempts);
        }

        // Only the first of those who wait for the same work looks for it, and the next when it leaves.
        let mut revocation = self.authenticator.watch_for_revocation(caller);
        let _first = tokio::select! {
            biased;
            () = self.stopping.cancelled() => return Ok(attempts),
            () = sleep_until(until) => return Ok(attempts),
            cause = revocation.revoked() => return Err(cause),
            first = self.waiting.join((lane.clone(), filter.only_actions.clone())) => first,
        };
        loop {
            let mut hints = self.store.hints();
            let attempts = claim().await?;
            if !attempts.is_empty() || !self.pause(until, hint_of_work(&mut hints, &lane)).await {
                return Ok(attempts);
            }
        }
    }

    async fn worker_lane(&self, caller: &Caller, backend: &str) -> Result<Lane> {
        if !is_worker(caller) {
            return Err(only_own_entries());
        }
        let backend = match (backend.trim(), caller.scopes()) {
            ("", [only]) if !glob::has_wildcard(only) => only,
            (named, _) => named,
        };
        let backend = text::identifier("backend", backend)?;
        caller.require_scope(&backend)?;
        let claimable = |settings: &TenantSettings| match settings.backends.get(&backend) {
            None => Err(Error::not_found("backend")),
            Some(it) if it.backend.kind == BackendType::Worker => Ok(()),
            Some(_) => Err(Error::new(
                Reason::WrongBackendType,
                format!("{backend} is not a worker backend, so its writes cannot be claimed."),
            )),
        };
        self.settings.ask(caller.into(), claimable).await?.1?;
        Ok(Lane {
            tenant: caller.tenant,
            backend,
        })
    }

    /// A submitter's claim on its own entry. Waits for the approval until `until`.
    pub async fn claim_own(
        &self,
        caller: &Permit<can::Work>,
        id: EntryId,
        claim: ClaimId,
        until: Instant,
    ) -> Result<(Option<Attempt>, EntryView)> {
        if is_worker(caller) {
            return Err(Error::new(
                Reason::PermissionDenied,
                "A worker key claims from a backend. Leave approval_id out.",
            ));
        }
        let filter = ClaimFilter {
            id: claim,
            most: 1,
            only_entry: Some(id),
            only_actions: Vec::new(),
        };
        let _seat = self.seats.take(&caller.allowance, caller.credential)?;
        let store = self.store.events(caller);
        let mut events = store.subscribe(Topic::Entry(id)).await?;
        loop {
            self.authenticator.refresh(caller).await?;
            let entry = self
                .entries
                .expired_if_overdue(caller, self.workable_entry(caller, id).await?)
                .await?;
            if entry.status == Status::Approved {
                let lane = Lane::of(&entry.submission);
                let serves = |kind| kind == BackendType::Caller;
                if let Some(attempt) = self
                    .attempts
                    .claim(caller.into(), &lane, serves, &filter)
                    .await?
                    .pop()
                {
                    let view = self.entries.view(caller, attempt.entry.clone()).await?;
                    return Ok((Some(attempt), view));
                }
                let latest = self.entries.stored_entry(caller, id).await?;
                if latest.leased {
                    let message =
                        "This write is claimed already, and runs only once. Wait for its outcome.";
                    return Err(latest.refusal(Reason::AlreadyStarted, message));
                }
            }
            let news = async {
                if events.next().await.is_none() {
                    // Cut off from the feed, so polling takes over.
                    std::future::pending().await
                }
            };
            if entry.status.is_final() || !self.pause(until, news).await {
                return Ok((None, self.entries.view(caller, entry).await?));
            }
        }
    }

    /// Waits for news or the next poll. False once the caller should get its answer.
    async fn pause(&self, until: Instant, news: impl Future<Output = ()>) -> bool {
        tokio::select! {
            biased;
            () = self.stopping.cancelled() => false,
            () = sleep_until(until) => false,
            () = tokio::time::sleep(POLL_INTERVAL) => true,
            () = news => true,
        }
    }

    pub async fn heartbeat(&self, caller: &Permit<can::Work>, lease: Lease) -> Result<()> {
        let entry = self.workable_entry(caller, lease.id).await?;
        if entry.is_leased_under(lease.fencing_token)
            && self.store.execution(caller).renew_lease(&entry).await?
        {
            return Ok(());
        }
        Err(lease_lost(&entry))
    }

    pub async fn complete(
        &self,
        caller: &Permit<can::Work>,
        lease: Lease,
        report: &Report,
    ) -> Result<Status> {
        loop {
            let entry = self.workable_entry(caller, lease.id).await?;
            if entry.already_shows(lease.fencing_token, report.outcome) {
                return Ok(entry.status);
            }
            if !entry.is_leased_under(lease.fencing_token) {
                return Err(lease_lost(&entry));
            }
            match self
                .attempts
                .end_attempt(caller.into(), &entry, report, &caller.actor())
                .await
            {
                Ok(Some(status)) => return Ok(status),
                Ok(None) => {}
                Err(error) => {
                    // It is alive and will try again, but may have stopped its heartbeats.
                    let _ = self.store.execution(caller).renew_lease(&entry).await;
                    return Err(error);
                }
            }
        }
    }

    async fn workable_entry(&self, caller: &Caller, id: EntryId) -> Result<Entry> {
        let entry = self.entries.stored_entry(caller, id).await?;
        let route = &entry.submission.route;
        if is_worker(caller) {
            let bound = route.kind() == BackendType::Worker
                && caller.require_scope(&entry.submission.backend).is_ok();
            return if bound {
                Ok(entry)
            } else {
                Err(Error::not_found("entry"))
            };
        }
        if caller.key_id() != Some(entry.submission.key_id) {
            return Err(Error::not_found("entry"));
        }
        if route.kind() != BackendType::Caller {
            return Err(only_own_entries());
        }
        Ok(entry)
    }
}

fn is_worker(caller: &Caller) -> bool {
    matches!(caller.key(), Some((_, KeyType::Worker)))
}

async fn hint_of_work(hints: &mut broadcast::Receiver<Hint>, lane: &Lane) {
    while let Ok(hint) = hints.recv().await {
        if matches!(&hint, Hint::Work(hinted) if hinted == lane) {
            return;
        }
    }
}

fn only_own_entries() -> Error {
    Error::new(
        Reason::PermissionDenied,
        "This key may claim only its own entries of a caller backend. For a worker backend, use a worker key.",
    )
}

fn lease_lost(entry: &Entry) -> Error {
    entry.refusal(
        Reason::LeaseLost,
        "This lease has ended, or the fencing token is wrong. Stop working on the write.",
    )
}
