//! Entries: submitting, deciding and reading them.

pub mod approve;
pub mod decisions;
pub mod entries;
pub mod judging;
pub mod opening;
pub mod overview;
pub mod resubmit;
pub mod submit;

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::{
    access::authentication::Authenticator, costly::CheckingThreads, execution::handover::Handovers,
    settings::SettingsCache,
};
use crate::{
    admission::{Seats, TenantScope},
    domain::{
        approvals::{Entry, Status, Transition},
        error::Result,
    },
    store::Store,
};

/// Takes writes in.
pub struct Submissions {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) checks: Arc<CheckingThreads>,
    pub(super) entries: Entries,
    pub(super) drained: CancellationToken,
}

/// Approves, rejects, cancels and reconciles.
pub struct Decisions {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) checks: Arc<CheckingThreads>,
    pub(super) entries: Entries,
    pub(super) handovers: Arc<Handovers>,
}

/// Reads entries.
#[derive(Clone)]
pub struct Entries {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) authenticator: Arc<Authenticator>,
    pub(super) seats: Arc<Seats>,
    pub(super) stopping: CancellationToken,
}

/// Applies it to `entry` too. False if the stored entry has changed since it was read.
pub async fn commit(
    store: &Store,
    scope: TenantScope<'_>,
    entry: &mut Entry,
    transition: Transition,
) -> Result<bool> {
    let store = store.approvals(scope);
    let Some(moment) = store.change_entry(entry, &transition).await? else {
        return Ok(false);
    };
    let change = transition.change;
    if let (Status::PendingApproval, Status::Approved | Status::Rejected) = (change.from, change.to)
    {
        let waited = (moment - entry.created_at).as_seconds_f64();
        metrics::histogram!("holdgate_decision_seconds").record(waited);
    }
    entry.apply(change, moment);
    Ok(true)
}
