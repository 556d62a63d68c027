//! The use cases. Each takes a [`Permit`](crate::domain::access::Permit) for what it does, so no
//! door can skip a permission.

mod approve;
mod audit;
mod authentication;
mod backend_health;
mod catalog;
mod chaining;
mod costly;
mod deliveries;
mod entries;
mod execution;
mod forms;
mod handover;
mod imports;
mod judging;
mod keys;
mod lifelines;
mod master_keys;
mod mcp_sessions;
mod offers;
mod operators;
mod outbox;
mod overview;
mod policy;
mod readiness;
mod recent;
mod restore;
mod resubmit;
mod retention;
mod rulings;
mod setup;
mod sign_in;
mod simulation;
mod submit;
mod tenants;
mod upkeep;
mod view;
mod watch;
mod webhooks;
mod workers;

use std::{num::NonZeroU32, sync::Arc};

use tokio::sync::broadcast;
use tokio_util::sync::CancellationToken;

pub use self::{
    approve::Approving,
    execution::Job,
    forms::Sending,
    handover::Handover,
    master_keys::rotate_master_key,
    mcp_sessions::Continuity,
    offers::Offer,
    outbox::Parcel,
    overview::Inbox,
    policy::PolicyState,
    restore::close_restored_entries,
    rulings::{Decision, Finding, MAX_ENTRIES_AT_ONCE},
    sign_in::SignIn,
    simulation::{Comparison, Judgement, Sample},
    submit::{SubmitInput, Submitted},
    tenants::{NewTenant, create_tenant, reset_password},
    watch::{WatchInput, WatchItem},
    workers::Lease,
};
use self::{
    authentication::Credentials, backend_health::Troubled, handover::Handovers,
    lifelines::Lifelines, setup::Setups,
};
pub use crate::store::{Endpoint, Hint, Lane};

use crate::{
    admission::{Seats, Threads},
    domain::{error::Result, network::AllowedNetworks, public_url::PublicUrl, sealing::Keyring},
    outbound,
    store::{Backlog, Health, PoolUse, Store},
    supervision,
};

/// Each hash takes 46 MiB and a core.
const PASSWORD_HASHES_AT_ONCE: usize = 2;

pub struct Config {
    pub master_keys: Keyring,
    /// How long finished entries, events and deliveries are kept.
    pub retention: std::time::Duration,
    pub networks: AllowedNetworks,
    pub outbound: outbound::Client,
    pub public_url: Option<PublicUrl>,
    /// `None` keeps audit records for ever.
    pub audit_retention: Option<std::time::Duration>,
    /// Requests a second for each credential.
    pub rate_limit: Option<NonZeroU32>,
    pub max_streams_per_key: usize,
}

pub struct Service {
    pub(crate) store: Store,
    config: Config,
    credentials: Credentials,
    setups: Setups,
    lifelines: Lifelines,
    handovers: Handovers,
    seats: Seats,
    health: tokio::sync::watch::Sender<Health>,
    troubled: Troubled,
    hashing: Threads,
    checking: Threads,
    /// Cancelled when shutdown begins: streams end and no new attempt starts.
    pub stopping: CancellationToken,
    /// Cancelled when this replica's last attempt has been recorded.
    pub drained: CancellationToken,
}

impl Service {
    pub async fn start(store: Store, config: Config) -> anyhow::Result<Arc<Self>> {
        master_keys::key_in_use(&store, &config.master_keys).await?;
        let health = store.first_health().await;
        let service = Arc::new(Self {
            store,
            credentials: Credentials::new(config.rate_limit),
            seats: Seats::new(config.max_streams_per_key),
            config,
            setups: Setups::default(),
            lifelines: Lifelines::default(),
            handovers: Handovers::new(),
            health: tokio::sync::watch::Sender::new(health),
            troubled: Troubled::default(),
            hashing: Threads::new(PASSWORD_HASHES_AT_ONCE, PASSWORD_HASHES_AT_ONCE),
            checking: costly::threads(),
            stopping: CancellationToken::new(),
            drained: CancellationToken::new(),
        });
        service.keep_running("settings", Self::follow_settings);
        service.keep_running("lifelines", Self::check_lifelines);
        service.keep_running("health", Self::follow_health);
        service.keep_running("pulse", |service| async move {
            service.store.keep_beating().await
        });
        Ok(service)
    }

    /// Until the process ends, since a drain needs these too.
    fn keep_running<F>(self: &Arc<Self>, name: &'static str, run: fn(Arc<Self>) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        let service = self.clone();
        supervision::spawn(name, move || run(service.clone()));
    }

    pub async fn backlog(&self) -> Result<Backlog> {
        self.store.backlog(self.config.retention).await
    }

    pub fn pool_use(&self) -> PoolUse {
        self.store.pool_use()
    }

    pub fn hints(&self) -> broadcast::Receiver<Hint> {
        self.store.hints()
    }

    /// Passes on the result of a change to a credential, a policy or a catalog, once this replica
    /// has stopped trusting what it remembers. A failed change may have committed too.
    fn changed<T>(&self, result: T) -> T {
        self.forget_settings();
        self.store.announce(Hint::Settings);
        result
    }

    fn forget_settings(&self) {
        self.credentials.forget();
        self.setups.forget();
        self.lifelines.check_now();
    }

    async fn follow_settings(self: Arc<Self>) {
        let mut hints = self.hints();
        loop {
            if let Ok(Hint::Settings) = hints.recv().await {
                self.forget_settings();
            }
        }
    }
}
