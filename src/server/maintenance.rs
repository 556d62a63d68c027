//! What the commands do that need the database but no running server. Each migrates first.

use std::io::{self, Write};

use crate::{
    domain::sealing::Keyring,
    service::{self, NewTenant},
    store::{self, Database, Store},
};

pub async fn migrate(database_url: &str) -> anyhow::Result<Database> {
    let mut database = Database::parse(database_url)?;
    store::migrate(&mut database).await?;
    Ok(database)
}

pub async fn create_tenant(
    database_url: &str,
    name: &str,
    owner_email: &str,
) -> anyhow::Result<NewTenant> {
    Ok(service::create_tenant(&open(database_url).await?, name, owner_email).await?)
}

pub async fn reset_password(
    database_url: &str,
    email: &str,
    tenant: &str,
) -> anyhow::Result<String> {
    Ok(service::reset_password(&open(database_url).await?, email, tenant).await?)
}

pub async fn rotate_master_key(database_url: &str, keys: &Keyring) -> anyhow::Result<usize> {
    anyhow::ensure!(
        keys.previous.is_some(),
        "set HOLDGATE_MASTER_KEY to the new key and HOLDGATE_PREVIOUS_MASTER_KEY to the old one, \
         here and on every replica first"
    );
    Ok(service::rotate_master_key(&open(database_url).await?, keys).await?)
}

/// Prints a line of JSON for each entry that it closes.
pub async fn after_restore(database_url: &str) -> anyhow::Result<()> {
    service::close_restored_entries(&open(database_url).await?, |closed| {
        let line = serde_json::to_string(&closed)?;
        Ok(writeln!(io::stdout(), "{line}")?)
    })
    .await
}

async fn open(database_url: &str) -> anyhow::Result<Store> {
    Ok(Store::open(&migrate(database_url).await?, 2))
}
