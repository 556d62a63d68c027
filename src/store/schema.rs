//! Brings a database's schema up to date.

use std::time::Duration;

use anyhow::{Context, bail};
use sqlx::{
    Connection, PgConnection,
    migrate::{MigrateError, Migrator},
};

use super::Database;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// "holdgate" in ASCII.
const MIGRATION_LOCK: i64 = 0x686f_6c64_6761_7465;

/// Safe to run beside other replicas: they take turns.
pub async fn migrate(database: &Database) -> anyhow::Result<()> {
    let unreachable = || {
        let (host, port) = (database.0.get_host(), database.0.get_port());
        format!("cannot connect to Postgres at {host}:{port}; check DATABASE_URL")
    };
    let mut connection =
        tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(&database.0))
            .await
            .with_context(unreachable)?
            .with_context(unreachable)?;
    check_settings(&mut connection).await?;

    // A transaction's lock rather than sqlx's session lock, which a pooler would lose track of.
    let mut transaction = connection.begin().await?;
    sqlx::query("SELECT pg_advisory_xact_lock($1)")
        .bind(MIGRATION_LOCK)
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
        other => other.context("cannot migrate the database")?,
    }
    transaction.commit().await?;
    Ok(connection.close().await?)
}

async fn check_settings(connection: &mut PgConnection) -> anyhow::Result<()> {
    let (version, encoding, durable): (i32, String, bool) = sqlx::query_as(
        "SELECT current_setting('server_version_num')::int, current_setting('server_encoding'),
                current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off'",
    )
    .fetch_one(connection)
    .await?;
    if version < 140_000 {
        bail!(
            "Holdgate needs Postgres 14 or later, and this is {}",
            version / 10_000
        );
    }
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        bail!("the database's encoding is {encoding}; create it with ENCODING 'UTF8'");
    }
    if !durable {
        tracing::warn!(
            "Postgres has fsync or synchronous_commit off: after a crash, a write may be lost or sent twice"
        );
    }
    Ok(())
}
