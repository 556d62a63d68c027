//! Starting and ending attempts, for the executor and for workers alike.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::Attempts;
use crate::{
    admission::{self, BACKGROUND, TenantScope},
    domain::{
        access::{Actor, ActorKind},
        approvals::{Command, Entry, Status, Submission},
        body::Body,
        catalog::{Backend, BackendType},
        error::Result,
        execution::{Outcome, Report, is_same_address},
        ids::ClaimId,
        policy::{Mode, Policy},
    },
    service::{Hint, Lane, approvals::commit, settings::TenantSettings},
    store::{ClaimFilter, Claimed},
};

/// A leased entry with all that it takes to run it.
pub struct Attempt {
    pub entry: Entry,
    pub body: Body,
    settings: Arc<TenantSettings>,
}

impl Attempt {
    pub(in crate::service) fn new(entry: Entry, body: Body, settings: Arc<TenantSettings>) -> Self {
        Self {
            entry,
            body,
            settings,
        }
    }

    /// The backend as it was when the entry was claimed, and its signing secret.
    pub fn backend(&self) -> (&Backend, &str) {
        let listed = &self.settings.backends[&self.entry.submission.backend];
        (&listed.backend, &listed.signing_secret)
    }

    /// Empty if the action has none.
    pub fn input_schema(&self) -> &str {
        let listed = self.settings.actions.get(&self.entry.submission.action);
        listed.map_or("", |listed| &listed.action.input_schema)
    }
}

impl Attempts {
    pub async fn lanes_with_work(&self) -> Result<Vec<Lane>> {
        self.store.all_tenants(BACKGROUND).lanes_with_work().await
    }

    /// After an error, call again with the same id: the first call may have committed.
    pub async fn claim_to_send(
        &self,
        lane: &Lane,
        id: ClaimId,
        most: usize,
    ) -> Result<Vec<Attempt>> {
        let filter = ClaimFilter {
            id,
            most,
            only_entry: None,
            only_actions: Vec::new(),
        };
        let scope = TenantScope::background(lane.tenant);
        self.claim(scope, lane, BackendType::is_dialled, &filter)
            .await
    }

    /// Claims nothing unless the backend is of a kind that the claimant `serves`.
    pub(super) async fn claim(
        &self,
        scope: TenantScope<'_>,
        lane: &Lane,
        serves: fn(BackendType) -> bool,
        filter: &ClaimFilter,
    ) -> Result<Vec<Attempt>> {
        let settings = self.settings.recent(lane.tenant).await?;
        let backend = settings
            .backends
            .get(&lane.backend)
            .map(|listed| &listed.backend);
        let Some(backend) = backend.filter(|backend| serves(backend.kind)) else {
            return Ok(Vec::new());
        };
        let claimed = self.store.execution(scope).claim(backend, filter).await?;
        let Some(first) = claimed.first() else {
            return Ok(Vec::new());
        };
        if first.circumstances.backend_failing {
            self.failing.add(lane.clone());
        }
        let rules = self
            .settings
            .with_policy(scope, &first.circumstances)
            .await?;
        let is_costly = claimed
            .iter()
            .any(|it| rules.is_costly_to_judge(&it.entry.submission.action, it.sealed_body.len()));
        let is_full = Claimed::may_be_cut_short(&claimed);
        let clear_all = move || {
            let (mut attempts, mut stopped) = (Vec::new(), Vec::new());
            for claimed in claimed {
                match cleared(&claimed, &settings, &rules.policy) {
                    Ok(body) => attempts.push(Attempt::new(claimed.entry, body, settings.clone())),
                    Err(obstacle) => stopped.push((claimed.entry, obstacle)),
                }
            }
            (attempts, stopped)
        };
        // In no line, since the leases are running.
        let (attempts, stopped) = match is_costly {
            true => admission::off_runtime(clear_all).await?,
            false => clear_all(),
        };
        let may_have_left_some = is_full || !stopped.is_empty();
        let stops = stopped
            .into_iter()
            .map(|(entry, why)| self.stop(scope, entry, why));
        try_join_all(stops).await?;
        if may_have_left_some {
            // A short claim would otherwise pass for an empty queue.
            self.store.announce(Hint::Work(lane.clone()));
        }
        Ok(attempts)
    }

