//! Brings a database's schema up to date.

use std::time::Duration;

use anyhow::{Context, bail};
use sqlx::{
    Connection, PgConnection, PgTransaction,
    migrate::{MigrateError, Migrator},
    query, query_scalar,
};
use tokio::time::{sleep, timeout};

use super::health::takes_no_writes;
use crate::store::{Address, Database};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const CHECK_INTERVAL: Duration = Duration::from_secs(2);
/// "holdgate" in ASCII.
const MIGRATION_LOCK: i64 = 0x686f_6c64_6761_7465;
/// A replica that stalls here must not keep the others from starting.
const BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED;
                     SET LOCAL idle_in_transaction_session_timeout = '10s'";

/// Safe to run beside other replicas: they take turns. Also finds out whether a pooler is in between.
pub async fn migrate(database: &mut Database) -> anyhow::Result<()> {
    // Until that is known, nothing may be left in a session or asked outside a transaction.
    let address = database.address.clone();
    let mut connection = address.dial(false).await?;
    let opening = timeout(CONNECT_TIMEOUT, async {
        let mut transaction = connection.begin_with(BEGIN).await?;
        check_settings(&mut transaction).await?;
        database.behind_pooler = is_behind_pooler(&mut transaction).await?;
        let process = query_scalar!(r#"SELECT pg_backend_pid() AS "id!""#);
        anyhow::Ok((process.fetch_one(&mut *transaction).await?, transaction))
    });
    let (process, transaction) = opening
        .await
        .context("Postgres took the connection, and then did not answer")??;

    tokio::select! {
        biased;
        applied = apply_migrations(transaction) => applied?,
        () = until_ended(&address, process) => {
            bail!("the connection to Postgres was lost during the migration; it is safe to start again")
        }
    }
    Ok(connection.close().await?)
}

async fn apply_migrations(mut transaction: PgTransaction<'_>) -> anyhow::Result<()> {
    // A transaction's lock rather than sqlx's session lock, which a pooler would lose track of.
    query!("SELECT pg_advisory_xact_lock($1)", MIGRATION_LOCK)
        .execute(&mut *transaction)
        .await?;
    let mut migrator: Migrator = sqlx::migrate!("src/store/migrations");
    migrator.set_locking(false);
    // Not sqlx's default name, which another application in this database may be using.
    migrator.dangerous_set_table_name("holdgate_migrations");
    match migrator.run_direct(None, &mut *transaction, false).await {
        Err(MigrateError::VersionMissing(version)) => bail!(
            "the database has schema version {version}, which this Holdgate does not know; run a newer Holdgate"
        ),
        Err(MigrateError::VersionMismatch(version)) => bail!(
            "the database's migration {version} is not this Holdgate's, so an unreleased or altered build made it; run that build, or start on an empty database"
        ),
        other => other.context("cannot migrate the database")?,
    }
    Ok(transaction.commit().await?)
}

/// A migration may take any time, so no deadline can tell it from a connection that has gone silent.
/// This returns once Postgres has said twice running that the process is no longer migrating.
async fn until_ended(address: &Address, process: i32) {
    let mut denials = 0;
    while denials < 2 {
        sleep(CHECK_INTERVAL).await;
        match timeout(CONNECT_TIMEOUT, is_migrating(address, process)).await {
            Ok(Ok(true)) => denials = 0,
            Ok(Ok(false)) => denials += 1,
            _ => tracing::warn!("cannot ask Postgres whether the migration is still running"),
        }
    }
}

/// Whether the process holds the migration's lock, or waits for it.
async fn is_migrating(address: &Address, process: i32) -> sqlx::Result<bool> {
    let mut connection = address.dial(false).await?;
    let mut transaction = connection.begin_with(BEGIN).await?;
    let query = query_scalar!(
        r#"SELECT EXISTS (SELECT FROM pg_locks WHERE pid = $1 AND locktype = 'advisory'
           AND (classid::bigint << 32 | objid::bigint) = $2) AS "holds!""#,
        process,
        MIGRATION_LOCK
    );
    let migrating = query.fetch_one(&mut *transaction).await?;
    transaction.commit().await?;
    connection.close().await?;
    Ok(migrating)
}

/// A pooler shares sessions that it opened itself, so Postgres never sees our start-up message.
async fn is_behind_pooler(connection: &mut PgConnection) -> sqlx::Result<bool> {
    let pooled = query_scalar!(
        r#"SELECT bool_or(source <> 'client') AS "pooled!" FROM pg_settings
           WHERE name IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone')"#
    );
    let pooled = pooled.fetch_one(connection).await?;
    if pooled {
        tracing::info!("Postgres is behind a pooler: using neither named statements nor LISTEN");
    }
    Ok(pooled)
}

async fn check_settings(connection: &mut PgConnection) -> anyhow::Result<()> {
    let found = query!(
        r#"SELECT current_setting('server_version_num')::int AS "version!",
               current_setting('server_encoding') AS "encoding!",
                  current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS "is_durable!""#
    );
    let found = found.fetch_one(&mut *connection).await?;
    let (version, encoding) = (found.version, found.encoding);
    if version < 140_000 {
        bail!(
            "Holdgate needs Postgres 14 or later, and this is {}",
            version / 10_000
        );
    }
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        bail!("the database's encoding is {encoding}; create it with ENCODING 'UTF8'");
    }
    if takes_no_writes(connection).await? {
        bail!("the database is read-only; DATABASE_URL must lead to a primary that takes writes");
    }
    if !found.is_durable {
        tracing::warn!(
            "Postgres has fsync or synchronous_commit off: after a crash, a write may be lost or sent twice"
        );
    }
    Ok(())
}
