//! A tenant's policy, catalog, operators and data key, ready for use.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    sync::{Arc, OnceLock},
    time::Duration,
};

use moka::future::Cache;
use uuid::Uuid;

use super::{PolicyState, Service, recent::Recent};
use crate::{
    domain::{
        body::Body,
        catalog::{Action, Backend, BackendType, Route},
        error::{Error, Result},
        ids::TenantId,
        operator::Operator,
        policy::Policy,
        schema::Schema,
        sealing::{DataKey, Place},
        summary::Summary,
    },
    store::StoredBackend,
};

const KEPT_WHILE_UNUSED: Duration = Duration::from_secs(300);

pub struct Setup {
    version: Uuid,
    pub data_key: DataKey,
    pub policy: Policy,
    pub policy_state: PolicyState,
    pub backends: BTreeMap<String, Destination>,
    pub actions: BTreeMap<String, ListedAction>,
    pub operators: Vec<Operator>,
}

pub struct Destination {
    pub backend: Backend,
    pub signing_secret: String,
}

pub struct ListedAction {
    pub action: Action,
    /// Compiled on first use, so that a change to a large catalog stays cheap.
    schema: OnceLock<Result<Schema>>,
}

impl Setup {
    pub fn action(&self, name: &str) -> Cow<'_, Action> {
        match self.actions.get(name) {
            Some(listed) => Cow::Borrowed(&listed.action),
            None => Cow::Owned(Action::unlisted(name)),
        }
    }

    /// As an unlisted action it would skip the listed one's schema, and yet many routers would take
    /// the one for the other.
    pub fn check_spelling(&self, name: &str) -> Result<()> {
        if self.actions.contains_key(name) {
            return Ok(());
        }
        match self.actions.keys().find(|it| it.eq_ignore_ascii_case(name)) {
            None => Ok(()),
            Some(listed) => Err(Error::invalid(format!(
                "The action {name} differs from {listed} only in letter case. Write it as {listed}."
            ))),
        }
    }

    /// What reviewers will read of a body, if it fits the action's schema and fills the route's path.
    pub fn summarise(&self, action: &Action, route: &Route, body: &Body) -> Result<Summary> {
        if let Some(listed) = self.actions.get(&action.name) {
            listed.check(body)?;
        }
        if route.backend_type == BackendType::Http {
            route.path(body)?;
        }
        Summary::of(body, &action.show)
    }
}

impl ListedAction {
    fn check(&self, body: &Body) -> Result<()> {
        if self.action.input_schema.is_empty() {
            return Ok(());
        }
        let schema = self
            .schema
            .get_or_init(|| Schema::compile(&self.action.input_schema));
        // It compiled when it was stored, but perhaps under an earlier version's limits.
        let unusable = |error: &Error| {
            let message = format!("The action's stored schema must be replaced. {error}");
            Error::new(error.reason, message)
        };
        schema.as_ref().map_err(unusable)?.check(body)
    }
}

pub struct Setups {
    confirmed: Recent<TenantId, Arc<Setup>>,
    loaded: Cache<TenantId, Arc<Setup>>,
}

impl Default for Setups {
    fn default() -> Self {
        Self {
            confirmed: Recent::default(),
            loaded: Cache::builder().time_to_idle(KEPT_WHILE_UNUSED).build(),
        }
    }
}

impl Setups {
    pub fn forget(&self) {
        self.confirmed.forget();
    }
}

impl Service {
    /// At most a second old.
    pub(super) async fn setup(&self, tenant: TenantId) -> Result<Arc<Setup>> {
        self.setups
            .confirmed
            .get(tenant, || self.current_setup(tenant))
            .await
    }

    /// A refusal stands only if the settings are current, since the caller may just have changed them
    /// through another replica.
    pub(super) async fn ask_setup<T>(
        &self,
        tenant: TenantId,
        ask: impl Fn(&Setup) -> Result<T>,
    ) -> Result<(Arc<Setup>, Result<T>)> {
        loop {
            let setup = self.setup(tenant).await?;
            let refusal = match ask(&setup) {
                Ok(answer) => return Ok((setup, Ok(answer))),
                Err(refusal) => refusal,
            };
            if !self.forget_if_outdated(tenant, &setup).await? {
                return Ok((setup, Err(refusal)));
            }
        }
    }

    /// True if the settings have changed since `setup`. The next one read is then newer.
    pub(super) async fn forget_if_outdated(&self, tenant: TenantId, setup: &Setup) -> Result<bool> {
        let outdated = Box::pin(self.store.settings_version(tenant)).await? != setup.version;
        if outdated {
            self.setups.forget();
        }
        Ok(outdated)
    }

    pub(super) async fn current_setup(&self, tenant: TenantId) -> Result<Arc<Setup>> {
        // Read first, so that what is loaded below is never older than its version.
        let version = self.store.settings_version(tenant).await?;
        let loaded = self.setups.loaded.get(&tenant).await;
        if let Some(setup) = loaded.filter(|setup| setup.version == version) {
            return Ok(setup);
        }
        let setup = Arc::new(Box::pin(self.load_setup(tenant, version)).await?);
        self.setups.loaded.insert(tenant, setup.clone()).await;
        Ok(setup)
    }

    async fn load_setup(&self, tenant: TenantId, version: Uuid) -> Result<Setup> {
        let data_key = self.data_key(tenant).await?;
        let (policy, policy_state) = self.load_policy(tenant).await?;

        let listed = |action: Action| {
            let schema = OnceLock::new();
            (action.name.clone(), ListedAction { action, schema })
        };
        let actions = self
            .store
            .actions(tenant)
            .await?
            .into_iter()
            .map(listed)
            .collect();
        let backends = self.store.backends(tenant).await?.into_iter();
        let backends = backends
            .map(|stored| Ok((stored.name.clone(), open_backend(stored, &data_key)?)))
            .collect::<Result<_>>()?;
        Ok(Setup {
            version,
            data_key,
            policy,
            policy_state,
            backends,
            actions,
            operators: self.store.operators(tenant).await?,
        })
    }
}

fn open_backend(stored: StoredBackend, key: &DataKey) -> Result<Destination> {
    let headers = key.open(Place::BackendHeaders(&stored.name), &stored.sealed_headers)?;
    Ok(Destination {
        signing_secret: key.open(
            Place::BackendSecret(&stored.name),
            &stored.sealed_signing_secret,
        )?,
        backend: Backend {
            name: stored.name,
            kind: stored.kind,
            idempotent: stored.idempotent,
            stateless: Some(stored.stateless),
            timeout: Duration::from_millis(stored.timeout_ms.unsigned_abs()),
            base_url: stored.base_url,
            headers: serde_json::from_str(&headers).map_err(Error::internal)?,
        },
    })
}
