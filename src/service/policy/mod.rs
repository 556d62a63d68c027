//! Reading and setting a tenant's policy.

mod loading;
pub mod simulation;

use std::sync::Arc;

use chrono::{DateTime, Utc};

use super::{Caller, Permit, costly::CheckingThreads, settings::SettingsCache};
use crate::{
    domain::{
        access::can,
        error::{Error, Reason, Result},
        page::{Page, PageRequest},
        policy::Policy,
    },
    store::{PolicyVersion, Store},
};

#[derive(Clone, Debug)]
pub struct PolicyState {
    /// The document in force.
    pub document: String,
    /// The stored document's version, which is also its etag.
    pub version: i64,
    /// Why the stored document is not the one in force.
    pub error: Option<String>,
    pub updated_at: Option<DateTime<Utc>>,
}

impl From<Option<PolicyVersion>> for PolicyState {
    fn from(stored: Option<PolicyVersion>) -> Self {
        Self {
            version: stored.as_ref().map_or(0, |stored| stored.version),
            updated_at: stored.as_ref().map(|stored| stored.created_at),
            document: stored.map_or_else(|| "{}".to_owned(), |stored| stored.document),
            error: None,
        }
    }
}

pub struct Policies {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) checks: Arc<CheckingThreads>,
}

impl Policies {
    pub async fn get_policy(&self, caller: &Permit<can::ReadSettings>) -> Result<PolicyState> {
        Ok(self
            .settings
            .current(caller.into())
            .await?
            .policy_state
            .clone())
    }

    /// The document that was stored at that time.
    pub async fn policy_at(
        &self,
        caller: &Permit<can::ReadSettings>,
        time: DateTime<Utc>,
    ) -> Result<String> {
        Ok(PolicyState::from(self.store.policy(caller).policy_at(time).await?).document)
    }

    /// `None` goes back to the defaults.
    pub async fn set_policy(
        &self,
        caller: &Permit<can::Manage>,
        document: Option<&str>,
        etag: &str,
    ) -> Result<PolicyState> {
        let mismatch = || {
            Error::new(
                Reason::EtagMismatch,
                "The policy has changed since this etag was read. Read it again and redo your change.",
            )
        };
        if let Some(document) = document {
            self.checked_policy(caller, document).await?;
        }
        let document = document.map(|document| document.trim_start_matches('\u{feff}'));
        let expected = match etag.trim() {
            "" => None,
            etag => Some(etag.parse().map_err(|_| mismatch())?),
        };
        let author = caller.actor();
        let store = self.store.policy(caller);
        let stored = self
            .settings
            .change(store.set_policy(document, expected, &author))
            .await?;
        Ok(Some(stored.ok_or_else(mismatch)?).into())
    }

    pub(super) async fn checked_policy(&self, caller: &Caller, document: &str) -> Result<Policy> {
        // Compiling a document full of patterns takes long enough to hold up other calls.
        let document = document.to_owned();
        let policy = self
            .checks
            .check(caller, true, move || Policy::parse(&document))
            .await?;
        policy.check_quorums(&self.store.access(caller).operators().await?)?;
        Ok(policy)
    }

    pub async fn list_policy_versions(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<i64>,
    ) -> Result<Page<PolicyVersion>> {
        let versions = self.store.policy(caller).policy_versions(page).await?;
        Ok(page.cut(
            versions,
            |version| version.document.len() + 512,
            |version| version.version,
        ))
    }

    pub async fn restore_policy_version(
        &self,
        caller: &Permit<can::Manage>,
        version: i64,
        etag: &str,
    ) -> Result<PolicyState> {
        let store = self.store.policy(caller);
        let found = store.policy_before(version.saturating_add(1)).await?;
        let found = found.filter(|found| found.version == version);
        let found = found.ok_or_else(|| Error::not_found("policy version"))?;
        self.set_policy(caller, Some(&found.document), etag).await
    }
}
