//! A tenant's policy, catalog, operators and data key, ready for use.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use moka::future::Cache;
use tokio::time::timeout;
use uuid::Uuid;

use super::{
    PolicyState, access::authentication::Authenticator, lines::Lines, short_cache::ShortCache,
};
use crate::{
    admission::{Limit, TenantScope},
    domain::{
        access::Operator,
        approvals::summary::Summary,
        body::Body,
        catalog::{Action, Backend, Route, schema::Schema},
        error::{Error, Result},
        ids::TenantId,
        policy::Policy,
        sealing::{DataKey, Keyring, Place},
    },
    store::{Circumstances, Hint, Store, StoredBackend},
};

const KEPT_WHILE_UNUSED: Duration = Duration::from_secs(300);
const LONGEST_WAIT_FOR_A_LOAD: Duration = Duration::from_secs(8);

pub struct TenantSettings {
    version: Uuid,
    read_at: Instant,
    pub data_key: DataKey,
    pub policy: Policy,
    pub policy_state: PolicyState,
    pub backends: BTreeMap<String, ListedBackend>,
    pub actions: BTreeMap<String, ListedAction>,
    pub operators: Vec<Operator>,
}

pub struct ListedBackend {
    pub backend: Backend,
    pub signing_secret: String,
}

pub struct ListedAction {
    pub action: Action,
    /// Compiled on first use, so that a change to a large catalog stays cheap.
    schema: OnceLock<Result<Schema>>,
}

impl TenantSettings {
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
        route.check(body)?;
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

pub struct SettingsCache {
    pub(super) store: Arc<Store>,
    pub(super) master_keys: Keyring,
    authenticator: Arc<Authenticator>,
    confirmed: ShortCache<TenantId, Arc<TenantSettings>>,
    loaded: Cache<TenantId, Arc<TenantSettings>>,
    loads: Lines<TenantId>,
}

impl SettingsCache {
    pub fn new(store: Arc<Store>, master_keys: Keyring, authenticator: Arc<Authenticator>) -> Self {
        Self {
            store,
            master_keys,
            authenticator,
            confirmed: ShortCache::default(),
            loaded: Cache::builder().time_to_idle(KEPT_WHILE_UNUSED).build(),
            loads: Lines::default(),
        }
    }

    /// Makes a change to a credential, a policy or a catalog, and then has every replica stop
    /// trusting what it remembers. A change that failed may have committed too.
    pub async fn change<T>(&self, change: impl Future<Output = T>) -> T {
        let result = change.await;
        self.forget();
        self.store.announce(Hint::Settings);
        result
    }

    pub async fn follow_changes(self: Arc<Self>) {
        let mut hints = self.store.hints();
        loop {
            if let Ok(Hint::Settings) = hints.recv().await {
                self.forget();
            }
        }
    }

    fn forget(&self) {
        self.authenticator.forget();
        self.confirmed.forget();
    }

    /// At most a second old.
    pub async fn recent(self: &Arc<Self>, tenant: TenantId) -> Result<Arc<TenantSettings>> {
        self.confirmed
            .get(tenant, || self.current(TenantScope::background(tenant)))
            .await
    }

    /// A refusal stands only if the settings are current, since the caller may just have changed them
    /// through another replica.
    pub async fn ask<T>(
        self: &Arc<Self>,
        scope: TenantScope<'_>,
        ask: impl Fn(&TenantSettings) -> Result<T>,
    ) -> Result<(Arc<TenantSettings>, Result<T>)> {
        loop {
            let settings = self.recent(scope.tenant).await?;
            let refusal = match ask(&settings) {
                Ok(answer) => return Ok((settings, Ok(answer))),
                Err(refusal) => refusal,
            };
            if !self.forget_if_outdated(scope, &settings).await? {
                return Ok((settings, Err(refusal)));
            }
        }
    }

    /// True if the settings have changed since `settings`. The next one read is then newer.
    pub async fn forget_if_outdated(
        &self,
        scope: TenantScope<'_>,
        settings: &TenantSettings,
    ) -> Result<bool> {
        let outdated = self.store.access(scope).settings_version().await? != settings.version;
        if outdated {
            self.confirmed.forget();
        }
        Ok(outdated)
    }

    pub async fn current(self: &Arc<Self>, scope: TenantScope<'_>) -> Result<Arc<TenantSettings>> {
        let asked_at = Instant::now();
        let version = self.store.access(scope).settings_version().await?;
        let is_current =
            move |it: &Arc<TenantSettings>| it.version == version || it.read_at > asked_at;
        let tenant = scope.tenant;
        if let Some(settings) = self.loaded.get(&tenant).await.filter(is_current) {
            return Ok(settings);
        }
        // One load serves all who wait for it, so it must not depend on one caller being polled.
        let cache = self.clone();
        let loading = tokio::spawn(async move {
            let turn = timeout(LONGEST_WAIT_FOR_A_LOAD, cache.loads.join(tenant)).await;
            let _turn = turn.map_err(|_| {
                Limit::Database.overloaded("this tenant's settings are slow to load")
            })?;
            if let Some(settings) = cache.loaded.get(&tenant).await.filter(is_current) {
                return Ok(settings);
            }
            let settings = Arc::new(cache.load(TenantScope::background(tenant)).await?);
            cache.loaded.insert(tenant, settings.clone()).await;
            Ok(settings)
        });
        loading.await.map_err(Error::internal)?
    }

    async fn load(&self, scope: TenantScope<'_>) -> Result<TenantSettings> {
        // Read first, so that what is loaded below is never older than either.
        let read_at = Instant::now();
        let version = self.store.access(scope).settings_version().await?;
        let data_key = self.data_key(scope).await?;
        let (policy, policy_state) = self.load_policy(scope).await?;

        let listed = |action: Action| {
            let schema = OnceLock::new();
            (action.name.clone(), ListedAction { action, schema })
        };
        let store = self.store.catalog(scope);
        let actions = store.actions().await?.into_iter().map(listed).collect();
        let backends = store.backends().await?.into_iter();
        let backends = backends
            .map(|stored| Ok((stored.name.clone(), open_backend(stored, &data_key)?)))
            .collect::<Result<_>>()?;
        Ok(TenantSettings {
            version,
            read_at,
            data_key,
            policy,
            policy_state,
            backends,
            actions,
            operators: self.store.access(scope).operators().await?,
        })
    }

    /// One whose policy is no older than the entry's circumstances were when they were read.
    pub async fn with_policy(
        self: &Arc<Self>,
        scope: TenantScope<'_>,
        circumstances: &Circumstances,
    ) -> Result<Arc<TenantSettings>> {
        let settings = self.recent(scope.tenant).await?;
        if settings.policy_state.version >= circumstances.policy_version {
            return Ok(settings);
        }
        Box::pin(self.current(scope)).await
    }
}

fn open_backend(stored: StoredBackend, key: &DataKey) -> Result<ListedBackend> {
    let headers = key.open(Place::BackendHeaders(&stored.name), &stored.sealed_headers)?;
    Ok(ListedBackend {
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
