//! All SQL: migrations, queries, the batched write path and the event feed.

mod access;
mod approvals;
mod audit;
mod catalog;
mod db;
mod events;
mod execution;
mod notify;
mod policy;
mod upkeep;

use std::sync::Arc;

pub use self::{
    access::operators::Account,
    approvals::{
        circumstances::Circumstances, entries::EntryKey, pending::EntryToDecide,
        writes::rows::NewEntry,
    },
    audit::{
        intake::AuditNote,
        trail::{AuditHead, TrailExtension},
    },
    catalog::backends::StoredBackend,
    db::{health::Health, hints::Hint, schema::migrate},
    events::{
        EventStore,
        feed::{Subscription, Topic},
    },
    execution::{
        leases::{ClaimFilter, Claimed, Lane},
        mcp_sessions::{McpSession, McpSessionKey},
    },
    notify::{
        deliveries::DeliveryKey,
        outbox::Endpoint,
        webhooks::{SealedAddress, StoredWebhook},
    },
    policy::{
        budgets::BudgetedInsert,
        versions::{PolicyVersion, RecentWrite},
    },
    upkeep::backlog::{Backlog, PoolUse},
};
use self::{
    access::{AccessStore, credentials::LapseChecks},
    approvals::{EntryStore, pending::PendingReads, writes::Writes},
    audit::{AuditStore, unchained::UnchainedEvents},
    catalog::CatalogStore,
    db::{
        address::Address, batcher::Batcher, connections::ReconnectSignal, hints::Hints, pool::Pool,
        statements::Db,
    },
    events::feed::Feed,
    execution::{ExecutionStore, pulse::Pulse},
    notify::NotifyStore,
    policy::PolicyStore,
    upkeep::UpkeepStore,
};
use crate::admission::{Allowance, TenantScope};

/// Where Postgres is.
#[derive(Clone)]
pub struct Database {
    address: Arc<Address>,
    /// Found out by [`migrate`].
    behind_pooler: bool,
    reconnect: ReconnectSignal,
}

impl Database {
    pub fn parse(url: &str) -> anyhow::Result<Self> {
        let address = Address::parse(url, &|name| std::env::var(name).ok())?;
        for warning in &address.warnings {
            tracing::warn!("{warning}");
        }
        Ok(Self {
            address: Arc::new(address),
            behind_pooler: true,
            reconnect: ReconnectSignal::default(),
        })
    }
}

/// For the statements that name no one tenant: sign-in, which finds it, and the sweeps.
#[derive(Clone, Copy)]
pub struct AllTenants<'a> {
    db: Db<'a>,
    lapse_checks: &'a Batcher<LapseChecks>,
    pulse: &'a Pulse,
    unchained: &'a UnchainedEvents,
}

/// Gives out each wing's statements, bound to one [`TenantScope`]. Its background work runs until the
/// runtime ends.
pub struct Store {
    pool: Pool,
    hints: Hints,
    pulse: Pulse,
    writer_pool: Pool,
    writer: Batcher<Writes>,
    pending_reads: Batcher<PendingReads>,
    lapse_checks: Batcher<LapseChecks>,
    feed: Arc<Feed>,
    unchained: Arc<UnchainedEvents>,
}

impl Store {
    pub fn open(database: &Database, connections: u32) -> Self {
        let pool = Pool::new(database, connections);
        let hints = Hints::start(database, pool.clone());
        let feed = Feed::start(pool.clone(), &hints);
        let unchained = Arc::<UnchainedEvents>::default();
        // The writer has connections of its own, so that no flood of reads can hold up a write.
        let writer_pool = Pool::new(database, Writes::CONNECTIONS);
        Self {
            pulse: Pulse::new(database),
            writer: Batcher::start(Writes {
                pool: writer_pool.clone(),
                hints: hints.clone(),
                feed: feed.clone(),
                unchained: unchained.clone(),
            }),
            writer_pool,
            pending_reads: Batcher::start(PendingReads(pool.clone())),
            lapse_checks: Batcher::start(LapseChecks(pool.clone())),
            feed,
            unchained,
            pool,
            hints,
        }
    }

    pub fn all_tenants<'a>(&'a self, allowance: &'a Allowance) -> AllTenants<'a> {
        AllTenants {
            db: self.pool.on(allowance),
            lapse_checks: &self.lapse_checks,
            pulse: &self.pulse,
            unchained: &self.unchained,
        }
    }
}

/// For each wing, the method that gives out its statements, and the parts of the store that they use.
macro_rules! wings {
    ($($name:ident: $wing:ident { $($part:ident),* })+) => {
        impl Store {$(
            pub fn $name<'a>(&'a self, scope: impl Into<TenantScope<'a>>) -> $wing<'a> {
                let TenantScope { tenant, allowance } = scope.into();
                $wing { db: self.pool.on(allowance), tenant, $($part: &self.$part),* }
            }
        )+}
    };
}

wings! {
    access: AccessStore { hints }
    catalog: CatalogStore {}
    policy: PolicyStore { hints }
    approvals: EntryStore { writer, pending_reads }
    execution: ExecutionStore { pulse }
    events: EventStore { feed, hints }
    notify: NotifyStore {}
    audit: AuditStore { unchained }
    upkeep: UpkeepStore {}
}
