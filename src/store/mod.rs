//! All SQL: migrations, queries, the batched write path and the event feed.

mod attempts;
mod audit_intake;
mod audit_trail;
mod backlog;
mod batcher;
mod budgets;
mod catalog;
mod columns;
mod connections;
mod credentials;
mod data_keys;
mod deliveries;
mod entries;
mod errors;
mod events;
mod feed;
mod hints;
mod imports;
mod keys;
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

use anyhow::Context;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

pub use self::{
    attempts::{ClaimFilter, Claimed, Lane},
    audit_intake::Note,
    audit_trail::{AuditHead, Extension},
    backlog::{Backlog, PoolUse},
    budgets::Spending,
    catalog::StoredBackend,
    deliveries::DeliveryKey,
    entries::EntryKey,
    feed::{Subscription, Topic},
    hints::Hint,
    operators::Account,
    outbox::Endpoint,
    pending::Pending,
    policies::{PolicyVersion, RecentWrite},
    schema::migrate,
    webhooks::StoredWebhook,
    write_rows::NewEntry,
};
use self::{
    batcher::Batcher, connections::Retirement, credentials::Screen, errors::bounded, feed::Feed,
    hints::Hints, pending::PendingReads, pool::Pool, unchained::Unchained, writes::Writes,
};
use crate::domain::error::Result;

const IS_READ_ONLY: &str = "SELECT current_setting('transaction_read_only')::bool";

/// Where Postgres is.
#[derive(Clone)]
pub struct Database {
    options: PgConnectOptions,
    /// Found out by [`migrate`].
    behind_pooler: bool,
    retirement: Retirement,
}

impl Database {
    pub fn parse(url: &str) -> anyhow::Result<Self> {
        let url = url.trim();
        let advice = "DATABASE_URL must look like postgres://user:password@host:5432/database";
        anyhow::ensure!(
            url.starts_with("postgres://") || url.starts_with("postgresql://"),
            advice
        );
        let mut options: PgConnectOptions = url.parse().context(advice)?;
        // libpq checks the server against a root that is named, where sqlx would pass over it.
        let has_root = url.contains("sslrootcert=") || std::env::var_os("PGSSLROOTCERT").is_some();
        if has_root && matches!(options.get_ssl_mode(), PgSslMode::Require) {
            options = options.ssl_mode(PgSslMode::VerifyCa);
        }
        let name = options
            .get_application_name()
            .unwrap_or("holdgate")
            .to_owned();
        Ok(Self {
            // PgBouncer refuses this start-up parameter, and no value is read as text anyway.
            options: options.application_name(&name).extra_float_digits(None),
            behind_pooler: true,
            retirement: Retirement::default(),
        })
    }
}

/// Its background work runs until the runtime ends.
pub struct Store {
    pool: Pool,
    hints: Hints,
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
        Self {
            // The writer has connections of its own, so that no flood of reads can hold up a write.
            writer: Batcher::start(Writes {
                pool: Pool::new(database, Writes::CONNECTIONS),
                hints: hints.clone(),
                feed: feed.clone(),
                unchained: unchained.clone(),
            }),
            pending_reads: Batcher::start(PendingReads(pool.clone())),
            screen: Batcher::start(Screen(pool.clone())),
            feed,
            unchained,
            pool,
            hints,
        }
    }

    /// Also notices a demoted primary, which would go on answering reads with ever older data.
    pub async fn ping(&self) -> Result<()> {
        if bounded(sqlx::query_scalar(IS_READ_ONLY).fetch_one(&self.pool)).await? {
            self.pool.retirement.begin();
        }
        Ok(())
    }
}
