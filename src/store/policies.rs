//! A tenant's policy document and its earlier versions.

use chrono::{DateTime, Utc};
use sqlx::types::Json;

use super::{Store, errors::bounded};
use crate::domain::{
    actor::Actor,
    error::Result,
    ids::{ApprovalId, KeyId, TenantId},
    page::{MAX_PAGE_BYTES, PageRequest},
    text::Labels,
};

#[derive(sqlx::FromRow)]
pub struct PolicyVersion {
    /// Counts from 1. A tenant that never had a policy is at 0.
    pub version: i64,
    pub document: String,
    /// `None` for a change by plain SQL.
    #[sqlx(json(nullable))]
    pub author: Option<Actor>,
    pub created_at: DateTime<Utc>,
}

/// What a policy can see of a stored entry.
#[derive(sqlx::FromRow)]
pub struct RecentWrite {
    pub id: ApprovalId,
    pub key_id: KeyId,
    pub created_at: DateTime<Utc>,
    pub agent_name: String,
    pub action: String,
    #[sqlx(json)]
    pub labels: Labels,
    pub sealed_body: Vec<u8>,
}

impl Store {
    /// The newest version below `version`.
    pub async fn policy_before(
        &self,
        tenant: TenantId,
        version: i64,
    ) -> Result<Option<PolicyVersion>> {
        let query = sqlx::query_as(
            "SELECT * FROM policy_versions
             WHERE tenant_id = $1 AND version < $2 ORDER BY version DESC LIMIT 1",
        );
        bounded(query.bind(tenant).bind(version).fetch_optional(&self.pool)).await
    }

    pub async fn policy_at(
        &self,
        tenant: TenantId,
        time: DateTime<Utc>,
    ) -> Result<Option<PolicyVersion>> {
        let query = sqlx::query_as(
            "SELECT * FROM policy_versions
             WHERE tenant_id = $1 AND created_at <= $2 ORDER BY version DESC LIMIT 1",
        );
        bounded(query.bind(tenant).bind(time).fetch_optional(&self.pool)).await
    }

    /// Newest first. It stops early once the documents are more than a page can carry.
    pub async fn policy_versions(
        &self,
        tenant: TenantId,
        page: &PageRequest<i64>,
    ) -> Result<Vec<PolicyVersion>> {
        let query = sqlx::query_as(
            "SELECT * FROM (
                 SELECT *, sum(octet_length(document)) OVER (ORDER BY version DESC) - octet_length(document) AS bytes_before
                 FROM policy_versions WHERE tenant_id = $1 AND version < $2 ORDER BY version DESC LIMIT $3
             ) weighed WHERE bytes_before <= $4 ORDER BY version DESC",
        );
        let query = query
            .bind(tenant)
            .bind(page.after.unwrap_or(i64::MAX))
            .bind(page.rows());
        bounded(query.bind(MAX_PAGE_BYTES as i64).fetch_all(&self.pool)).await
    }

    /// Agents' newest entries whose bodies are still kept.
    pub async fn recent_writes(
        &self,
        tenant: TenantId,
        most: i64,
        most_bytes: i64,
    ) -> Result<Vec<RecentWrite>> {
        let query = sqlx::query_as(
            "SELECT id, key_id, created_at, submitted_by->>'name' AS agent_name, action, labels, body AS sealed_body FROM (
                 SELECT *, sum(octet_length(body)) OVER (ORDER BY created_at DESC, id DESC) AS bytes_so_far FROM (
                     SELECT a.* FROM api_keys k, LATERAL (
                         SELECT * FROM approvals WHERE tenant_id = k.tenant_id AND key_id = k.id
                         AND created_at > '-infinity' ORDER BY created_at DESC LIMIT $2
                     ) a
                     WHERE k.tenant_id = $1 AND k.type = 'agent' AND a.body IS NOT NULL
                     ORDER BY a.created_at DESC LIMIT $2
                 ) newest
             ) weighed WHERE bytes_so_far <= $3",
        );
        bounded(
            query
                .bind(tenant)
                .bind(most)
                .bind(most_bytes)
                .fetch_all(&self.pool),
        )
        .await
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
                 RETURNING *",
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
