//! A tenant's policy document and its earlier versions.

use chrono::{DateTime, Utc};
use sqlx::types::Json;

use super::{Store, errors::bounded};
use crate::domain::{actor::Actor, error::Result, ids::TenantId};

#[derive(sqlx::FromRow)]
pub struct PolicyVersion {
    /// Counts from 1. A tenant that never had a policy is at 0.
    pub version: i64,
    pub document: String,
    pub created_at: DateTime<Utc>,
}

impl Store {
    /// The newest version below `version`.
    pub async fn policy_before(
        &self,
        tenant: TenantId,
        version: i64,
    ) -> Result<Option<PolicyVersion>> {
        let query = sqlx::query_as(
            "SELECT version, document, created_at FROM policy_versions
             WHERE tenant_id = $1 AND version < $2 ORDER BY version DESC LIMIT 1",
        );
        bounded(query.bind(tenant).bind(version).fetch_optional(&self.pool)).await
    }

    /// `None` for a document means the defaults. Returns nothing if `expected` is not the version
    /// in force.
    pub async fn set_policy(
        &self,
        tenant: TenantId,
        document: Option<&str>,
        expected: Option<i64>,
        author: &Actor,
    ) -> Result<Option<PolicyVersion>> {
        bounded(async {
            let mut transaction = self.pool.begin().await?;
            sqlx::query("UPDATE tenants SET agent_approval_policy = $2::jsonb WHERE id = $1")
                .bind(tenant)
                .bind(document)
                .execute(&mut *transaction)
                .await?;
            // The trigger saw only jsonb, which has lost the author's layout.
            let stored: PolicyVersion = sqlx::query_as(
                "UPDATE policy_versions SET document = coalesce($2, document), author = $3
                 WHERE tenant_id = $1
                   AND version = (SELECT max(version) FROM policy_versions WHERE tenant_id = $1)
                 RETURNING version, document, created_at",
            )
            .bind(tenant)
            .bind(document)
            .bind(Json(author))
            .fetch_one(&mut *transaction)
            .await?;
            if expected.is_some_and(|expected| expected != stored.version - 1) {
                transaction.rollback().await?;
                return Ok(None);
            }
            transaction.commit().await?;
            Ok(Some(stored))
        })
        .await
    }
}
