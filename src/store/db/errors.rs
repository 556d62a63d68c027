//! Turns database failures into errors that a caller may see.

use std::{
    io,
    sync::Mutex,
    time::{Duration, Instant},
};

use sqlx::error::ErrorKind;

use crate::domain::error::Error;

/// A connection to a frozen or unreachable server gives no error of its own.
const QUERY_TIMEOUT: Duration = Duration::from_secs(8);

/// SQLSTATE prefixes that describe the server's state and not the statement: connection, read-only,
/// sign-in, missing database, rollback, resources, not ready, operator intervention and I/O.
const PASSING_STATES: [&str; 9] = ["08", "25", "28", "3D", "40", "53", "55", "57", "58"];
/// Read-only, and disk full.
const WRITES_REFUSED: [&str; 2] = ["25006", "53100"];
const DATA_EXCEPTION: &str = "22";

/// An outage fails thousands of calls, so each cause is logged once in this time.
const LOG_INTERVAL: Duration = Duration::from_secs(10);
const CAUSES_AN_INTERVAL: usize = 8;

pub async fn in_time<T>(query: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    let answer = tokio::time::timeout(QUERY_TIMEOUT, query).await;
    answer.unwrap_or_else(|_| Err(carried(away("no answer in time"))))
}

/// Takes one of our own errors through sqlx.
pub fn carried(error: Error) -> sqlx::Error {
    io::Error::other(error).into()
}

/// For a statement whose breach of one kind of constraint has a meaning of its own.
pub fn breach(kind: ErrorKind, meaning: Error) -> impl FnOnce(sqlx::Error) -> Error {
    move |error| match error {
        sqlx::Error::Database(error) if error.kind() == kind => meaning,
        other => other.into(),
    }
}

fn away(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    if is_news(&cause) {
        tracing::warn!(cause, "cannot use Postgres");
    } else {
        tracing::debug!(cause, "cannot use Postgres");
    }
    Error::unavailable("Holdgate cannot use its database just now. Try again shortly.")
}

fn is_news(cause: &str) -> bool {
    static LOGGED: Mutex<Vec<(String, Instant)>> = Mutex::new(Vec::new());
    let mut logged = LOGGED.lock().unwrap();
    logged.retain(|(_, at)| at.elapsed() < LOG_INTERVAL);
    let is_news = logged.len() < CAUSES_AN_INTERVAL && logged.iter().all(|(old, _)| old != cause);
    if is_news {
        logged.push((cause.to_owned(), Instant::now()));
    }
    is_news
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::*;
        if let Io(cause) = &error
            && let Some(own) = cause.get_ref().and_then(|it| it.downcast_ref::<Self>())
        {
            return own.clone();
        }
        let state = error.as_database_error().and_then(|error| error.code());
        let state = state.as_deref().unwrap_or_default();
        if matches!(
            error,
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed
        ) || PASSING_STATES
            .iter()
            .any(|prefix| state.starts_with(prefix))
        {
            Self {
                writes_refused: WRITES_REFUSED.contains(&state),
                ..away(&error)
            }
        } else if state.starts_with(DATA_EXCEPTION) {
            tracing::warn!(state, "Postgres refused a value");
            Self::invalid(
                "The request holds a value that cannot be stored, such as a NUL character or a time out of range.",
            )
        } else {
            Self::internal(&error)
        }
    }
}
