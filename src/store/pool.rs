//! Connections to Postgres that outlive neither a silent network nor a failover.

use std::{
    ops::{Deref, DerefMut},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use sqlx::{
    Connection, Executor, PgConnection, PgPool, Postgres, pool::PoolConnection,
    postgres::PgPoolOptions,
};
use tokio::time::timeout;

use super::Database;

const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
/// A connection that was busy more recently than this is not pinged before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_millis(250);
/// A connection that takes longer to answer a ping counts as dead.
const PING_TIMEOUT: Duration = Duration::from_secs(2);
/// Keeps a database that stays read-only from being flooded with new connections.
const RETIREMENT_INTERVAL: Duration = Duration::from_secs(2);

/// Postgres enforces these, so that a replica that has stalled or gone gives up its locks.
macro_rules! limits {
    ($set:literal) => {
        concat!(
            $set,
            " statement_timeout = '10s';",
            $set,
            " idle_in_transaction_session_timeout = '5s';",
            $set,
            " tcp_user_timeout = '10s'"
        )
    };
}

/// When all of a replica's connections last came under suspicion. A failover or a network fault
/// strikes them all, and finding that out one by one would take a failed call for each.
#[derive(Clone, Debug, Default)]
pub struct Retirement(Arc<Mutex<Option<Instant>>>);

impl Retirement {
    /// Each connection that is open now will be replaced before it is used again.
    pub fn begin(&self) {
        let mut last = self.0.lock().unwrap();
        if last.is_none_or(|last| last.elapsed() > RETIREMENT_INTERVAL) {
            *last = Some(Instant::now());
        }
    }

    fn covers(&self, age: Duration) -> bool {
        let last = *self.0.lock().unwrap();
        last.is_some_and(|last| last.elapsed() < age)
    }
}

/// Runs statements as a `PgPool` does.
#[derive(Clone, Debug)]
pub struct Pool {
    pub(super) connections: PgPool,
    pub(super) behind_pooler: bool,
    pub(super) retirement: Retirement,
}

impl Pool {
    pub fn new(database: &Database, size: u32) -> Self {
        let (behind_pooler, retirement) = (database.behind_pooler, database.retirement.clone());
        let mut options = database.options.clone();
        if behind_pooler {
            options = options.statement_cache_capacity(0);
        }
        let connections = PgPoolOptions::new()
            .max_connections(size)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .idle_timeout(Duration::from_secs(60))
            .after_connect(move |connection, _| {
                Box::pin(async move {
                    if !behind_pooler {
                        let isolation = "SET default_transaction_isolation = 'read committed'";
                        connection.execute(isolation).await?;
                        connection.execute(limits!("SET")).await?;
                    }
                    Ok(())
                })
            })
            .test_before_acquire(false)
            .before_acquire(move |connection, state| {
                let retirement = retirement.clone();
                Box::pin(async move {
                    if retirement.covers(state.age) {
                        return Ok(false);
                    }
                    if state.idle_for <= TRUSTED_IDLE_TIME {
                        return Ok(true);
                    }
                    let answer = timeout(PING_TIMEOUT, connection.ping()).await;
                    let answer = answer.inspect_err(|_| retirement.begin());
                    Ok(matches!(answer, Ok(Ok(()))))
                })
            })
            .connect_lazy_with(options);
        Self {
            connections,
            behind_pooler,
            retirement: database.retirement.clone(),
        }
    }

    pub(super) async fn borrow(&self) -> sqlx::Result<Borrowed> {
        Ok(Borrowed {
            connection: Some(self.connections.acquire().await?),
            in_transaction: false,
            retirement: self.retirement.clone(),
        })
    }

    /// The transaction is rolled back unless it is committed.
    pub async fn begin(&self) -> sqlx::Result<Borrowed> {
        let mut borrowed = self.borrow().await?;
        borrowed.in_transaction = true;
        let begin = concat!(
            "BEGIN ISOLATION LEVEL READ COMMITTED;",
            limits!("SET LOCAL")
        );
        borrowed.execute(begin).await?;
        Ok(borrowed)
    }
}

/// A connection that goes back to the pool when this is dropped, if it still answers.
pub struct Borrowed {
    connection: Option<PoolConnection<Postgres>>,
    in_transaction: bool,
    retirement: Retirement,
}

impl Borrowed {
    pub async fn commit(self) -> sqlx::Result<()> {
        self.end("COMMIT").await
    }

    pub async fn rollback(self) -> sqlx::Result<()> {
        self.end("ROLLBACK").await
    }

    async fn end(mut self, statement: &'static str) -> sqlx::Result<()> {
        if self.in_transaction {
            self.execute(statement).await?;
            self.in_transaction = false;
        }
        Ok(())
    }
}

impl Deref for Borrowed {
    type Target = PgConnection;

    fn deref(&self) -> &PgConnection {
        self.connection.as_ref().expect("taken only on drop")
    }
}

impl DerefMut for Borrowed {
    fn deref_mut(&mut self) -> &mut PgConnection {
        self.connection.as_mut().expect("taken only on drop")
    }
}

impl Drop for Borrowed {
    /// Left to itself, sqlx pings the connection with no time limit, and one that has gone silent
    /// keeps its place in the pool for as long as TCP keeps hoping.
    fn drop(&mut self) {
        let mut connection = self.connection.take().expect("taken only on drop");
        let (in_transaction, retirement) = (self.in_transaction, self.retirement.clone());
        tokio::spawn(async move {
            let giving_back = async {
                if !in_transaction || connection.execute("ROLLBACK").await.is_ok() {
                    connection.return_to_pool().await;
                }
            };
            if timeout(PING_TIMEOUT, giving_back).await.is_err() {
                retirement.begin();
            }
            connection.close_on_drop();
        });
    }
}
