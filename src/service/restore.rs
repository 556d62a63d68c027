//! Makes a database safe to serve after it has gone back in time. Any entry that is unfinished in a
//! backup may have been decided, withdrawn or carried out since, so none of them may run.

use std::time::Duration;

use anyhow::ensure;
use futures_util::future::try_join_all;
use uuid::Uuid;

use crate::{
    domain::{
        entry::Entry,
        execution::{FailureReason, Progress},
        lifecycle::Change,
        status::Status,
    },
    store::Store,
};

const PAGE_ENTRIES: i64 = 500;
/// A running replica beats every second, but a busy one can miss several beats.
const LISTENING_TIME: Duration = Duration::from_secs(6);

const RESTORED: &str = "The database was restored from a backup. This write may have run all the same, \
                        after the backup was made: ask its backend before submitting it again.";

/// An entry that was closed.
#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Closed<'a> {
    tenant_id: Uuid,
    approval_id: Uuid,
    action: &'a str,
    backend: &'a str,
    status: String,
}

/// Reports each entry before closing it, so that an interrupted run and its repeat leave none out.
pub async fn close_restored_entries(
    store: &Store,
    mut report: impl FnMut(Closed) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let beat = store.last_beat().await?;
    tokio::time::sleep(LISTENING_TIME).await;
    ensure!(
        store.last_beat().await? == beat,
        "a replica is running on this database; stop every replica, and run this again"
    );
    while let entries = store.unfinished_entries(PAGE_ENTRIES).await?
        && !entries.is_empty()
    {
        let changes: Vec<_> = entries.iter().map(closing).collect();
        for (entry, change) in entries.iter().zip(&changes) {
            let write = &entry.submission;
            report(Closed {
                tenant_id: write.tenant.0,
                approval_id: write.id.0,
                action: &write.action,
                backend: &write.route.backend,
                status: change.to.as_str().to_uppercase(),
            })?;
        }
        try_join_all(changes.iter().map(|change| store.change_entry(change))).await?;
    }
    // Or Resubmit could repeat a write that has run since.
    while store.erase_final_bodies(PAGE_ENTRIES).await? > 0 {}
    Ok(())
}

fn closing(entry: &Entry) -> Change {
    match entry.status {
        Status::Approved => Change {
            reason: FailureReason::OutcomeUnknown.name(),
            progress: Some(Progress {
                may_have_run: true,
                failure: Some(FailureReason::OutcomeUnknown),
                account: Some(RESTORED.to_owned()),
                ..Progress::default()
            }),
            ..Change::by_system(entry.target(), Status::Approved, Status::Failed)
        },
        // Also past its deadline, since EXPIRED would tell its agent that nobody had approved it.
        _ => Change {
            progress: Some(Progress {
                may_have_run: true,
                ..Progress::default()
            }),
            ..entry.withdrawn(RESTORED)
        },
    }
}
