//! Finds out whether this replica can read and write.

use std::sync::Arc;

use sqlx::{PgExecutor, query, query_scalar};
use uuid::Uuid;

use super::{errors::in_time, pool::Pool};
use crate::{
    admission::BACKGROUND,
    domain::{error::Result, ids},
    store::Store,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Health {
    #[strum(to_string = "Postgres works")]
    Working,
    #[strum(to_string = "Postgres takes no writes")]
    RefusingWrites,
    #[strum(to_string = "Postgres does not answer")]
    Away,
}

impl Store {
    pub async fn keep_beating(self: Arc<Self>) {
        self.pulse.keep_beating().await
    }

    /// Opens the connections that a replica keeps, so that it has them before its first call.
    pub async fn first_health(&self) -> Health {
        self.pulse.beat().await;
        self.health(Health::Working).await
    }

    /// Also keeps the writer's connection open, since a Postgres that is full would give it no other.
    pub async fn health(&self, before: Health) -> Health {
        match is_read_only(&self.pool).await {
            Ok(false) if self.takes_writes(before).await => Health::Working,
            Ok(_) => Health::RefusingWrites,
            Err(_) => Health::Away,
        }
    }

    /// A failed batch proves little, and a replica that is not ready gets no more of them. So a trial
    /// decides, both when writes have stopped working and when they work again.
    async fn takes_writes(&self, before: Health) -> bool {
        let pool = &self.writer_pool;
        let writable = if self.writer.take_failure() || before != Health::Working {
            in_time(self.pulse.watching(try_writing(pool)))
                .await
                .is_ok()
        } else {
            pool.is_busy() || is_read_only(pool).await == Ok(false)
        };
        // The trial commits nothing, so it would not notice a missing synchronous standby.
        writable && self.pulse.is_beating()
    }
}

/// Notices a demoted primary, which would go on answering reads with ever older data.
async fn is_read_only(pool: &Pool) -> Result<bool> {
    let read_only = takes_no_writes(pool.on(BACKGROUND)).await?;
    if read_only {
        pool.reconnect.raise();
    }
    Ok(read_only)
}

pub async fn takes_no_writes(executor: impl PgExecutor<'_>) -> sqlx::Result<bool> {
    let query =
        query_scalar!(r#"SELECT current_setting('transaction_read_only')::bool AS "is_on!""#);
    query.fetch_one(executor).await
}

/// Touches what a batch touches, for a tenant that does not exist, so that it waits for nobody's
/// rows. It takes several pages, so that the room left in one cannot hide a full disk.
async fn try_writing(pool: &Pool) -> sqlx::Result<()> {
    let nobody: Uuid = ids::generate();
    let statements = [
        query!(
            "INSERT INTO approvals (
                 tenant_id, id, key_id, created_at, finished_at, status, action, backend, backend_type, http_method,
                 http_path, matched_rule, justification, submitted_by, labels, rulings, summary)
             SELECT $1, gen_random_uuid(), $1, now(), now(), 'rejected', '', '', '', '', '', '', '', '{}', '{}', '[]',
                 repeat(' ', 1024) FROM generate_series(1, 16)",
            nobody
        ),
        query!("UPDATE approvals SET version = version + 1 WHERE tenant_id = $1", nobody),
        query!(
            "WITH keys AS (UPDATE api_keys SET pending_count = pending_count WHERE tenant_id = $1)
             UPDATE event_counters SET last_sequence = last_sequence WHERE tenant_id = $1",
            nobody
        ),
        query!(
            "INSERT INTO events (tenant_id, sequence, id, approval_id, created_at, type, status, actor, reason)
             SELECT $1, n, $1, $1, now(), 'rejected', 'rejected', '{}', repeat(' ', 1024)
             FROM generate_series(1, 16) n",
            nobody
        ),
    ];
    let mut transaction = pool.begin().await?;
    for statement in statements {
        statement.execute(&mut *transaction).await?;
    }
    transaction.rollback().await
}
