//! Operators and their password hashes.

use sqlx::{
    PgExecutor, Postgres,
    error::ErrorKind,
    postgres::{PgArguments, PgRow},
    query, query_as,
    types::Json,
};
use uuid::Uuid;

use super::{AccessStore, credentials::token_hash};
use crate::{
    domain::{
        access::{Actor, Credential, Operator, Role},
        error::{Error, Reason, Result},
        ids::{self, OperatorId, TenantId},
        page::PageRequest,
    },
    store::{AllTenants, db::errors::breach},
};

/// An operator as sign-in sees one.
pub struct Account {
    pub tenant_id: TenantId,
    pub tenant_name: String,
    pub password_hash: String,
    pub operator: Operator,
}

pub async fn insert_operator(
    executor: impl PgExecutor<'_>,
    tenant: TenantId,
    email: &str,
    role: Role,
    password_hash: &str,
    actor: &Actor,
) -> sqlx::Result<Operator> {
    let query = query_as!(
        Operator,
        "INSERT INTO operators (tenant_id, id, email, role, password_hash)
         SELECT $1, $2, $3, $4, $5 FROM acting_as($6) RETURNING id, email, role, created_at",
        tenant.0,
        ids::generate::<Uuid>(),
        email,
        role as _,
        password_hash,
        Json(actor) as _
    );
    query.fetch_one(executor).await
}

impl AccessStore<'_> {
    pub async fn create_operator(
        self,
        email: &str,
        role: Role,
        password_hash: &str,
        actor: &Actor,
    ) -> Result<Operator> {
        let taken = Error::new(
            Reason::AlreadyExists,
            "An operator with this email exists already. Update that one instead.",
        );
        let insert = insert_operator(self.db, self.tenant, email, role, password_hash, actor);
        insert
            .await
            .map_err(breach(ErrorKind::UniqueViolation, taken))
    }

    pub async fn operators(self) -> Result<Vec<Operator>> {
        let query = query_as!(
            Operator,
            "SELECT id, email, role, created_at FROM operators WHERE tenant_id = $1",
            self.tenant.0
        );
        Ok(query.fetch_all(self.db).await?)
    }

    pub async fn list_operators(self, page: &PageRequest<String>) -> Result<Vec<Operator>> {
        let query = query_as!(
            Operator,
            "SELECT id, email, role, created_at FROM operators
             WHERE tenant_id = $1 AND email > coalesce($2, '') ORDER BY email LIMIT $3",
            self.tenant.0,
            page.after,
            page.rows()
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// A new password ends the operator's sessions, all but `spared`.
    pub async fn update_operator(
        self,
        id: OperatorId,
        role: Option<Role>,
        password_hash: Option<&str>,
        spared: Option<Credential>,
        actor: &Actor,
    ) -> Result<Operator> {
        let update = query_as!(
            Operator,
            "WITH ended AS (
                 DELETE FROM sessions
                 WHERE tenant_id = $1 AND operator_id = $2 AND $4::text IS NOT NULL AND token_hash IS DISTINCT FROM $5
             )
             UPDATE operators SET role = coalesce($3, role), password_hash = coalesce($4, password_hash)
             FROM acting_as($6) WHERE tenant_id = $1 AND id = $2 RETURNING id, email, role, created_at",
            self.tenant.0, id.0, role as _, password_hash, spared.as_ref().map(token_hash),
            Json(actor) as _
        );
        self.keeping_an_owner(update).await
    }

    pub async fn delete_operator(self, id: OperatorId, actor: &Actor) -> Result<Operator> {
        let delete = query_as!(
            Operator,
            "DELETE FROM operators USING acting_as($3) WHERE tenant_id = $1 AND id = $2
             RETURNING id, email, role, created_at",
            self.tenant.0,
            id.0,
            Json(actor) as _
        );
        self.keeping_an_owner(delete).await
    }

    /// Changes take turns, or two owners could each remove the other.
    async fn keeping_an_owner(
        self,
        change: query::Map<
            '_,
            Postgres,
            impl FnMut(PgRow) -> sqlx::Result<Operator> + Send,
            PgArguments,
        >,
    ) -> Result<Operator> {
        let in_turn = async {
            let mut transaction = self.db.pool.begin().await?;
            let lock = query!(
                "SELECT FROM operators WHERE tenant_id = $1 ORDER BY id FOR UPDATE",
                self.tenant.0
            );
            lock.execute(&mut *transaction).await?;
            let Some(operator) = change.fetch_optional(&mut *transaction).await? else {
                return Ok(Err(Error::not_found("operator")));
            };
            let owner = query!(
                "SELECT FROM operators WHERE tenant_id = $1 AND role = 'owner' LIMIT 1",
                self.tenant.0
            );
            if owner.fetch_optional(&mut *transaction).await?.is_none() {
                let message = "This is the last OWNER. Make another operator an OWNER first.";
                return Ok(Err(Error::new(Reason::LastOwner, message)));
            }
            transaction.commit().await?;
            Ok(Ok(operator))
        };
        self.db.bounded(in_turn).await?
    }
}

impl AllTenants<'_> {
    /// An email's accounts, oldest first. `tenant` is an id, a name, or empty for all.
    pub async fn accounts(self, email: &str, tenant: &str, limit: i64) -> Result<Vec<Account>> {
        let query = query!(
            "SELECT o.tenant_id, t.name, o.password_hash, o.id, o.email, o.role, o.created_at
             FROM operators o JOIN tenants t ON t.id = o.tenant_id
             WHERE o.email = $1 AND lower($2) IN ('', t.id::text, lower(t.name)) ORDER BY o.id LIMIT $3",
            email, tenant, limit
        );
        let query = query.map(|row| Account {
            tenant_id: row.tenant_id.into(),
            tenant_name: row.name,
            password_hash: row.password_hash,
            operator: Operator {
                id: row.id.into(),
                email: row.email,
                role: row.role,
                created_at: row.created_at,
            },
        });
        Ok(query.fetch_all(self.db).await?)
    }

    /// Also ends the operator's sessions, and lifts every sign-in throttle, since those are nameless.
    pub async fn reset_password(self, account: &Account, password_hash: &str) -> Result<()> {
        let query = query!(
            "WITH ended AS (DELETE FROM sessions WHERE tenant_id = $1 AND operator_id = $2),
                  lifted AS (DELETE FROM throttles)
             UPDATE operators SET password_hash = $3 WHERE tenant_id = $1 AND id = $2",
            account.tenant_id.0,
            account.operator.id.0,
            password_hash
        );
        query.execute(self.db).await?;
        Ok(())
    }
}
