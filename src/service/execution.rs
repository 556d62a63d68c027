//! Starting and ending attempts, for the executor and for workers alike.

use std::sync::Arc;

use futures_util::future::try_join_all;

use super::{Hint, Lane, Service, setup::Setup};
use crate::{
    admission,
    domain::{
        actor::{Actor, ActorKind},
        attempt::is_same_address,
        body::Body,
        catalog::{Backend, BackendType},
        entry::{Entry, Submission},
        error::Result,
        execution::{Outcome, Report},
        ids::{ClaimId, TenantId},
        lifecycle::Change,
        policy::{Mode, Policy},
        status::Status,
    },
    store::{Circumstances, ClaimFilter, Claimed},
};

/// A leased entry with all that it takes to run it.
pub struct Job {
    pub entry: Entry,
    pub body: Body,
    setup: Arc<Setup>,
}

impl Job {
    pub(super) fn new(entry: Entry, body: Body, setup: Arc<Setup>) -> Self {
        Self { entry, body, setup }
    }

    /// The backend as it was when the entry was claimed, and its signing secret.
    pub fn backend(&self) -> (&Backend, &str) {
        let destination = &self.setup.backends[&self.entry.submission.route.backend];
        (&destination.backend, &destination.signing_secret)
    }

    /// Empty if the action has none.
    pub fn input_schema(&self) -> &str {
        let listed = self.setup.actions.get(&self.entry.submission.action);
        listed.map_or("", |listed| &listed.action.input_schema)
    }
}

impl Service {
    pub async fn lanes_with_work(&self) -> Result<Vec<Lane>> {
        self.store.lanes_with_work().await
    }

    /// After an error, call again with the same id: the first call may have committed.
    pub async fn claim_for_replay(
        &self,
        lane: &Lane,
        id: ClaimId,
        most: usize,
    ) -> Result<Vec<Job>> {
        let filter = ClaimFilter {
            id,
            most,
            only_entry: None,
            only_actions: Vec::new(),
        };
        let setup = self.setup(lane.tenant).await?;
        let kind = setup.backends.get(&lane.backend).map(|it| it.backend.kind);
        match kind.filter(|kind| kind.is_dialled()) {
            Some(kind) => self.claim(lane, kind, &filter).await,
            None => Ok(Vec::new()),
        }
    }

    /// Claims nothing unless the backend is of the expected kind.
    pub(super) async fn claim(
        &self,
        lane: &Lane,
        kind: BackendType,
        filter: &ClaimFilter,
    ) -> Result<Vec<Job>> {
        let setup = self.setup(lane.tenant).await?;
        let backend = setup
            .backends
            .get(&lane.backend)
            .map(|destination| &destination.backend);
        let Some(backend) = backend.filter(|backend| backend.kind == kind) else {
            return Ok(Vec::new());
        };
        let claimed = self.store.claim(lane.tenant, backend, filter).await?;
        let Some(first) = claimed.first() else {
            return Ok(Vec::new());
        };
        if first.circumstances.backend_troubled {
            self.troubled.add(lane.clone());
        }
        let rules = self
            .setup_with_policy(lane.tenant, &first.circumstances)
            .await?;
        let is_costly = claimed
            .iter()
            .any(|it| rules.is_costly_to_judge(&it.entry.submission.action, it.sealed_body.len()));
        let clear_all = move || {
            let (mut jobs, mut instead) = (Vec::new(), Vec::new());
            for claimed in claimed {
                match cleared(claimed, &setup, &rules.policy) {
                    Ok(job) => jobs.push(job),
                    Err(change) => instead.push(change),
                }
            }
            (jobs, instead)
        };
        // In no line, since the leases are running.
        let (jobs, instead) = match is_costly {
            true => admission::off_runtime(clear_all).await?,
            false => clear_all(),
        };
        if !instead.is_empty() {
            try_join_all(instead.iter().map(|change| self.store.change_entry(change))).await?;
            // The claim looks short now, which would pass for an empty queue.
            self.store.announce(Hint::Work(lane.clone()));
        }
        Ok(jobs)
    }

    /// One whose policy is no older than the entry's circumstances were when they were read.
    pub(super) async fn setup_with_policy(
        &self,
        tenant: TenantId,
        circumstances: &Circumstances,
    ) -> Result<Arc<Setup>> {
        let setup = self.setup(tenant).await?;
        if setup.policy_state.version >= circumstances.policy_version {
            return Ok(setup);
        }
        Box::pin(self.current_setup(tenant)).await
    }

    /// False if the lease is lost.
    pub async fn renew_lease(&self, entry: &Entry) -> Result<bool> {
        self.store.renew_lease(entry).await
    }

    /// The entry's new status, or `None` if it has moved on since it was read.
    pub async fn end_attempt(
        &self,
        entry: &Entry,
        report: &Report,
        actor: Actor,
    ) -> Result<Option<Status>> {
        let setup = self.setup(entry.submission.tenant).await?;
        let change = entry.attempt_ended(report, actor, &setup.data_key);
        let applied = self.store.change_entry(&change).await?.is_some();
        let failure = change.progress.and_then(|progress| progress.failure);
        if let Some(reason) = failure.filter(|_| applied) {
            let write = &entry.submission;
            let (tenant, id, backend) = (write.tenant, write.id, &write.route.backend);
            tracing::warn!(%tenant, approval_id = %id, backend, ?reason, "an approved write failed");
        }
        Ok(applied.then_some(change.to))
    }
}

/// The job, or the change to make instead if the entry must not be sent after all.
fn cleared(claimed: Claimed, setup: &Arc<Setup>, policy: &Policy) -> Result<Job, Box<Change>> {
    let (entry, key) = (claimed.entry, &setup.data_key);
    let Ok(body) = setup.open_body(&entry, &claimed.sealed_body) else {
        let account = "The stored body was altered, so it was not sent.";
        let report = Report::of(Outcome::GivenUp, account);
        return Err(entry.attempt_ended(&report, Actor::system(), key).into());
    };
    let job = Job::new(entry, body, setup.clone());
    let (entry, write) = (&job.entry, &job.entry.submission);
    let instead = if entry.progress.may_have_run {
        let address = claimed.address.unwrap_or_default();
        entry.unsafe_retry(is_same_address(&address, &job.backend().0.base_url), key)
    } else {
        let objection = claimed.circumstances.submitter.objection(&write.action);
        let objection = objection.or_else(|| denial(policy, write, &job.body));
        objection.map(|reason| entry.withdrawn(&reason))
    };
    instead.map_or(Ok(job), |change| Err(change.into()))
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
