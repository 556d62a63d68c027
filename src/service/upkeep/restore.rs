//! Makes a database safe to serve after it has gone back in time. Any entry that is unfinished in a
//! backup may have been decided, withdrawn or carried out since, so none of them may run.

use std::time::Duration;

use anyhow::ensure;
use futures_util::future::try_join_all;
use uuid::Uuid;

use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::approvals::{Command, Entry},
    store::Store,
};

const PAGE_ENTRIES: i64 = 500;
/// A running replica beats every second, but a busy one can miss several beats.
const LISTENING_TIME: Duration = Duration::from_secs(6);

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
    let beat = store.all_tenants(BACKGROUND).last_beat().await?;
    tokio::time::sleep(LISTENING_TIME).await;
    ensure!(
        store.all_tenants(BACKGROUND).last_beat().await? == beat,
        "a replica is running on this database; stop every replica, and run this again"
    );
    while let entries = store
        .all_tenants(BACKGROUND)
        .unfinished_entries(PAGE_ENTRIES)
        .await?
        && !entries.is_empty()
    {
        let mut closings = Vec::new();
        for entry in &entries {
            let Some(closing) = entry.handle(Command::CloseAfterRestore)? else {
                continue;
            };
            let write = &entry.submission;
            report(Closed {
                tenant_id: write.tenant.0,
                approval_id: write.id.0,
                action: &write.action,
                backend: &write.backend,
                status: closing.change.to.as_str().to_uppercase(),
            })?;
            closings.push((entry, closing));
        }
        let writer =
            |entry: &Entry| store.approvals(TenantScope::background(entry.submission.tenant));
        try_join_all(
            closings
                .iter()
                .map(|(entry, closing)| writer(entry).change_entry(entry, closing)),
        )
        .await?;
    }
    // Or Resubmit could repeat a write that has run since.
    while store
        .all_tenants(BACKGROUND)
        .erase_final_bodies(PAGE_ENTRIES)
        .await?
        > 0
    {}
    Ok(())
}
