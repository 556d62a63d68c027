//! Gives each wing what it needs.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::{
    Background, Config, Readiness, Service,
    access::{Access, authentication::Authenticator, master_keys::key_in_use, sign_in::Passwords},
    approvals::{Decisions, Entries, Submissions},
    audit::{Audit, chaining::AuditChain},
    catalog::Catalog,
    costly::CheckingThreads,
    events::Events,
    execution::{Attempts, McpSessions, Workers, handover::Handovers},
    notify::{Outbox, Webhooks},
    policy::Policies,
    settings::SettingsCache,
    upkeep::Upkeep,
};
use crate::{
    admission::{BACKGROUND, Seats},
    domain::error::Result,
    store::Store,
    supervision,
};

/// Builds a wing from clones of the variables that are named as its fields.
macro_rules! wing {
    ($wing:ident { $($shared:ident),+ $(; $($own:tt)+)? }) => {
        $wing { $($shared: $shared.clone(),)+ $($($own)+)? }
    };
}

pub async fn start(store: Arc<Store>, config: Config) -> Result<(Arc<Service>, Arc<Background>)> {
    key_in_use(&store, BACKGROUND, &config.master_keys).await?;
    let Config {
        retention,
        networks,
        outbound,
        public_url,
        ..
    } = config;
    let (stopping, drained) = (CancellationToken::new(), CancellationToken::new());
    let readiness = Arc::new(Readiness::new(store.clone(), stopping.clone()).await);
    let authenticator = Arc::new(Authenticator::new(store.clone(), config.rate_limit));
    let settings = SettingsCache::new(store.clone(), config.master_keys, authenticator.clone());
    let settings = Arc::new(settings);
    keep_running("settings", &settings, SettingsCache::follow_changes);
    keep_running(
        "revocations",
        &authenticator,
        Authenticator::check_revocations,
    );
    keep_running("health", &readiness, Readiness::follow_health);
    keep_running("pulse", &store, Store::keep_beating);

    let passwords = Arc::new(Passwords::new(store.clone()));
    let seats = Arc::new(Seats::new(config.max_streams_per_key));
    let checks = Arc::new(CheckingThreads::default());
    let handovers = Arc::new(Handovers::default());
    let entries = wing! { Entries { store, settings, authenticator, seats, stopping } };
    let attempts =
        Arc::new(wing! { Attempts { store, settings, handovers; failing: Default::default() } });
    let chain =
        Arc::new(wing! { AuditChain { store, settings; retention: config.audit_retention } });

    let background = Background {
        mcp_sessions: wing! { McpSessions { store, settings, outbound; retention } },
        outbox: wing! { Outbox { store, settings; public_url } },
        upkeep: wing! { Upkeep { store, settings, authenticator, attempts; retention } },
        attempts: attempts.clone(),
        audit_chain: chain.clone(),
        stopping: stopping.clone(),
        store: store.clone(),
    };
    let service = Service {
        access: wing! { Access { store, settings, passwords } },
        catalog: wing! { Catalog { store, settings, checks, networks, outbound } },
        policies: wing! { Policies { store, settings, checks } },
        submissions: wing! { Submissions { store, settings, checks, entries, drained } },
        decisions: wing! { Decisions { store, settings, checks, entries, handovers } },
        workers: wing! { Workers { store, settings, authenticator, seats, entries, attempts, stopping; waiting: Default::default() } },
        events: wing! { Events { store, authenticator, seats, entries, stopping } },
        webhooks: wing! { Webhooks { store, settings, networks, stopping } },
        audit: wing! { Audit { store, chain } },
        entries,
        authenticator,
        passwords,
        readiness,
        stopping,
        drained,
    };
    Ok((Arc::new(service), Arc::new(background)))
}

/// Until the process ends, since a drain needs these too.
fn keep_running<T, F>(name: &'static str, owner: &Arc<T>, run: fn(Arc<T>) -> F)
where
    T: Send + Sync + 'static,
    F: Future<Output = ()> + Send + 'static,
{
    let owner = owner.clone();
    supervision::spawn(name, move || run(owner.clone()));
}
