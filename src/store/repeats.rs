//! Finds a key's other entries of the same write.

use std::time::Duration;

use uuid::Uuid;

use super::{Store, columns::interval, entries::select_entry, errors::bounded};
use crate::domain::{
    entry::{Entry, Repeat, Submission},
    error::Result,
    ids::TenantId,
};

impl Store {
    /// One that was held and has not finished.
    pub async fn held_twin(&self, write: &Submission) -> Result<Option<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM (SELECT * FROM approvals WHERE fingerprint = $2 AND status IN ('pending_approval', 'approved')
                   OFFSET 0) twin
             WHERE tenant_id = $1 AND (expires_at > now() OR status = 'approved' AND expires_at IS NOT NULL)
             ORDER BY created_at LIMIT 1"
        ));
        bounded(
            query
                .bind(write.tenant)
                .bind(write.fingerprint)
                .fetch_optional(&self.pool),
        )
        .await
    }

    /// The latest that somebody rejected within `window`. A rule's rejection has no fingerprint, so a
    /// cooldown does not prolong itself.
    pub async fn rejected_twin(
        &self,
        write: &Submission,
        window: Duration,
    ) -> Result<Option<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM (SELECT * FROM approvals WHERE fingerprint = $2 AND status = 'rejected' OFFSET 0) twin
             WHERE tenant_id = $1 AND finished_at > now() - $3 ORDER BY finished_at DESC LIMIT 1"
        ));
        let query = query
            .bind(write.tenant)
            .bind(write.fingerprint)
            .bind(interval(window));
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// For each fingerprint, the newest few of each status that a reviewer should know of.
    pub async fn repeats(
        &self,
        tenant: TenantId,
        fingerprints: &[Uuid],
        each: i64,
    ) -> Result<Vec<(Uuid, Repeat)>> {
        let query = sqlx::query_as(
            "SELECT wanted.fingerprint, a.id, a.status, a.created_at
             FROM (SELECT DISTINCT unnest($2::uuid[]) AS fingerprint) wanted,
                  unnest('{pending_approval,approved,rejected,executed,failed}'::text[]) s (status),
                  LATERAL (SELECT * FROM approvals WHERE fingerprint = wanted.fingerprint AND status = s.status
                           ORDER BY created_at DESC LIMIT $3) a
             WHERE a.tenant_id = $1 AND coalesce(a.finished_at, now()) > now() - interval '24 hours'
               AND (a.status <> 'pending_approval' OR a.expires_at > now())
             ORDER BY a.created_at DESC",
        );
        let query = query.bind(tenant).bind(fingerprints).bind(each);
        let rows: Vec<(_, _, _, _)> = bounded(query.fetch_all(&self.pool)).await?;
        let repeat = |(fingerprint, id, status, created_at)| {
            (
                fingerprint,
                Repeat {
                    id,
                    status,
                    created_at,
                },
            )
        };
        Ok(rows.into_iter().map(repeat).collect())
    }
}
