//! Tenants.

use sqlx::error::ErrorKind;
use uuid::Uuid;

use super::{
    Store,
    errors::{bounded, breaching},
    keys::insert_key,
    operators::insert_operator,
};
use crate::domain::{
    actor::Actor,
    error::{Error, Reason, Result},
    ids::{self, TenantId},
    key::NewKey,
    operator::Role,
};

impl Store {
    pub async fn settings_version(&self, tenant: TenantId) -> Result<Uuid> {
        let query = sqlx::query_scalar("SELECT settings_version FROM tenants WHERE id = $1");
        bounded(query.bind(tenant).fetch_one(&self.pool)).await
    }

    pub async fn create_tenant(
        &self,
        name: &str,
        (email, password_hash): (&str, &str),
        (key, token): (&NewKey, &str),
    ) -> Result<TenantId> {
        let tenant: TenantId = ids::generate();
        let system = Actor::system();
        let taken = Error::new(
            Reason::AlreadyExists,
            format!("A tenant named {name:?} exists already. Choose another name."),
        );
        breaching(ErrorKind::UniqueViolation, taken, async {
            let mut transaction = self.pool.begin().await?;
            sqlx::query(
                "WITH tenant AS (INSERT INTO tenants (id, name) VALUES ($1, $2) RETURNING id)
                 INSERT INTO event_counters (tenant_id) SELECT id FROM tenant",
            )
            .bind(tenant)
            .bind(name)
            .execute(&mut *transaction)
            .await?;
            insert_operator(
                &mut *transaction,
                tenant,
                email,
                Role::Owner,
                password_hash,
                &system,
            )
            .await?;
            insert_key(&mut *transaction, tenant, key, token, &system).await?;
            transaction.commit().await
        })
        .await?;
        Ok(tenant)
    }
}
