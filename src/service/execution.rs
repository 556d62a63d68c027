//! Starting and ending attempts, for the executor and for workers alike.

use std::sync::Arc;

use super::{Lane, Service, setup::Setup};
use crate::{
    domain::{
        actor::Actor,
        body::Body,
        catalog::{Backend, BackendType},
        entry::Entry,
        error::Result,
        execution::{Outcome, Report},
        ids::ClaimId,
        status::Status,
    },
    store::{ClaimFilter, Claimed},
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
        let key = &setup.data_key;
        let mut jobs = Vec::new();
        for Claimed {
            entry,
            sealed_body,
            agent_revoked,
        } in self.store.claim(lane.tenant, backend, filter).await?
        {
            let instead = match entry.withdrawal(agent_revoked, key) {
                Some(withdrawal) => withdrawal,
                None => match setup.open_body(&entry, &sealed_body) {
                    Ok(body) => {
                        jobs.push(Job::new(entry, body, setup.clone()));
                        continue;
                    }
                    Err(_) => {
                        let report = Report::of(
                            Outcome::GivenUp,
                            "The stored body was altered, so it was not sent.",
                        );
                        entry.attempt_ended(&report, Actor::system(), key)
                    }
                },
            };
            self.store.change_entry(&instead).await?;
        }
        Ok(jobs)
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
