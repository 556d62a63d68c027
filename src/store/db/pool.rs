//! Lends out connections. sqlx's own pool is not used: it pings a connection after every statement,
//! with no time limit, and takes them in rotation, so that each one's caches are always cold.

use std::{
    ops::{Deref, DerefMut},
    time::{Duration, Instant},
};

use deadpool::managed::{self, Object, PoolError, QueueMode};
use sqlx::{Connection, Executor, PgConnection};
use tokio::time::{sleep, timeout, timeout_at};

use super::{
    address::RefusalKind,
    connections::{Connector, PING_TIMEOUT, ReconnectSignal, limits},
};
use crate::{store::Database, supervision};

const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
const IDLE_LIFE: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub struct Pool {
    pub connections: managed::Pool<Connector>,
    pub(super) behind_pooler: bool,
    pub(super) reconnect: ReconnectSignal,
}

impl Pool {
    pub fn new(database: &Database, size: u32) -> Self {
        let connections = managed::Pool::builder(Connector(database.clone()))
            .max_size(size as usize)
            .queue_mode(QueueMode::Lifo)
            .build()
            .expect("only timeouts need more settings");
        let all = connections.clone();
        supervision::spawn("pool", move || close_idle(all.clone()));
        Self {
            connections,
            behind_pooler: database.behind_pooler,
            reconnect: database.reconnect.clone(),
        }
    }

    /// Whether it has connections, and all are lent out.
    pub fn is_busy(&self) -> bool {
        let status = self.connections.status();
        status.size > 0 && status.available == 0
    }

    /// Waits for a Postgres that is restarting or full. Each try starts afresh, so that it takes a
    /// connection that has come free meanwhile.
    pub(super) async fn borrow(&self) -> sqlx::Result<Borrowed> {
        let deadline = (Instant::now() + ACQUIRE_TIMEOUT).into();
        let mut cause = sqlx::Error::PoolTimedOut;
        let session = loop {
            match timeout_at(deadline, self.connections.get()).await {
                Ok(Ok(session)) => break session,
                Ok(Err(PoolError::Backend(refusal))) if refusal.kind == RefusalKind::Lasting => {
                    return Err(refusal.into());
                }
                Ok(Err(PoolError::Backend(refusal))) => cause = refusal.into(),
                Ok(Err(_)) | Err(_) => return Err(cause),
            }
        };
        Ok(Borrowed {
            session: Some(session),
            in_transaction: false,
            reconnect: self.reconnect.clone(),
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

async fn close_idle(connections: managed::Pool<Connector>) {
    loop {
        sleep(IDLE_LIFE / 2).await;
        let sorted = connections.retain(|session, _| session.last_used.elapsed() < IDLE_LIFE);
        for session in sorted.removed {
            let _ = timeout(PING_TIMEOUT, session.connection.close()).await;
        }
    }
}

/// A connection that goes back to the pool when this is dropped, if it still answers.
pub struct Borrowed {
    session: Option<Object<Connector>>,
    in_transaction: bool,
    reconnect: ReconnectSignal,
}

impl Borrowed {
    /// Every statement must have been read to its end.
    pub async fn commit(self) -> sqlx::Result<()> {
        self.end("COMMIT").await
    }

    pub async fn rollback(self) -> sqlx::Result<()> {
        self.end("ROLLBACK").await
    }

    async fn end(mut self, statement: &'static str) -> sqlx::Result<()> {
        if self.in_transaction {
            self.execute(statement).await?;
        }
        if let Some(mut session) = self.session.take() {
            session.last_used = Instant::now();
        }
        Ok(())
    }
}

impl Deref for Borrowed {
    type Target = PgConnection;

    fn deref(&self) -> &PgConnection {
        &self
            .session
            .as_ref()
            .expect("taken only at the end")
            .connection
    }
}

impl DerefMut for Borrowed {
    fn deref_mut(&mut self) -> &mut PgConnection {
        &mut self
            .session
            .as_mut()
            .expect("taken only at the end")
            .connection
    }
}

impl Drop for Borrowed {
    /// A statement failed or was abandoned, so the connection must show that it is in order.
    fn drop(&mut self) {
        let Some(mut session) = self.session.take() else {
            return;
        };
        let (in_transaction, reconnect) = (self.in_transaction, self.reconnect.clone());
        tokio::spawn(async move {
            let settling = async {
                match in_transaction {
                    true => session.connection.execute("ROLLBACK").await.map(drop),
                    false => session.connection.ping().await,
                }
            };
            let answer = timeout(PING_TIMEOUT, settling).await;
            if !matches!(answer.inspect_err(|_| reconnect.raise()), Ok(Ok(()))) {
                drop(Object::take(session));
            }
        });
    }
}
