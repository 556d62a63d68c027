//! Reading across a tenant's entries for reviewers: the inbox, the figures and the export.

use chrono::NaiveDate;
use futures_util::{Stream, future::try_join_all, stream};

use super::Entries;
use crate::{
    domain::{
        access::can,
        approvals::{
            Entry, EntryFilter, EntryView,
            activity::{Activity, Period},
        },
        error::{Reason, Result},
        ids::EntryId,
        page::{Page, PageRequest},
        text,
    },
    service::{Caller, Permit},
    store::EntryKey,
};

const MAX_ENTRIES_BY_ID: usize = 100;

#[derive(Default)]
pub struct Inbox {
    /// Soonest deadline first.
    pub page: Page<EntryView>,
    /// How many match the filter, on all pages together.
    pub waiting: i64,
    /// How many of them are on earlier pages.
    pub earlier: i64,
}

impl Entries {
    pub async fn inbox(
        &self,
        caller: &Permit<can::List>,
        filter: &EntryFilter,
        request: &PageRequest<EntryKey>,
    ) -> Result<Inbox> {
        let store = self.store.approvals(caller);
        let entries = store.pending_entries(filter, request).await?;
        let Page { items, next_token } = request.cut(entries, Entry::weight, |entry| {
            (
                entry.expires_at.unwrap_or(entry.created_at),
                entry.submission.id,
            )
        });
        let (waiting, earlier) = match request.after.is_none() && next_token.is_empty() {
            true => (items.len() as i64, 0),
            false => store.pending_counts(filter, request).await?,
        };
        let mut items = self.view_all(caller, items).await?;
        self.add_warnings(caller, &mut items).await?;
        let page = Page { items, next_token };
        Ok(Inbox {
            page,
            waiting,
            earlier,
        })
    }

    /// Stops counting at `most`.
    pub async fn count(
        &self,
        caller: &Permit<can::List>,
        filter: &EntryFilter,
        most: i64,
    ) -> Result<i64> {
        let store = self.store.approvals(caller);
        store.count_matching(filter, most).await
    }

    /// Writes that somebody approved, and that have failed within the hour without running.
    pub async fn recent_failures(&self, caller: &Permit<can::List>) -> Result<i64> {
        self.store.approvals(caller).recent_failures().await
    }

    /// In the first of these time zones that Postgres knows, or else in UTC.
    pub async fn period(
        &self,
        caller: &Permit<can::List>,
        zones: &[String],
        from: Option<NaiveDate>,
        to: Option<NaiveDate>,
    ) -> Result<Period> {
        for zone in zones
            .iter()
            .filter(|zone| zone.len() <= text::MAX_NAME_BYTES)
        {
            match self.store.approvals(caller).period(zone, from, to).await {
                Err(error) if error.reason == Reason::InvalidArgument => {}
                period => return period,
            }
        }
        self.store.approvals(caller).period("UTC", from, to).await
    }

    /// Leaves out those that do not exist.
    pub async fn get_many(
        &self,
        caller: &Permit<can::List>,
        ids: &[EntryId],
    ) -> Result<Vec<EntryView>> {
        text::check_count("ids", ids.len(), MAX_ENTRIES_BY_ID)?;
        let entries = self.store.approvals(caller).entries(ids).await?;
        let entries = entries
            .into_iter()
            .map(|entry| self.expired_if_overdue(caller, entry));
        self.view_all(caller, try_join_all(entries).await?).await
    }

    async fn view_all(&self, caller: &Caller, entries: Vec<Entry>) -> Result<Vec<EntryView>> {
        let settings = self.settings.recent(caller.tenant).await?;
        entries
            .into_iter()
            .map(|entry| settings.view(caller, entry))
            .collect()
    }

    /// A number that changes with each of the tenant's events.
    pub async fn revision(&self, caller: &Permit<can::List>) -> Result<i64> {
        Ok(self.store.events(caller).newest_cursor().await?.after)
    }

    pub async fn activity(
        &self,
        caller: &Permit<can::List>,
        filter: &EntryFilter,
        period: &Period,
    ) -> Result<Activity> {
        self.store.approvals(caller).activity(filter, period).await
    }

    /// All that List would give, a page at a time as it is read. It ends if the credential does.
    pub fn export(
        &self,
        caller: Permit<can::List>,
        filter: EntryFilter,
    ) -> impl Stream<Item = Result<Vec<EntryView>>> + Send + use<> {
        let start = (self.clone(), caller, filter, Some(String::new()));
        stream::try_unfold(start, |(entries, caller, filter, token)| async move {
            let Some(token) = token else {
                return Ok(None);
            };
            let caller = entries.authenticator.refresh(&caller).await?.permit()?;
            let page = entries
                .list(&caller, &filter, &PageRequest::parse(i32::MAX, &token)?)
                .await?;
            let token = Some(page.next_token).filter(|token| !token.is_empty());
            Ok(Some((page.items, (entries, caller, filter, token))))
        })
    }
}
