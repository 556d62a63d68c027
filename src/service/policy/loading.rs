//! Compiles the policy that is stored.

use crate::{
    admission::{self, TenantScope},
    domain::{error::Result, policy::Policy},
    service::{PolicyState, settings::SettingsCache},
};

impl SettingsCache {
    /// Plain SQL can store an invalid document. The last valid one then stays, but since somebody
    /// evidently wanted other rules, it lets nothing run unseen.
    pub(in crate::service) async fn load_policy(
        &self,
        scope: TenantScope<'_>,
    ) -> Result<(Policy, PolicyState)> {
        let stored = PolicyState::from(self.store.policy(scope).policy_before(i64::MAX).await?);
        let error = match compile(&stored).await? {
            Ok(policy) => return Ok((policy, stored)),
            Err(error) => error.message,
        };
        tracing::error!(
            tenant = %scope.tenant,
            ?error,
            "the stored policy is invalid: the last valid one stays, and nothing auto-executes for agents"
        );
        let mut version = stored.version;
        loop {
            // This ends, because before the first version come the defaults.
            let earlier = PolicyState::from(self.store.policy(scope).policy_before(version).await?);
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
