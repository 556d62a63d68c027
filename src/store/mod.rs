//! All SQL: migrations, queries, the batched write path and the event feed.

mod address;
mod attempts;
mod audit_intake;
mod audit_trail;
mod backend_health;
mod backlog;
mod batcher;
mod budgets;
mod catalog;
mod circumstances;
mod columns;
mod connections;
mod credentials;
mod data_keys;
mod deliveries;
mod entries;
mod errors;
mod events;
mod feed;
mod filters;
mod forms;
mod health;
mod hints;
mod imports;
mod keys;
mod mcp_sessions;
mod operators;
mod outbox;
mod overview;
mod pending;
mod policies;
mod pool;
mod pulse;
mod repeats;
mod restore;
mod retention;
mod schema;
mod statements;
mod tenants;
mod throttles;
mod unchained;
mod webhooks;
mod write_batch;
mod write_events;
mod write_rows;
mod writes;

use std::sync::Arc;

use self::{
    address::Address, batcher::Batcher, connections::Retirement, credentials::Screen, feed::Feed,
    hints::Hints, pending::PendingReads, pool::Pool, pulse::Pulse, unchained::Unchained,
    writes::Writes,
};
pub use self::{
    attempts::{ClaimFilter, Claimed, Lane},
    audit_intake::Note,
    audit_trail::{AuditHead, Extension},
    backlog::{Backlog, PoolUse},
    budgets::Spending,
    catalog::StoredBackend,
    circumstances::Circumstances,
    deliveries::DeliveryKey,
    entries::EntryKey,
    feed::{Subscription, Topic},
    health::Health,
    hints::Hint,
    mcp_sessions::{McpSession, McpSessionKey},
    operators::Account,
    outbox::Endpoint,
    pending::Pending,
    policies::{PolicyVersion, RecentWrite},
    schema::migrate,
    webhooks::{SealedAddress, StoredWebhook},
    write_rows::NewEntry,
};

const IS_READ_ONLY: &str = "SELECT current_setting('transaction_read_only')::bool";

/// Where Postgres is.
#[derive(Clone)]
pub struct Database {
    address: Arc<Address>,
    /// Found out by [`migrate`].
    behind_pooler: bool,
    retirement: Retirement,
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
            retirement: Retirement::default(),
        })
    }
}

/// Its background work runs until the runtime ends.
pub struct Store {
    pool: Pool,
    hints: Hints,
    pulse: Pulse,
    writer_pool: Pool,
    writer: Batcher<Writes>,
    pending_reads: Batcher<PendingReads>,
    screen: Batcher<Screen>,
    feed: Arc<Feed>,
    unchained: Arc<Unchained>,
}

impl Store {
    pub fn open(database: &Database, connections: u32) -> Self {
        let pool = Pool::new(database, connections);
        let hints = Hints::start(database, pool.clone());
        let feed = Feed::start(pool.clone(), &hints);
        let unchained = Arc::<Unchained>::default();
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
            screen: Batcher::start(Screen(pool.clone())),
            feed,
            unchained,
            pool,
            hints,
        }
    }
}
