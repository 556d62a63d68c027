//! Which master key seals the tenants' data keys, and changing it.

use crate::{
    admission::{Allowance, BACKGROUND, TenantScope},
    domain::{
        error::{Error, Result},
        sealing::{DataKey, Keyring, MasterKey},
    },
    service::settings::SettingsCache,
    store::Store,
};

/// The one of the ring's keys that the database is sealed with, and the proof of that.
pub(in crate::service) async fn key_in_use<'a>(
    store: &Store,
    allowance: &Allowance,
    keys: &'a Keyring,
) -> Result<(&'a MasterKey, Vec<u8>)> {
    let proof = store
        .all_tenants(allowance)
        .master_key_proof(&keys.current.proof())
        .await?;
    let key = keys.all().find(|key| key.made(&proof)).ok_or_else(|| {
        Error::invalid(
            "HOLDGATE_MASTER_KEY is not the master key that this database was encrypted with",
        )
    })?;
    Ok((key, proof))
}

/// Seals every data key with the ring's current key, and returns how many there are.
pub async fn rotate_master_key(store: &Store, keys: &Keyring) -> Result<usize> {
    key_in_use(store, BACKGROUND, keys).await?;
    store
        .all_tenants(BACKGROUND)
        .reseal_data_keys(&keys.current.proof(), |tenant, sealed| {
            keys.reseal(tenant, sealed)
        })
        .await
}

impl SettingsCache {
    pub(in crate::service) async fn data_key(&self, scope: TenantScope<'_>) -> Result<DataKey> {
        let keys = &self.master_keys;
        let store = self.store.access(scope);
        loop {
            if let Some(sealed) = store.data_key().await? {
                return keys.open_data_key(scope.tenant, &sealed);
            }
            // Until the rotation, that is the previous key, which every replica can still open.
            let (key, proof) = key_in_use(&self.store, scope.allowance, keys)
                .await
                .map_err(Error::internal)?;
            store
                .offer_data_key(&key.new_data_key(scope.tenant), &proof)
                .await?;
        }
    }
}
