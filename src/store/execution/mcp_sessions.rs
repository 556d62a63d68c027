//! Sessions with MCP backends.

use std::time::Duration;

use chrono::{DateTime, Utc};
use sqlx::{query, query_as, query_scalar};

use super::ExecutionStore;
use crate::{
    domain::{
        approvals::Submission,
        error::Result,
        ids::{KeyId, TenantId},
    },
    store::{AllTenants, db::columns::interval},
};

pub struct McpSessionKey {
    pub tenant_id: TenantId,
    pub backend: String,
    pub key_id: KeyId,
    opened_at: DateTime<Utc>,
}

pub struct McpSession {
    pub key: McpSessionKey,
    pub sealed_handle: Vec<u8>,
    pub is_open: bool,
}

/// A checked query, with `COLUMNS` where the columns go.
macro_rules! query_sessions {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        query!($before + " tenant_id, backend, key_id, opened_at, ended_at, sealed_ticket " $(+ $after)*, $($argument)*)
            .map(|row| McpSession {
                key: McpSessionKey {
                    tenant_id: row.tenant_id.into(),
                    backend: row.backend,
                    key_id: row.key_id.into(),
                    opened_at: row.opened_at,
                },
                sealed_handle: row.sealed_ticket,
                is_open: row.ended_at.is_none(),
            })
    };
}

impl ExecutionStore<'_> {
    /// The open session of a write's key and backend, which counts as used from now.
    pub async fn use_mcp_session(self, write: &Submission) -> Result<Option<McpSession>> {
        // Written at most once a minute, so that a key's calls do not queue for this row.
        let query = query_sessions!(
            "WITH used AS (
                 UPDATE mcp_sessions SET used_at = now()
                 WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND ended_at IS NULL
                   AND used_at < now() - interval '1 minute')
             SELECT"
                + COLUMNS
                + "FROM mcp_sessions WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND ended_at IS NULL",
            self.tenant.0,
            write.backend,
            write.key_id.0
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// Whether the key asked for this write after a call of a session that has since ended. If
    /// somebody else resubmitted the write, it counts as asked for when the key first did.
    pub async fn outlived_mcp_session(self, write: &Submission) -> Result<bool> {
        let query = query_scalar!(
            r#"WITH RECURSIVE asked AS (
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
                     AND first_asked_at < asked.created_at AND asked.created_at <= ended_at) AS "outlived!""#,
            self.tenant.0,
            write.backend,
            write.key_id.0,
            write.id.0
        );
        Ok(query.fetch_one(self.db).await?)
    }

    /// `None` if the write's key has an open session with its backend already.
    pub async fn open_mcp_session(
        self,
        write: &Submission,
        sealed_handle: &[u8],
    ) -> Result<Option<McpSessionKey>> {
        let query =
            query_as!(
            McpSessionKey,
            "INSERT INTO mcp_sessions (tenant_id, backend, key_id, sealed_ticket, first_asked_at)
             SELECT $1, $2, $3, $4, created_at FROM approvals WHERE tenant_id = $1 AND id = $5
             ON CONFLICT DO NOTHING RETURNING tenant_id, backend, key_id, opened_at",
            self.tenant.0, write.backend, write.key_id.0, sealed_handle, write.id.0
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn end_mcp_session(self, key: &McpSessionKey) -> Result<()> {
        let query = query!(
            "UPDATE mcp_sessions SET ended_at = clock_timestamp()
             WHERE tenant_id = $1 AND backend = $2 AND key_id = $3 AND opened_at = $4 AND ended_at IS NULL",
            self.tenant.0, key.backend, key.key_id.0, key.opened_at
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// Takes open sessions that no replica has tended for `period`, and ends those that have been
    /// `idle` and have no unfinished entry.
    pub async fn due_mcp_sessions(
        self,
        period: Duration,
        idle: Duration,
        limit: i64,
    ) -> Result<Vec<McpSession>> {
        let query = query_sessions!(
            "UPDATE mcp_sessions s SET tended_at = now(), ended_at = CASE
                 WHEN used_at < now() - $2::interval AND NOT EXISTS (
                     SELECT FROM approvals a
                     WHERE a.tenant_id = s.tenant_id AND a.backend = s.backend AND a.key_id = s.key_id
                       AND status IN ('pending_approval', 'approved') AND created_at > '-infinity')
                 THEN clock_timestamp() END
             WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM mcp_sessions WHERE ended_at IS NULL AND tended_at < now() - $1::interval
                 LIMIT $3 FOR UPDATE SKIP LOCKED))
             RETURNING" + COLUMNS,
            interval(period), interval(idle), limit
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Forgets ended sessions, once the entries that were submitted in them are gone.
    pub async fn prune_mcp_sessions(self, retention: Duration, limit: i64) -> Result<()> {
        let query = query!(
            "DELETE FROM mcp_sessions WHERE ctid = ANY (ARRAY(
             SELECT ctid FROM mcp_sessions s WHERE ended_at < now() - $1::interval AND NOT EXISTS (
                 SELECT FROM approvals a
                 WHERE a.tenant_id = s.tenant_id AND a.key_id = s.key_id AND created_at > '-infinity'
                   AND created_at BETWEEN s.first_asked_at AND s.ended_at OFFSET 0)
             LIMIT $2 FOR UPDATE SKIP LOCKED))",
            interval(retention), limit
        );
        query.persistent(false).execute(self.db).await?;
        Ok(())
    }
}
