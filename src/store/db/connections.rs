//! Opens connections to Postgres, and sees that they outlive neither a silent network nor a failover.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use deadpool::managed::{Manager, Metrics, RecycleError, RecycleResult};
use sqlx::{Connection, Executor, PgConnection};
use tokio::time::{sleep, timeout};

use super::address::{Refusal, RefusalKind};
use crate::{domain::error::Result, store::Database};

/// A connection that was busy more recently than this is not pinged before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_millis(250);
/// A connection that takes longer to answer a ping counts as dead.
pub const PING_TIMEOUT: Duration = Duration::from_secs(2);
/// Keeps a database that stays read-only from being flooded with new connections.
const RECONNECT_INTERVAL: Duration = Duration::from_secs(2);
/// Bounds what a session's caches grow to, and follows a name that has moved.
const LIFETIME: Duration = Duration::from_secs(1800);
/// Before a refusal that may pass is tried again.
const RETRY_DELAY: Duration = Duration::from_millis(200);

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
pub struct ReconnectSignal(Arc<Mutex<Option<Instant>>>);

impl ReconnectSignal {
    /// Each connection that is open now will be replaced before it is used again.
    pub fn raise(&self) {
        let mut last = self.0.lock().unwrap();
        if last.is_none_or(|last| last.elapsed() > RECONNECT_INTERVAL) {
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
    /// When it was opened, or last found to have no replacement.
    since: Instant,
}

pub struct Connector(pub Database);

impl Connector {
    async fn connect(&self) -> Result<Session, Refusal> {
        let own_session = !self.0.behind_pooler;
        let mut connection = self.0.address.dial(own_session).await?;
        if own_session {
            connection.execute(SESSION_SETTINGS).await?;
            connection.execute(limits!("SET")).await?;
        }
        Ok(Session {
            connection,
            last_used: Instant::now(),
            since: Instant::now(),
        })
    }
}

impl Manager for Connector {
    type Type = Session;
    type Error = Refusal;

    /// Pauses here, with its place in the pool taken, so that the pool's size bounds the retries.
    async fn create(&self) -> Result<Session, Refusal> {
        let opened = Box::pin(self.connect()).await;
        if matches!(&opened, Err(refusal) if refusal.kind != RefusalKind::Lasting) {
            sleep(RETRY_DELAY).await;
        }
        opened
    }

    async fn recycle(&self, session: &mut Session, _: &Metrics) -> RecycleResult<Refusal> {
        let (age, reconnect) = (session.since.elapsed(), &self.0.reconnect);
        if age > LIFETIME || reconnect.covers(age) {
            // The new one first: a Postgres that is full would give the old one's place to another.
            match Box::pin(self.connect()).await {
                Ok(fresh) => {
                    *session = fresh;
                    return Ok(());
                }
                Err(refusal) if refusal.kind == RefusalKind::Full => session.since = Instant::now(),
                Err(refusal) => return Err(refusal.into()),
            }
        } else if session.last_used.elapsed() <= TRUSTED_IDLE_TIME {
            return Ok(());
        }
        let answer = Box::pin(timeout(PING_TIMEOUT, session.connection.ping())).await;
        match answer.inspect_err(|_| reconnect.raise()) {
            Ok(Ok(())) => Ok(()),
            _ => Err(RecycleError::message("dead")),
        }
    }
}
