//! The tenants' sealed data keys, and the proof of which master key seals them.

use super::{Store, errors::bounded};
use crate::domain::{error::Result, ids::TenantId};

impl Store {
    /// Records `proof` if no master key has been used yet, and returns the one on record.
    pub async fn master_key_proof(&self, proof: &[u8]) -> Result<Vec<u8>> {
        let select = || sqlx::query_scalar("SELECT master_key_proof FROM installation");
        // Read first, so that a replica can start on a database that is read-only just now.
        if let Some(stored) = bounded(select().fetch_optional(&self.pool)).await? {
            return Ok(stored);
        }
        let insert = sqlx::query(
            "INSERT INTO installation (master_key_proof) VALUES ($1) ON CONFLICT DO NOTHING",
        );
        bounded(insert.bind(proof).execute(&self.pool)).await?;
        bounded(select().fetch_one(&self.pool)).await
    }

    pub async fn data_key(&self, tenant: TenantId) -> Result<Option<Vec<u8>>> {
        let query = sqlx::query_scalar("SELECT data_key FROM tenants WHERE id = $1");
        bounded(query.bind(tenant).fetch_one(&self.pool)).await
    }

    /// Does nothing if the tenant has a key by now, or the master key has been rotated since `proof`.
    pub async fn offer_data_key(
        &self,
        tenant: TenantId,
        sealed: &[u8],
        proof: &[u8],
    ) -> Result<()> {
        let query = sqlx::query(
            "UPDATE tenants SET data_key = $2 WHERE id = $1 AND data_key IS NULL
             AND EXISTS (SELECT FROM installation WHERE master_key_proof = $3 FOR SHARE)",
        );
        bounded(
            query
                .bind(tenant)
                .bind(sealed)
                .bind(proof)
                .execute(&self.pool),
        )
        .await?;
        Ok(())
    }

    /// Replaces the proof and every data key's seal in one commit, and returns how many there were.
    pub async fn reseal_data_keys(
        &self,
        proof: &[u8],
        reseal: impl Fn(TenantId, &[u8]) -> Result<Vec<u8>>,
    ) -> Result<usize> {
        let mut transaction = self.pool.begin().await?;
        // First, because its lock keeps a new tenant's key from being sealed the old way meanwhile.
        sqlx::query("UPDATE installation SET master_key_proof = $1")
            .bind(proof)
            .execute(&mut *transaction)
            .await?;
        let stored: Vec<(TenantId, Vec<u8>)> =
            sqlx::query_as("SELECT id, data_key FROM tenants WHERE data_key IS NOT NULL")
                .fetch_all(&mut *transaction)
                .await?;
        let tenants: Vec<_> = stored.iter().map(|(tenant, _)| *tenant).collect();
        let resealed = stored
            .iter()
            .map(|(tenant, sealed)| reseal(*tenant, sealed));
        sqlx::query("UPDATE tenants t SET data_key = new.key FROM unnest($1::uuid[], $2::bytea[]) new (id, key) WHERE t.id = new.id")
            .bind(&tenants)
            .bind(resealed.collect::<Result<Vec<_>>>()?)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
        Ok(tenants.len())
    }
}
