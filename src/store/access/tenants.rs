//! Tenants.

use sqlx::{error::ErrorKind, query, query_scalar};
use uuid::Uuid;

use super::{AccessStore, keys::insert_key, operators::insert_operator};
use crate::{
    domain::{
        access::{Actor, NewKey, Role},
        error::{Error, Reason, Result},
        ids::{self, TenantId},
    },
    store::{AllTenants, db::errors::breach},
};

impl AccessStore<'_> {
    pub async fn settings_version(self) -> Result<Uuid> {
        let query = query_scalar!(
            "SELECT settings_version FROM tenants WHERE id = $1",
            self.tenant.0
        );
        Ok(query.fetch_one(self.db).await?)
    }
}

impl AllTenants<'_> {
    pub async fn create_tenant(
        self,
        name: &str,
        (email, password_hash): (&str, &str),
        (key, token): (&NewKey, &str),
    ) -> Result<TenantId> {
        let tenant: TenantId = ids::generate();
        let system = &Actor::system();
        let creation = self.db.bounded(async {
            let mut transaction = self.db.pool.begin().await?;
            let insert = query!(
                "WITH tenant AS (INSERT INTO tenants (id, name) VALUES ($1, $2) RETURNING id)
                 INSERT INTO event_counters (tenant_id) SELECT id FROM tenant",
                tenant.0,
                name
            );
            insert.execute(&mut *transaction).await?;
            let owner = Role::Owner;
            insert_operator(
                &mut *transaction,
                tenant,
                email,
                owner,
                password_hash,
                system,
            )
            .await?;
            insert_key(&mut *transaction, tenant, key, token, system).await?;
            transaction.commit().await.map(|()| tenant)
        });
        let message = format!("A tenant named {name:?} exists already. Choose another name.");
        let taken = Error::new(Reason::AlreadyExists, message);
        creation
            .await
            .map_err(breach(ErrorKind::UniqueViolation, taken))
    }
}
