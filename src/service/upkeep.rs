//! The bounded passes of the background tasks. Each returns whether more is left to do.

use futures_util::future::join_all;

use super::Service;
use crate::domain::{
    actor::Actor,
    entry::Entry,
    error::Result,
    execution::{Outcome, Report},
    lifecycle::Change,
    sealing::Place,
};

const PASS_ENTRIES: i64 = 500;

impl Service {
    pub async fn expire_overdue(&self) -> Result<bool> {
        let overdue = self.store.overdue_entries(PASS_ENTRIES).await?;
        let expiries: Vec<_> = overdue.into_iter().map(Change::expiry).collect();
        more_after(
            join_all(
                expiries
                    .iter()
                    .map(|expiry| self.store.change_entry(expiry)),
            )
            .await,
        )
    }

    pub async fn recover_abandoned(&self) -> Result<bool> {
        let abandoned = self.store.abandoned_entries(PASS_ENTRIES).await?;
        more_after(join_all(abandoned.iter().map(|entry| self.recover(entry))).await)
    }

    async fn recover(&self, entry: &Entry) -> Result<()> {
        let report = if entry.leased {
            let detail =
                "Whoever was running this write stopped responding, so it may or may not have run.";
            Report::of(Outcome::Unknown, detail)
        } else {
            let key = &self.setup(entry.submission.tenant).await?.data_key;
            let sealed = entry.progress.sealed_outcome.as_ref();
            let last = sealed
                .and_then(|sealed| key.open(Place::Outcome(entry.submission.id), sealed).ok());
            given_up(entry, last.as_deref())
        };
        self.end_attempt(entry, &report, Actor::system())
            .await
            .map(drop)
    }

    pub async fn erase_what_is_due(&self) -> Result<bool> {
        self.credentials.drop_idle_limits();
        self.store.delete_lapsed_sign_ins().await?;
        self.store.erase_old_forms().await?;
        let bodies = self.store.erase_bodies(PASS_ENTRIES).await?;
        let charges = self.store.delete_old_charges(PASS_ENTRIES).await?;
        Ok(bodies.max(charges) == PASS_ENTRIES as u64)
    }
}

/// `last` is what went wrong in the last attempt, if there was one.
fn given_up(entry: &Entry, last: Option<&str>) -> Report {
    let stopped = "Attempts stopped one hour after approval.";
    let Some(last) = last else {
        let cause = match entry.submission.route.backend_type.is_dialled() {
            true => "Its backend was down or busy, so it was never sent.",
            false => "Nothing claimed it.",
        };
        return Report::of(Outcome::GivenUp, &format!("{stopped} {cause}"));
    };
    let account = entry.progress.account.as_deref().unwrap_or_default();
    Report {
        account: format!("{stopped} {account}").trim_end().to_owned(),
        ..Report::quoting(Outcome::GivenUp, &format!("{stopped} {last}"))
    }
}

fn more_after<T>(results: Vec<Result<T>>) -> Result<bool> {
    let done = results.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(done.len() == PASS_ENTRIES as usize)
}
