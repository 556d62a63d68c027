//! Tries an address's hosts in turn.

use std::{
    io::{self, ErrorKind},
    sync::atomic::Ordering::Relaxed,
};

use sqlx::{Connection, Executor, PgConnection, Row, postgres::PgConnectOptions};
use tokio::time::timeout;

use super::{Address, Candidate, tls::certificate_fault};

const TOO_MANY_CONNECTIONS: &str = "53300";

/// Why no host gave a connection.
#[derive(Debug)]
pub struct Refusal {
    pub kind: RefusalKind,
    message: String,
}

/// From worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RefusalKind {
    Lasting,
    /// Postgres is restarting, or a standby has yet to take over.
    Passing,
    /// Postgres is well, and has no room for another connection.
    Full,
}

impl Address {
    /// Starts with the host that worked last, where libpq starts with the first. So a silent host
    /// costs its timeout once, and not for each connection.
    pub async fn dial(&self, names_statements: bool) -> Result<PgConnection, Refusal> {
        let (first, count) = (self.first.load(Relaxed), self.ways.len());
        let (mut kind, mut faults) = (RefusalKind::Lasting, Vec::new());
        for index in (first..first + count).map(|index| index % count) {
            let way = &self.ways[index];
            let opened = timeout(self.timeout, self.open(way, names_statements)).await;
            let error = match opened {
                Ok(Ok(connection)) => {
                    self.first.store(index, Relaxed);
                    return Ok(connection);
                }
                Ok(Err(error)) => error,
                Err(_) => io::Error::new(ErrorKind::TimedOut, "no answer in time").into(),
            };
            // At once, since the caller may not wait for the rest.
            let _ = (self.first).compare_exchange(index, (index + 1) % count, Relaxed, Relaxed);
            kind = kind.max(kind_of(&error));
            faults.push(format!("at {}: {}", way.host, explain(&error)));
        }
        faults.dedup();
        let message = format!("cannot connect to Postgres {}", faults.join("; nor "));
        Err(Refusal { kind, message })
    }

    /// Those of the host that worked last.
    pub fn options_in_use(&self) -> PgConnectOptions {
        self.ways[self.first.load(Relaxed)].options.clone()
    }

    /// Of several hosts only a primary will do, whatever `target_session_attrs` says.
    async fn open(&self, way: &Candidate, names_statements: bool) -> sqlx::Result<PgConnection> {
        let mut options = way.options.clone();
        if !names_statements {
            options = options.statement_cache_capacity(0);
        }
        let mut connection = PgConnection::connect_with(&options).await?;
        // Plain text and not a prepared statement, since a pooler may be in between.
        let is_read_only = "SELECT current_setting('transaction_read_only')::bool";
        if self.has_several_hosts && connection.fetch_one(is_read_only).await?.try_get(0)? {
            connection.close().await?;
            return Err(io::Error::new(ErrorKind::ReadOnlyFilesystem, "it is read-only").into());
        }
        Ok(connection)
    }
}

fn kind_of(error: &sqlx::Error) -> RefusalKind {
    use ErrorKind::{ConnectionRefused, NotFound, ReadOnlyFilesystem};
    match error {
        sqlx::Error::Database(error) if error.code().as_deref() == Some(TOO_MANY_CONNECTIONS) => {
            RefusalKind::Full
        }
        sqlx::Error::Database(error) if error.is_transient_in_connect_phase() => {
            RefusalKind::Passing
        }
        // A Postgres that stops removes its socket.
        sqlx::Error::Io(error)
            if matches!(
                error.kind(),
                ConnectionRefused | NotFound | ReadOnlyFilesystem
            ) =>
        {
            RefusalKind::Passing
        }
        _ => RefusalKind::Lasting,
    }
}

fn explain(error: &sqlx::Error) -> String {
    match error {
        sqlx::Error::Io(error) => certificate_fault(error).unwrap_or_else(|| error.to_string()),
        sqlx::Error::Database(error) => error.message().to_owned(),
        other => other.to_string(),
    }
}

impl From<Refusal> for sqlx::Error {
    fn from(refusal: Refusal) -> Self {
        io::Error::other(refusal.message).into()
    }
}

impl From<Refusal> for anyhow::Error {
    fn from(refusal: Refusal) -> Self {
        anyhow::anyhow!("{}; check DATABASE_URL", refusal.message)
    }
}

impl From<sqlx::Error> for Refusal {
    fn from(error: sqlx::Error) -> Self {
        Self {
            kind: kind_of(&error),
            message: format!(
                "cannot set up a connection to Postgres: {}",
                explain(&error)
            ),
        }
    }
}
