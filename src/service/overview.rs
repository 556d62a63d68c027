//! Reading across a tenant's entries for reviewers: the inbox, the figures and the export.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use futures_util::{Stream, future::try_join_all, stream};

use super::{PolicyState, Service};
use crate::{
    domain::{
        access::{Caller, Permit, can},
        activity::Activity,
        entry::{Approval, Entry, EntryFilter},
        error::Result,
        ids::ApprovalId,
        page::{Page, PageRequest},
        text,
    },
    store::EntryKey,
};

const MAX_ENTRIES_BY_ID: usize = 100;

pub struct Inbox {
    /// Soonest deadline first.
    pub page: Page<Approval>,
    /// On all pages together.
    pub waiting: i64,
}

impl Service {
    pub async fn inbox(
        &self,
        caller: &Permit<can::List>,
        request: &PageRequest<EntryKey>,
    ) -> Result<Inbox> {
        let entries = self.store.pending_entries(caller.tenant, request).await?;
        let Page { items, next_token } = request.cut(entries, Entry::weight, |entry| {
            (
                entry.expires_at.unwrap_or(entry.created_at),
                entry.submission.id,
            )
        });
        let waiting = match request.after.is_none() && next_token.is_empty() {
            true => items.len() as i64,
            false => self.store.pending_count(caller.tenant).await?,
        };
        let mut items = self.view_all(caller, items).await?;
        self.add_warnings(caller, &mut items).await?;
        let page = Page { items, next_token };
        Ok(Inbox { page, waiting })
    }

    /// Leaves out those that do not exist.
    pub async fn get_many(
        &self,
        caller: &Permit<can::List>,
        ids: &[ApprovalId],
    ) -> Result<Vec<Approval>> {
        text::check_count("ids", ids.len(), MAX_ENTRIES_BY_ID)?;
        let entries = self.store.entries(caller.tenant, ids).await?;
        let entries = entries
            .into_iter()
            .map(|entry| self.expired_if_overdue(entry));
        self.view_all(caller, try_join_all(entries).await?).await
    }

    async fn view_all(&self, caller: &Caller, entries: Vec<Entry>) -> Result<Vec<Approval>> {
        let setup = self.setup(caller.tenant).await?;
        entries
            .into_iter()
            .map(|entry| setup.view(caller, entry))
            .collect()
    }

    /// A number that changes with each of the tenant's events.
    pub async fn revision(&self, caller: &Permit<can::List>) -> Result<i64> {
        Ok(self.store.newest_cursor(caller.tenant).await?.after)
    }

    pub async fn activity(&self, caller: &Permit<can::List>) -> Result<Activity> {
        self.store.activity(caller.tenant).await
    }

    /// The document that was stored at that time.
    pub async fn policy_at(
        &self,
        caller: &Permit<can::ReadSettings>,
        time: DateTime<Utc>,
    ) -> Result<String> {
        Ok(PolicyState::from(self.store.policy_at(caller.tenant, time).await?).document)
    }

    /// All that List would give, a page at a time as it is read. It ends if the credential does.
    pub fn export(
        self: &Arc<Self>,
        caller: Permit<can::List>,
        filter: EntryFilter,
    ) -> impl Stream<Item = Result<Vec<Approval>>> + Send + use<> {
        let start = (self.clone(), caller, filter, Some(String::new()));
        stream::try_unfold(start, |(service, caller, filter, token)| async move {
            let Some(token) = token else {
                return Ok(None);
            };
            let caller = service.refresh(&caller).await?.permit()?;
            let page = service
                .list(&caller, &filter, &PageRequest::parse(i32::MAX, &token)?)
                .await?;
            let token = Some(page.next_token).filter(|token| !token.is_empty());
            Ok(Some((page.items, (service, caller, filter, token))))
        })
    }
}