    async fn stop(
        &self,
        scope: TenantScope<'_>,
        mut entry: Entry,
        obstacle: Obstacle,
    ) -> Result<()> {
        match &obstacle {
            Obstacle::Unsendable(report) => self
                .end_attempt(scope, &entry, report, &Actor::system())
                .await
                .map(drop),
            Obstacle::NoLongerAllowed(reason) => {
                match entry.handle(Command::Withdraw { reason })? {
                    Some(withdrawal) => commit(&self.store, scope, &mut entry, withdrawal)
                        .await
                        .map(drop),
                    None => Ok(()),
                }
            }
        }
    }

    /// False if the lease is lost.
    pub async fn renew_own_lease(&self, Attempt { entry, .. }: &Attempt) -> Result<bool> {
        let scope = TenantScope::background(entry.submission.tenant);
        self.store.execution(scope).renew_lease(entry).await
    }

    pub async fn end_own_attempt(&self, entry: &Entry, report: &Report) -> Result<Option<Status>> {
        let scope = TenantScope::background(entry.submission.tenant);
        self.end_attempt(scope, entry, report, &Actor::system())
            .await
    }

    /// The entry's new status, or `None` if it has moved on since it was read.
    pub(super) async fn end_attempt(
        &self,
        scope: TenantScope<'_>,
        entry: &Entry,
        report: &Report,
        by: &Actor,
    ) -> Result<Option<Status>> {
        let settings = self.settings.recent(entry.submission.tenant).await?;
        let key = &settings.data_key;
        let Some(transition) = entry.handle(Command::EndAttempt { by, report, key })? else {
            return Ok(None);
        };
        let store = self.store.approvals(scope);
        let applied = store.change_entry(entry, &transition).await?.is_some();
        let change = transition.change;
        let failure = change.progress.and_then(|progress| progress.failure);
        if let Some(reason) = failure.filter(|_| applied) {
            let write = &entry.submission;
            let (tenant, id, backend) = (write.tenant, write.id, &write.backend);
            tracing::warn!(%tenant, approval_id = %id, backend, ?reason, "an approved write failed");
        }
        Ok(applied.then_some(change.to))
    }
}

/// Why a claimed entry must not be sent after all.
enum Obstacle {
    Unsendable(Report),
    NoLongerAllowed(String),
}

/// The body to send.
fn cleared(
    claimed: &Claimed,
    settings: &TenantSettings,
    policy: &Policy,
) -> Result<Body, Obstacle> {
    let (entry, write) = (&claimed.entry, &claimed.entry.submission);
    let body = settings
        .open_body(entry, &claimed.sealed_body)
        .map_err(|_| {
            let detail = "The stored body was altered, so it was not sent.";
            Obstacle::Unsendable(Report::of(Outcome::GivenUp, detail))
        })?;
    let obstacle = if entry.progress.may_have_run {
        let first = claimed.address.as_deref().unwrap_or_default();
        let todays = &settings.backends[&write.backend].backend.base_url;
        entry
            .unsafe_retry(is_same_address(first, todays))
            .map(Obstacle::Unsendable)
    } else {
        let objection = claimed.circumstances.submitter.objection(&write.action);
        objection
            .or_else(|| denial(policy, write, &body))
            .map(Obstacle::NoLongerAllowed)
    };
    obstacle.map_or(Ok(body), Err)
}

/// Why today's policy would deny the write. It applies to agents alone.
fn denial(policy: &Policy, write: &Submission, body: &Body) -> Option<String> {
    if write.submitted_by.kind != ActorKind::AgentKey || !policy.can_deny() {
        return None;
    }
    let verdict = policy.judge(&write.as_judged(body));
    let rule = Actor::policy(&verdict.rule);
    (verdict.mode == Mode::Deny).then(|| format!("Before it was sent, it was denied by {rule}."))
}
