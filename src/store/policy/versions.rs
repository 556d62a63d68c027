//! A tenant's policy document and its earlier versions.

use chrono::{DateTime, Utc};
use sqlx::{query, query_as, types::Json};

use super::PolicyStore;
use crate::domain::{
    access::Actor,
    error::Result,
    ids::{EntryId, KeyId},
    page::{MAX_PAGE_BYTES, PageRequest},
    text::Labels,
};

pub struct PolicyVersion {
    /// Counts from 1. A tenant that never had a policy is at 0.
    pub version: i64,
    pub document: String,
    /// `None` for a change by plain SQL.
    pub author: Option<Actor>,
    pub created_at: DateTime<Utc>,
}

/// What a policy can see of a stored entry.
pub struct RecentWrite {
    pub id: EntryId,
    pub key_id: KeyId,
    pub created_at: DateTime<Utc>,
    pub agent_name: String,
    pub action: String,
    pub labels: Json<Labels>,
    pub sealed_body: Vec<u8>,
}

/// A checked query, with `COLUMNS` where the columns go.
macro_rules! query_versions {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        query!($before + " version, document, author, created_at " $(+ $after)*, $($argument)*)
            .map(|row| PolicyVersion {
                version: row.version,
                document: row.document,
                author: row.author.map(|author| author.0),
                created_at: row.created_at,
            })
    };
}

impl PolicyStore<'_> {
    /// The newest version below `version`.
    pub async fn policy_before(self, version: i64) -> Result<Option<PolicyVersion>> {
        let query = query_versions!(
            "SELECT"
                + COLUMNS
                + "FROM policy_versions
                   WHERE tenant_id = $1 AND version < $2 ORDER BY version DESC LIMIT 1",
            self.tenant.0,
            version
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn policy_at(self, time: DateTime<Utc>) -> Result<Option<PolicyVersion>> {
        let query = query_versions!(
            "SELECT"
                + COLUMNS
                + "FROM policy_versions
                   WHERE tenant_id = $1 AND created_at <= $2 ORDER BY version DESC LIMIT 1",
            self.tenant.0,
            time
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// Newest first. It stops early once the documents are more than a page can carry.
    pub async fn policy_versions(self, page: &PageRequest<i64>) -> Result<Vec<PolicyVersion>> {
        let query = query_versions!(
            "SELECT" + COLUMNS
                + "FROM (
                       SELECT version, document, author, created_at,
                              sum(octet_length(document)) OVER (ORDER BY version DESC)
                                  - octet_length(document) AS bytes_before
                       FROM policy_versions WHERE tenant_id = $1 AND version < $2 ORDER BY version DESC LIMIT $3
                   ) weighed WHERE bytes_before <= $4 ORDER BY version DESC",
            self.tenant.0, page.after.unwrap_or(i64::MAX), page.rows(), MAX_PAGE_BYTES as i64
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Agents' newest entries whose bodies are still kept.
    pub async fn recent_writes(self, most: i64, most_bytes: i64) -> Result<Vec<RecentWrite>> {
        let query = query_as!(
            RecentWrite,
            r#"SELECT id, key_id, created_at, submitted_by->>'name' AS "agent_name!", action, labels,
                   body AS "sealed_body!"
               FROM (
                   SELECT *, sum(octet_length(body)) OVER (ORDER BY created_at DESC, id DESC) AS bytes_so_far FROM (
                       SELECT a.* FROM api_keys k, LATERAL (
                           SELECT id, key_id, created_at, submitted_by, action, labels, body FROM approvals
                           WHERE tenant_id = k.tenant_id AND key_id = k.id AND created_at > '-infinity'
                           ORDER BY created_at DESC LIMIT $2
                       ) a
                       WHERE k.tenant_id = $1 AND k.type = 'agent' AND a.body IS NOT NULL
                       ORDER BY a.created_at DESC LIMIT $2
                   ) newest
               ) weighed WHERE bytes_so_far <= $3"#,
            self.tenant.0,
            most,
            most_bytes
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// `None` for a document means the defaults. Returns nothing if `expected` is not the version
    /// in force.
    pub async fn set_policy(
        self,
        document: Option<&str>,
        expected: Option<i64>,
        author: &Actor,
    ) -> Result<Option<PolicyVersion>> {
        let setting = async {
            let mut transaction = self.db.pool.begin().await?;
            let set = query!(
                "UPDATE tenants SET agent_approval_policy = $2::text::jsonb WHERE id = $1",
                self.tenant.0,
                document
            );
            set.execute(&mut *transaction).await?;
            // The trigger saw only jsonb, which has lost the author's layout.
            let stored = query_versions!(
                "UPDATE policy_versions SET document = coalesce($2, document), author = $3
                 WHERE tenant_id = $1
                   AND version = (SELECT max(version) FROM policy_versions WHERE tenant_id = $1)
                 RETURNING"
                    + COLUMNS,
                self.tenant.0,
                document,
                Json(author) as _
            );
            let stored = stored.fetch_one(&mut *transaction).await?;
            if expected.is_some_and(|expected| expected != stored.version - 1) {
                transaction.rollback().await?;
                return Ok(None);
            }
            transaction.commit().await?;
            Ok(Some(stored))
        };
        Ok(self.db.bounded(setting).await?)
    }
}
