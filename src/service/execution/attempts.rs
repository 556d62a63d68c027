//! Starting and ending attempts, for the executor and for workers alike.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::Attempts;
use crate::{
    admission::{self, Allowance, BACKGROUND},
    domain::{
        access::{Actor, ActorKind},
        approvals::{Command, Entry, Status, Submission, Transition},
        body::Body,
        catalog::{Backend, BackendType},
        error::Result,
        execution::{Outcome, Report, is_same_address},
        ids::ClaimId,
        policy::{Mode, Policy},
    },
    service::{Hint, Lane, settings::TenantSettings},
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
        self.store.execution(BACKGROUND).lanes_with_work().await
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
        let settings = self.settings.recent(lane.tenant).await?;
        let kind = settings
            .backends
            .get(&lane.backend)
            .map(|it| it.backend.kind);
        match kind.filter(|kind| kind.is_dialled()) {
            Some(kind) => self.claim(BACKGROUND, lane, kind, &filter).await,
            None => Ok(Vec::new()),
        }
    }

    /// Claims nothing unless the backend is of the expected kind.
    pub(in crate::service) async fn claim(
        &self,
        allowance: &Allowance,
        lane: &Lane,
        kind: BackendType,
        filter: &ClaimFilter,
    ) -> Result<Vec<Attempt>> {
        let settings = self.settings.recent(lane.tenant).await?;
        let backend = settings
            .backends
            .get(&lane.backend)
            .map(|listed| &listed.backend);
        let Some(backend) = backend.filter(|backend| backend.kind == kind) else {
            return Ok(Vec::new());
        };
        let claimed = self
            .store
            .execution(allowance)
            .claim(lane.tenant, backend, filter)
            .await?;
        let Some(first) = claimed.first() else {
            return Ok(Vec::new());
        };
        if first.circumstances.backend_failing {
            self.failing.add(lane.clone());
        }
        let rules = self
            .settings
            .with_policy(allowance, lane.tenant, &first.circumstances)
            .await?;
        let is_costly = claimed
            .iter()
            .any(|it| rules.is_costly_to_judge(&it.entry.submission.action, it.sealed_body.len()));
        let clear_all = move || {
            let (mut attempts, mut instead) = (Vec::new(), Vec::new());
            for claimed in claimed {
                match cleared(claimed, &settings, &rules.policy) {
                    Ok(attempt) => attempts.push(attempt),
                    Err(ending) => instead.push(ending),
                }
            }
            (attempts, instead)
        };
        // In no line, since the leases are running.
        let (attempts, instead) = match is_costly {
            true => admission::off_runtime(clear_all).await?,
            false => clear_all(),
        };
        if !instead.is_empty() {
            let store = self.store.approvals(allowance);
            let endings = instead.iter().flatten();
            try_join_all(endings.map(|it| store.change_entry(&it.0, &it.1))).await?;
            // The claim looks short now, which would pass for an empty queue.
            self.store.announce(Hint::Work(lane.clone()));
        }
        Ok(attempts)
    }

    /// False if the lease is lost.
    pub async fn renew_lease(&self, allowance: &Allowance, entry: &Entry) -> Result<bool> {
        self.store.execution(allowance).renew_lease(entry).await
    }

    /// The entry's new status, or `None` if it has moved on since it was read.
    pub async fn end_attempt(
        &self,
        allowance: &Allowance,
        entry: &Entry,
        report: &Report,
        by: &Actor,
    ) -> Result<Option<Status>> {
        let settings = self.settings.recent(entry.submission.tenant).await?;
        let key = &settings.data_key;
        let Some(transition) = entry.handle(Command::EndAttempt { by, report, key })? else {
            return Ok(None);
        };
        let applied = self
            .store
            .approvals(allowance)
            .change_entry(entry, &transition)
            .await?
            .is_some();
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

type Ending = Option<Box<(Entry, Transition)>>;

/// The attempt, or what to commit instead if the entry must not be sent after all.
fn cleared(
    claimed: Claimed,
    settings: &Arc<TenantSettings>,
    policy: &Policy,
) -> Result<Attempt, Ending> {
    let entry = claimed.entry;
    let instead =
        |command: Command<'_>| Some(Box::new((entry.clone(), entry.handle(command).ok()??)));
    let end = |report: Report| {
        let (by, key) = (&Actor::system(), &settings.data_key);
        instead(Command::EndAttempt {
            by,
            report: &report,
            key,
        })
    };
    let Ok(body) = settings.open_body(&entry, &claimed.sealed_body) else {
        let detail = "The stored body was altered, so it was not sent.";
        return Err(end(Report::of(Outcome::GivenUp, detail)));
    };
    let write = &entry.submission;
    if entry.progress.may_have_run {
        let address = claimed.address.unwrap_or_default();
        let same_address = is_same_address(
            &address,
            &settings.backends[&write.backend].backend.base_url,
        );
        if let Some(report) = entry.unsafe_retry(same_address) {
            return Err(end(report));
        }
    } else {
        let objection = claimed.circumstances.submitter.objection(&write.action);
        if let Some(reason) = &objection.or_else(|| denial(policy, write, &body)) {
            return Err(instead(Command::Withdraw { reason }));
        }
    }
    Ok(Attempt::new(entry, body, settings.clone()))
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
