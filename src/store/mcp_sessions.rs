//! Sessions with MCP backends.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{
    entry::Submission,
    error::Result,
    ids::{KeyId, TenantId},
};

#[derive(sqlx::FromRow)]
pub struct McpSessionKey {
    pub tenant_id: TenantId,
    pub backend: String,
    pub key_id: KeyId,
    opened_at: DateTime<Utc>,
}

#[derive(sqlx::FromRow)]
pub struct McpSession {
    #[sqlx(flatten)]
    pub key: McpSessionKey,
    pub sealed_ticket: Vec<u8>,
    pub is_open: bool,
}

impl Store {
    /// The open session of a write's key and backend, which counts as used from now.
    pub async fn use_mcp_session(&self, write: &Submission) -> Result<Option<McpSession>> {
        // Written at most once a minute, so that a key's calls do not queue for this row.
        let query = sqlx::query_as(
            "WITH used AS (
                 UPDATE mcp_sessions SET used_at = now()
                 WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND ended_at IS NULL
                   AND used_at < now() - interval '1 minute')
             SELECT *, true AS is_open FROM mcp_sessions
             WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND ended_at IS NULL",
        );
        let query = query
            .bind(write.tenant)
            .bind(&write.route.backend)
            .bind(write.key_id);
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// Whether the key asked for this write after a call of a session that has since ended. If
    /// somebody else resubmitted the write, it counts as asked for when the key first did.
    pub async fn outlived_mcp_session(&self, write: &Submission) -> Result<bool> {
        let query = sqlx::query_scalar(
            "WITH RECURSIVE asked AS (
                 SELECT created_at, origin FROM approvals WHERE tenant_id = $1 AND id = $4
                 UNION ALL
                 SELECT earlier.* FROM asked later, LATERAL (
                     SELECT created_at, origin FROM approvals
                     WHERE tenant_id = $1 AND id = (later.origin->>'of')::uuid OFFSET 0
                 ) earlier
                 WHERE later.origin->>'kind' = 'resubmission'
                   AND (later.origin->'by'->>'id')::uuid IS DISTINCT FROM $3)
             SELECT EXISTS (
                 SELECT FROM asked, mcp_sessions
                 WHERE tenant_id = $1 AND backend = $2 AND key_id = $3
                   AND first_asked_at < asked.created_at AND asked.created_at <= ended_at)",
        );
        let query = query
            .bind(write.tenant)
            .bind(&write.route.backend)
            .bind(write.key_id);
        bounded(query.bind(write.id).fetch_one(&self.pool)).await
    }

    /// `None` if the write's key has an open session with its backend already.
    pub async fn open_mcp_session(
        &self,
        write: &Submission,
        sealed_ticket: &[u8],
    ) -> Result<Option<McpSessionKey>> {
        let query = sqlx::query_as(
            "INSERT INTO mcp_sessions (tenant_id, backend, key_id, sealed_ticket, first_asked_at)
             SELECT $1, $2, $3, $4, created_at FROM approvals WHERE tenant_id = $1 AND id = $5
             ON CONFLICT DO NOTHING RETURNING *",
        );
        let query = query
            .bind(write.tenant)
            .bind(&write.route.backend)
            .bind(write.key_id)
            .bind(sealed_ticket);
        bounded(query.bind(write.id).fetch_optional(&self.pool)).await
    }

    pub async fn end_mcp_session(&self, key: &McpSessionKey) -> Result<()> {
        let query = sqlx::query(
            "UPDATE mcp_sessions SET ended_at = clock_timestamp()
             WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND opened_at = $4 AND ended_at IS NULL",
        );
        let query = query
            .bind(key.tenant_id)
            .bind(&key.backend)
            .bind(key.key_id);
        bounded(query.bind(key.opened_at).execute(&self.pool)).await?;
        Ok(())
    }

    /// Takes open sessions that no replica has tended for `period`, and ends those that have been
    /// `idle` and have no unfinished entry.
    pub async fn due_mcp_sessions(
        &self,
        period: Duration,
        idle: Duration,
        limit: i64,
    ) -> Result<Vec<McpSession>> {
        let query = sqlx::query_as(
            "UPDATE mcp_sessions s SET tended_at = now(), ended_at = CASE
                 WHEN used_at < now() - $2 AND NOT EXISTS (
                     SELECT FROM approvals a
                     WHERE a.tenant_id = s.tenant_id AND a.backend = s.backend AND a.key_id = s.key_id
                       AND status IN ('pending_approval', 'approved') AND created_at > '-infinity')
                 THEN clock_timestamp() END
             WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM mcp_sessions WHERE ended_at IS NULL AND tended_at < now() - $1
                 LIMIT $3 FOR UPDATE SKIP LOCKED))
             RETURNING *, ended_at IS NULL AS is_open",
        );
        let query = query
            .bind(interval(period))
            .bind(interval(idle))
            .bind(limit);
        bounded(query.persistent(false).fetch_all(&self.pool)).await
    }

    /// Forgets ended sessions, once the entries that were submitted in them are gone.
    pub async fn prune_mcp_sessions(&self, retention: Duration, limit: i64) -> Result<()> {
        let query = sqlx::query(
            "DELETE FROM mcp_sessions WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM mcp_sessions s WHERE ended_at < now() - $1 AND NOT EXISTS (
                     SELECT FROM approvals a
                     WHERE a.tenant_id = s.tenant_id AND a.key_id = s.key_id AND created_at > '-infinity'
                       AND created_at BETWEEN s.first_asked_at AND s.ended_at OFFSET 0)
                 LIMIT $2 FOR UPDATE SKIP LOCKED))",
        );
        let query = query
            .bind(interval(retention))
            .bind(limit)
            .persistent(false);
        bounded(query.execute(&self.pool)).await?;
        Ok(())
    }
}
