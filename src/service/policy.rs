//! Reading and setting a tenant's policy.

use chrono::{DateTime, Utc};

use super::Service;
use crate::{
    admission,
    domain::{
        access::{Caller, Permit, can},
        error::{Error, Reason, Result},
        ids::TenantId,
        page::{Page, PageRequest},
        policy::Policy,
    },
    store::PolicyVersion,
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

impl Service {
    pub async fn get_policy(&self, caller: &Permit<can::ReadSettings>) -> Result<PolicyState> {
        Ok(self
            .current_setup(caller.tenant)
            .await?
            .policy_state
            .clone())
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
        let stored = self.changed(
            self.store
                .set_policy(caller.tenant, document, expected, &author)
                .await,
        )?;
        Ok(Some(stored.ok_or_else(mismatch)?).into())
    }

    pub(super) async fn checked_policy(&self, caller: &Caller, document: &str) -> Result<Policy> {
        // Compiling a document full of patterns takes long enough to hold up other calls.
        let document = document.to_owned();
        let policy = self.check(true, move || Policy::parse(&document)).await?;
        policy.check_quorums(&self.store.operators(caller.tenant).await?)?;
        Ok(policy)
    }

    pub async fn list_policy_versions(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<i64>,
    ) -> Result<Page<PolicyVersion>> {
        let versions = self.store.policy_versions(caller.tenant, page).await?;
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
        let found = self
            .store
            .policy_before(caller.tenant, version.saturating_add(1))
            .await?;
        let found = found.filter(|found| found.version == version);
        let found = found.ok_or_else(|| Error::not_found("policy version"))?;
        self.set_policy(caller, Some(&found.document), etag).await
    }

    /// Plain SQL can store an invalid document. The last valid one then stays, but since somebody
    /// evidently wanted other rules, it lets nothing run unseen.
    pub(super) async fn load_policy(&self, tenant: TenantId) -> Result<(Policy, PolicyState)> {
        let stored = PolicyState::from(self.store.policy_before(tenant, i64::MAX).await?);
        let error = match compile(&stored).await? {
            Ok(policy) => return Ok((policy, stored)),
            Err(error) => error.message,
        };
        tracing::error!(
            %tenant,
            ?error,
            "the stored policy is invalid: the last valid one stays, and nothing auto-executes for agents"
        );
        let mut version = stored.version;
        loop {
            // This ends, because before the first version come the defaults.
            let earlier = PolicyState::from(self.store.policy_before(tenant, version).await?);
            if let Ok(policy) = compile(&earlier).await? {
                let state = PolicyState {
                    document: earlier.document,
                    error: Some(error),
                    ..stored
                };
                return Ok((policy.without_auto_execute(), state));
            }
            version = earlier.version;
        }
    }
}

async fn compile(stored: &PolicyState) -> Result<Result<Policy>> {
    let document = stored.document.clone();
    admission::off_runtime(move || Policy::parse_stored(&document)).await
}
