//! Operators and their password hashes.

use sqlx::{
    FromRow, PgExecutor, Postgres, Row,
    error::ErrorKind,
    postgres::{PgArguments, PgRow},
    query::QueryAs,
    types::Json,
};

use super::{
    Store,
    errors::{bounded, breaching},
};
use crate::domain::{
    actor::Actor,
    error::{Error, Reason, Result},
    ids::{self, OperatorId, SessionId, TenantId},
    operator::{Operator, Role},
    page::PageRequest,
};

/// An operator as sign-in sees one.
#[derive(sqlx::FromRow)]
pub struct Account {
    pub tenant_id: TenantId,
    pub tenant_name: String,
    pub password_hash: String,
    #[sqlx(flatten)]
    pub operator: Operator,
}

impl FromRow<'_, PgRow> for Operator {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            email: row.try_get("email")?,
            role: row.try_get("role")?,
            created_at: row.try_get("created_at")?,
        })
    }
}

pub async fn insert_operator(
    executor: impl PgExecutor<'_>,
    tenant: TenantId,
    email: &str,
    role: Role,
    password_hash: &str,
    actor: &Actor,
) -> sqlx::Result<Operator> {
    sqlx::query_as(
        "INSERT INTO operators (tenant_id, id, email, role, password_hash)
         VALUES ($1, $2, $3, $4, $5) RETURNING *, acting_as($6)",
    )
    .bind(tenant)
    .bind(ids::generate::<OperatorId>())
    .bind(email)
    .bind(role)
    .bind(password_hash)
    .bind(Json(actor))
    .fetch_one(executor)
    .await
}

impl Store {
    pub async fn create_operator(
        &self,
        tenant: TenantId,
        email: &str,
        role: Role,
        password_hash: &str,
        actor: &Actor,
    ) -> Result<Operator> {
        let taken = Error::new(
            Reason::AlreadyExists,
            "An operator with this email exists already. Update that one instead.",
        );
        let insert = insert_operator(&self.pool, tenant, email, role, password_hash, actor);
        breaching(ErrorKind::UniqueViolation, taken, insert).await
    }

    /// An email's accounts, oldest first. `tenant` is an id, a name, or empty for all.
    pub async fn accounts(&self, email: &str, tenant: &str, limit: i64) -> Result<Vec<Account>> {
        let query = sqlx::query_as(
            "SELECT o.*, t.name AS tenant_name FROM operators o JOIN tenants t ON t.id = o.tenant_id
             WHERE o.email = $1 AND lower($2) IN ('', t.id::text, lower(t.name)) ORDER BY o.id LIMIT $3",
        );
        bounded(
            query
                .bind(email)
                .bind(tenant)
                .bind(limit)
                .fetch_all(&self.pool),
        )
        .await
    }

    pub async fn operators(&self, tenant: TenantId) -> Result<Vec<Operator>> {
        let query = sqlx::query_as("SELECT * FROM operators WHERE tenant_id = $1");
        bounded(query.bind(tenant).fetch_all(&self.pool)).await
    }

    pub async fn list_operators(
        &self,
        tenant: TenantId,
        page: &PageRequest<String>,
    ) -> Result<Vec<Operator>> {
        let query = sqlx::query_as(
            "SELECT * FROM operators WHERE tenant_id = $1 AND email > coalesce($2, '') ORDER BY email LIMIT $3",
        );
        bounded(
            query
                .bind(tenant)
                .bind(&page.after)
                .bind(page.rows())
                .fetch_all(&self.pool),
        )
        .await
    }

    /// A new password ends the operator's sessions, all but `spared`.
    pub async fn update_operator(
        &self,
        tenant: TenantId,
        id: OperatorId,
        role: Option<Role>,
        password_hash: Option<&str>,
        spared: Option<SessionId>,
        actor: &Actor,
    ) -> Result<Operator> {
        let update = sqlx::query_as(
            "WITH ended AS (
                 DELETE FROM sessions
                 WHERE tenant_id = $1 AND operator_id = $2 AND $4::text IS NOT NULL AND id IS DISTINCT FROM $5
             )
             UPDATE operators SET role = coalesce($3, role), password_hash = coalesce($4, password_hash)
             WHERE tenant_id = $1 AND id = $2 RETURNING *, acting_as($6)",
        );
        let update = update
            .bind(tenant)
            .bind(id)
            .bind(role)
            .bind(password_hash)
            .bind(spared)
            .bind(Json(actor));
        self.keeping_an_owner(tenant, update).await
    }

    /// Also ends the operator's sessions, and lifts every sign-in throttle, since those are nameless.
    pub async fn reset_password(&self, account: &Account, password_hash: &str) -> Result<()> {
        let query = sqlx::query(
            "WITH ended AS (DELETE FROM sessions WHERE tenant_id = $1 AND operator_id = $2),
                  lifted AS (DELETE FROM throttles)
             UPDATE operators SET password_hash = $3 WHERE tenant_id = $1 AND id = $2",
        );
        let query = query
            .bind(account.tenant_id)
            .bind(account.operator.id)
            .bind(password_hash);
        bounded(query.execute(&self.pool)).await?;
        Ok(())
    }

    pub async fn delete_operator(
        &self,
        tenant: TenantId,
        id: OperatorId,
        actor: &Actor,
    ) -> Result<Operator> {
        let delete = sqlx::query_as(
            "DELETE FROM operators WHERE tenant_id = $1 AND id = $2 RETURNING *, acting_as($3)",
        );
        self.keeping_an_owner(tenant, delete.bind(tenant).bind(id).bind(Json(actor)))
            .await
    }

    /// Changes take turns, or two owners could each remove the other.
    async fn keeping_an_owner(
        &self,
        tenant: TenantId,
        change: QueryAs<'_, Postgres, Operator, PgArguments>,
    ) -> Result<Operator> {
        bounded(async {
            let mut transaction = self.pool.begin().await?;
            sqlx::query("SELECT FROM operators WHERE tenant_id = $1 ORDER BY id FOR UPDATE")
                .bind(tenant)
                .execute(&mut *transaction)
                .await?;
            let Some(operator) = change.fetch_optional(&mut *transaction).await? else {
                return Ok(Err(Error::not_found("operator")));
            };
            let owner = sqlx::query(
                "SELECT FROM operators WHERE tenant_id = $1 AND role = 'owner' LIMIT 1",
            );
            if owner
                .bind(tenant)
                .fetch_optional(&mut *transaction)
                .await?
                .is_none()
            {
                return Ok(Err(Error::new(
                    Reason::LastOwner,
                    "This is the last OWNER. Make another operator an OWNER first.",
                )));
            }
            transaction.commit().await?;
            Ok(Ok(operator))
        })
        .await?
    }
}
