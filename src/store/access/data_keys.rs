//! The tenants' sealed data keys, and the proof of which master key seals them.

use sqlx::{query, query_scalar};

use super::AccessStore;
use crate::{
    domain::{error::Result, ids::TenantId},
    store::AllTenants,
};

impl AccessStore<'_> {
    pub async fn data_key(self) -> Result<Option<Vec<u8>>> {
        let query = query_scalar!("SELECT data_key FROM tenants WHERE id = $1", self.tenant.0);
        Ok(query.fetch_one(self.db).await?)
    }

    /// Does nothing if the tenant has a key by now, or the master key has been rotated since `proof`.
    pub async fn offer_data_key(self, sealed: &[u8], proof: &[u8]) -> Result<()> {
        let query = query!(
            "UPDATE tenants SET data_key = $2 WHERE id = $1 AND data_key IS NULL
             AND EXISTS (SELECT FROM installation WHERE master_key_proof = $3 FOR SHARE)",
            self.tenant.0,
            sealed,
            proof
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// Records `proof` if no master key has been used yet, and returns the one on record.
    pub async fn master_key_proof(self, proof: &[u8]) -> Result<Vec<u8>> {
        let select = || query_scalar!("SELECT master_key_proof FROM installation");
        // Read first, so that a replica can start on a database that is read-only just now.
        if let Some(stored) = select().fetch_optional(self.db).await? {
            return Ok(stored);
        }
        query!(
            "INSERT INTO installation (master_key_proof) VALUES ($1) ON CONFLICT DO NOTHING",
            proof
        )
        .execute(self.db)
        .await?;
        Ok(select().fetch_one(self.db).await?)
    }

    /// Replaces the proof and every data key's seal in one commit, and returns how many there were.
    pub async fn reseal_data_keys(
        self,
        proof: &[u8],
        reseal: impl Fn(TenantId, &[u8]) -> Result<Vec<u8>>,
    ) -> Result<usize> {
        let mut transaction = self.db.pool.begin().await?;
        // First, because its lock keeps a new tenant's key from being sealed the old way meanwhile.
        query!("UPDATE installation SET master_key_proof = $1", proof)
            .execute(&mut *transaction)
            .await?;
        let stored =
            query!(r#"SELECT id, data_key AS "sealed!" FROM tenants WHERE data_key IS NOT NULL"#);
        let stored = stored.fetch_all(&mut *transaction).await?;
        let resealed = stored.iter().map(|row| reseal(row.id.into(), &row.sealed));
        let update = query!(
            "UPDATE tenants t SET data_key = new.key
             FROM unnest($1::uuid[], $2::bytea[]) new (id, key) WHERE t.id = new.id",
            &Vec::from_iter(stored.iter().map(|row| row.id)),
            &resealed.collect::<Result<Vec<_>>>()?
        );
        update.execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(stored.len())
    }
}
