//! Reading entries: Get, List and Wait.

use std::{future, time::Duration};

use chrono::Utc;
use futures_util::future::try_join_all;
use tokio::time::{Instant, sleep, sleep_until};
use tokio_util::sync::CancellationToken;

use super::Entries;
use crate::{
    domain::{
        access::can,
        approvals::{Command, Entry, EntryFilter, EntryView, Status},
        error::{Error, Result},
        ids::EntryId,
        page::{Page, PageRequest},
    },
    service::{Caller, Permit},
    store::{EntryKey, Topic},
};

const DEFAULT_WAIT: Duration = Duration::from_secs(30);
const MAX_WAIT: Duration = Duration::from_secs(3600);
/// The expiry task normally gets there first.
const EXPIRY_GRACE: Duration = Duration::from_secs(1);

impl Entries {
    pub async fn get(&self, caller: &Permit<can::Follow>, id: EntryId) -> Result<EntryView> {
        self.in_full(caller, self.visible_entry(caller, id).await?)
            .await
    }

    /// With what other entries say of it.
    async fn in_full(&self, caller: &Caller, entry: Entry) -> Result<EntryView> {
        let mut view = [self.view(caller, entry).await?];
        self.add_warnings(caller, &mut view).await?;
        let [mut view] = view;
        self.link_resubmission(caller, &mut view).await?;
        Ok(view)
    }

    pub async fn list(
        &self,
        caller: &Permit<can::List>,
        filter: &EntryFilter,
        page: &PageRequest<EntryKey>,
    ) -> Result<Page<EntryView>> {
        let store = self.store.approvals(caller);
        let entries = store.list_entries(filter, page).await?;
        let page = page.cut(entries, Entry::weight, |entry| {
            (entry.created_at, entry.submission.id)
        });
        let entries = page
            .items
            .into_iter()
            .map(|entry| self.expired_if_overdue(caller, entry));
        let entries = try_join_all(entries).await?;
        let settings = self.settings.recent(caller.tenant).await?;
        let mut items = entries
            .into_iter()
            .filter(|entry| filter.statuses.is_empty() || filter.statuses.contains(&entry.status))
            .map(|entry| settings.view(caller, entry))
            .collect::<Result<Vec<_>>>()?;
        self.add_warnings(caller, &mut items).await?;
        Ok(Page {
            items,
            next_token: page.next_token,
        })
    }

    pub async fn wait(
        &self,
        caller: &Permit<can::Follow>,
        id: EntryId,
        timeout: Option<Duration>,
        deadline: Option<Instant>,
    ) -> Result<EntryView> {
        let until = Instant::now() + timeout.unwrap_or(DEFAULT_WAIT).min(MAX_WAIT);
        let until = deadline.map_or(until, |deadline| deadline.min(until));
        let entry = self.until_final(caller, id, until, &self.stopping).await?;
        Box::pin(self.in_full(caller, entry)).await
    }

    /// The entry once it is final, or as it stands at `until` or when `stop` is cancelled.
    pub(super) async fn until_final(
        &self,
        caller: &Caller,
        id: EntryId,
        until: Instant,
        stop: &CancellationToken,
    ) -> Result<Entry> {
        let _seat = self.seats.take(&caller.allowance, caller.credential)?;
        let mut revocation = self.authenticator.watch_for_revocation(caller);
        let store = self.store.events(caller);
        loop {
            let mut events = store.subscribe(Topic::Entry(id)).await?;
            let entry = self.visible_entry(caller, id).await?;
            if entry.status.is_final() || Instant::now() >= until || stop.is_cancelled() {
                return Ok(entry);
            }
            tokio::select! {
                cause = revocation.revoked() => return Err(cause),
                _ = events.next() => {}
                () = past_deadline(&entry) => {}
                () = sleep_until(until) => {}
                () = stop.cancelled() => {}
            }
        }
    }

    pub(in crate::service) async fn visible_entry(
        &self,
        caller: &Caller,
        id: EntryId,
    ) -> Result<Entry> {
        let entry = self.stored_entry(caller, id).await?;
        if !caller.may_see(entry.submission.key_id) {
            return Err(Error::not_found("entry"));
        }
        self.expired_if_overdue(caller, entry).await
    }

    pub(in crate::service) async fn stored_entry(
        &self,
        caller: &Caller,
        id: EntryId,
    ) -> Result<Entry> {
        let store = self.store.approvals(caller);
        store
            .entry(id)
            .await?
            .ok_or_else(|| Error::not_found("entry"))
    }

    /// Expires the entry rather than only showing it so: an approval made just in time may still
    /// be committing, and nobody must see a final status that then changes.
    pub(in crate::service) async fn expired_if_overdue(
        &self,
        caller: &Caller,
        mut entry: Entry,
    ) -> Result<Entry> {
        let store = self.store.approvals(caller);
        while entry.overdue
            && let Some(expiry) = entry.handle(Command::Expire)?
        {
            match store.change_entry(&entry, &expiry).await {
                Ok(Some(moment)) => entry.apply(expiry.change, moment),
                Ok(None) => entry = self.stored_entry(caller, entry.submission.id).await?,
                // A database that takes no writes takes no approval either.
                Err(error) if error.writes_refused => {
                    let deadline = entry.expires_at.unwrap_or(entry.created_at);
                    entry.apply(expiry.change, deadline);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(entry)
    }
}

/// Lets a wait end on time even where no expiry task runs. This clock only says when to ask
/// Postgres, so it may be wrong.
async fn past_deadline(entry: &Entry) {
    match entry.expires_at {
        Some(deadline) if entry.status == Status::PendingApproval => {
            let left = (deadline - Utc::now()).to_std().unwrap_or_default();
            sleep(left + EXPIRY_GRACE).await;
        }
        _ => future::pending().await,
    }
}
