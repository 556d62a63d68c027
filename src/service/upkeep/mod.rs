//! The bounded passes of the background tasks. Each returns whether more is left to do.

pub mod readiness;
pub mod restore;
pub mod retention;

use std::{sync::Arc, time::Duration};

use futures_util::future::join_all;

use super::{access::authentication::Authenticator, execution::Attempts, settings::SettingsCache};
use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::{
        approvals::{Command, Entry},
        error::Result,
        execution::{Outcome, Report},
        sealing::Place,
    },
    store::{Backlog, PoolUse, Store},
};

const PASS_ENTRIES: i64 = 500;

/// Takes no permit: time decides what it does, across all tenants.
pub struct Upkeep {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) authenticator: Arc<Authenticator>,
    pub(super) attempts: Arc<Attempts>,
    pub retention: Duration,
}

impl Upkeep {
    pub async fn expire_overdue(&self) -> Result<bool> {
        let store = self.store.all_tenants(BACKGROUND);
        let overdue = store.overdue_entries(PASS_ENTRIES).await?;
        more_after(join_all(overdue.iter().map(|entry| self.expire(entry))).await)
    }

    async fn expire(&self, entry: &Entry) -> Result<()> {
        if let Some(expiry) = entry.handle(Command::Expire)? {
            let scope = TenantScope::background(entry.submission.tenant);
            self.store
                .approvals(scope)
                .change_entry(entry, &expiry)
                .await?;
        }
        Ok(())
    }

    pub async fn recover_abandoned(&self) -> Result<bool> {
        let store = self.store.all_tenants(BACKGROUND);
        let abandoned = store.abandoned_entries(PASS_ENTRIES).await?;
        more_after(join_all(abandoned.iter().map(|entry| self.recover(entry))).await)
    }

    async fn recover(&self, entry: &Entry) -> Result<()> {
        let report = if entry.leased {
            let detail =
                "Whoever was running this write stopped responding, so it may or may not have run.";
            Report::of(Outcome::Unknown, detail)
        } else {
            let key = &self
                .settings
                .recent(entry.submission.tenant)
                .await?
                .data_key;
            let sealed = entry.progress.sealed_outcome.as_ref();
            let last = sealed
                .and_then(|sealed| key.open(Place::Outcome(entry.submission.id), sealed).ok());
            given_up(entry, last.as_deref())
        };
        self.attempts
            .end_own_attempt(entry, &report)
            .await
            .map(drop)
    }

    pub async fn backlog(&self) -> Result<Backlog> {
        let store = self.store.all_tenants(BACKGROUND);
        store.backlog(self.retention).await
    }

    pub fn pool_use(&self) -> PoolUse {
        self.store.all_tenants(BACKGROUND).pool_use()
    }

    pub async fn erase_what_is_due(&self) -> Result<bool> {
        self.authenticator.drop_idle_limits();
        let store = self.store.all_tenants(BACKGROUND);
        store.delete_lapsed_sign_ins().await?;
        store.erase_old_forms().await?;
        let bodies = store.erase_bodies(PASS_ENTRIES).await?;
        let charges = store.delete_old_charges(PASS_ENTRIES).await?;
        Ok(bodies.max(charges) == PASS_ENTRIES as u64)
    }
}

/// `last` is what went wrong in the last attempt, if there was one.
fn given_up(entry: &Entry, last: Option<&str>) -> Report {
    let stopped = "Attempts stopped one hour after approval.";
    let Some(last) = last else {
        let cause = match entry.submission.route.kind().is_dialled() {
            true => "Its backend was down or busy, so it was never sent.",
            false => "Nothing claimed it.",
        };
        return Report::of(Outcome::GivenUp, &format!("{stopped} {cause}"));
    };
    let public_detail = entry.progress.public_detail.as_deref().unwrap_or_default();
    Report {
        public_detail: format!("{stopped} {public_detail}").trim_end().to_owned(),
        ..Report::quoting(Outcome::GivenUp, &format!("{stopped} {last}"))
    }
}

fn more_after<T>(results: Vec<Result<T>>) -> Result<bool> {
    let done = results.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(done.len() == PASS_ENTRIES as usize)
}
