//! All SQL: migrations, queries, the batched write path and the event feed.

mod attempts;
mod audit_intake;
mod audit_trail;
mod batcher;
mod budgets;
mod catalog;
mod columns;
mod credentials;
mod data_keys;
mod deliveries;
mod entries;
mod errors;
mod events;
mod feed;
mod hints;
mod keys;
mod operators;
mod outbox;
mod overview;
mod policies;
mod repeats;
mod retention;
mod schema;
mod tenants;
mod throttles;
mod webhooks;
mod write_rows;
mod writes;

use std::{sync::Arc, time::Duration};

use anyhow::Context;
use sqlx::{
    Connection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions, PgSslMode},
};

pub use self::{
    attempts::{ClaimFilter, Claimed, Lane},
    audit_trail::{AuditHead, Extension},
    budgets::Spending,
    catalog::StoredBackend,
    deliveries::DeliveryKey,
    entries::EntryKey,
    feed::{Subscription, Topic},
    hints::Hint,
    operators::Account,
    outbox::Endpoint,
    policies::{PolicyVersion, RecentWrite},
    schema::migrate,
    webhooks::StoredWebhook,
    write_rows::NewEntry,
};
use self::{
    batcher::Batcher, credentials::Screen, errors::bounded, feed::Feed, hints::Hints,
    writes::Writer,
};
use crate::domain::error::Result;

const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
/// A connection that was busy more recently than this is not pinged before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_millis(250);

/// Where Postgres is.
#[derive(Clone)]
pub struct Database(PgConnectOptions);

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
        Ok(Self(options.application_name(&name)))
    }

    fn pool(&self, connections: u32) -> PgPool {
        PgPoolOptions::new()
            .max_connections(connections)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .idle_timeout(Duration::from_secs(60))
            .test_before_acquire(false)
            .before_acquire(|connection, state| {
                Box::pin(async move {
                    if state.idle_for > TRUSTED_IDLE_TIME {
                        connection.ping().await?;
                    }
                    Ok(true)
                })
            })
            .connect_lazy_with(self.0.clone())
    }
}

/// Its background work runs until the runtime ends.
pub struct Store {
    pool: PgPool,
    hints: Hints,
    writer: Writer,
    screen: Batcher<Screen>,
    feed: Arc<Feed>,
}

impl Store {
    pub fn open(database: &Database, connections: u32) -> Self {
        let pool = database.pool(connections);
        let hints = Hints::start(database, pool.clone());
        Self {
            // The writer has connections of its own, so that no flood of reads can hold up a write.
            writer: Writer::start(database.pool(Writer::CONNECTIONS), hints.clone()),
            screen: Batcher::start(Screen(pool.clone())),
            feed: Feed::start(pool.clone(), &hints),
            pool,
            hints,
        }
    }

    pub async fn ping(&self) -> Result<()> {
        bounded(sqlx::query("SELECT").execute(&self.pool)).await?;
        Ok(())
    }
}
