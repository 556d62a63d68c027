//! Opens connections to Postgres, and sees that they outlive neither a silent network nor a failover.

use std::{
    io::ErrorKind,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use deadpool::managed::{Manager, Metrics, RecycleError, RecycleResult};
use sqlx::{Connection, Executor, PgConnection, postgres::PgConnectOptions};
use tokio::time::{sleep, timeout};

use super::Database;

/// A connection that was busy more recently than this is not pinged before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_millis(250);
/// A connection that takes longer to answer a ping counts as dead.
pub const PING_TIMEOUT: Duration = Duration::from_secs(2);
/// Keeps a database that stays read-only from being flooded with new connections.
const RETIREMENT_INTERVAL: Duration = Duration::from_secs(2);
/// Bounds what a session's caches grow to, and follows a name that has moved.
const LIFETIME: Duration = Duration::from_secs(1800);
const FIRST_RETRY_DELAY: Duration = Duration::from_millis(10);
const LAST_RETRY_DELAY: Duration = Duration::from_millis(800);

/// A plan that is cached while a table is small would otherwise scan it until the next ANALYZE,
/// however fast it grows. A scan that cannot be avoided then looks costly enough to be compiled.
const SESSION_SETTINGS: &str = "SET default_transaction_isolation = 'read committed';
                                SET enable_seqscan = off; SET jit = off";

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
pub(super) use limits;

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

pub struct Session {
    pub connection: PgConnection,
    pub last_used: Instant,
}

#[derive(Debug)]
pub struct Connector {
    options: PgConnectOptions,
    behind_pooler: bool,
    retirement: Retirement,
}

impl Connector {
    pub fn to(database: &Database) -> Self {
        let mut options = database.options.clone();
        if database.behind_pooler {
            options = options.statement_cache_capacity(0);
        }
        Self {
            options,
            behind_pooler: database.behind_pooler,
            retirement: database.retirement.clone(),
        }
    }

    async fn connect(&self) -> sqlx::Result<PgConnection> {
        let mut connection = PgConnection::connect_with(&self.options).await?;
        if !self.behind_pooler {
            connection.execute(SESSION_SETTINGS).await?;
            connection.execute(limits!("SET")).await?;
        }
        Ok(connection)
    }
}

impl Manager for Connector {
    type Type = Session;
    type Error = sqlx::Error;

    /// Waits for a Postgres that is restarting, for as long as the caller does.
    async fn create(&self) -> sqlx::Result<Session> {
        let mut delay = FIRST_RETRY_DELAY;
        let connection = loop {
            match Box::pin(self.connect()).await {
                Err(sqlx::Error::Io(error)) if error.kind() == ErrorKind::ConnectionRefused => {}
                Err(sqlx::Error::Database(error)) if error.is_transient_in_connect_phase() => {}
                other => break other?,
            }
            sleep(delay).await;
            delay = LAST_RETRY_DELAY.min(delay * 2);
        };
        Ok(Session {
            connection,
            last_used: Instant::now(),
        })
    }

    async fn recycle(&self, session: &mut Session, life: &Metrics) -> RecycleResult<sqlx::Error> {
        if life.age() > LIFETIME || self.retirement.covers(life.age()) {
            return Err(RecycleError::message("retired"));
        }
        if session.last_used.elapsed() <= TRUSTED_IDLE_TIME {
            return Ok(());
        }
        let answer = Box::pin(timeout(PING_TIMEOUT, session.connection.ping())).await;
        let answer = answer.inspect_err(|_| self.retirement.begin());
        Ok(answer.map_err(|_| RecycleError::message("silent"))??)
    }
}
