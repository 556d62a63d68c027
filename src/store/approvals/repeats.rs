//! Finds a key's other entries of the same write.

use std::time::Duration;

use sqlx::query;
use uuid::Uuid;

use super::{EntryStore, row::select_entries};
use crate::{
    domain::{
        approvals::{Entry, Repeat, Submission},
        error::Result,
    },
    store::db::columns::interval,
};

impl EntryStore<'_> {
    /// One that was held and has not finished.
    pub async fn held_twin(self, write: &Submission) -> Result<Option<Entry>> {
        let query = select_entries!(
            "FROM (SELECT * FROM approvals WHERE fingerprint = $2 AND status IN ('pending_approval', 'approved')
                   OFFSET 0) twin
             WHERE tenant_id = $1 AND (expires_at > now() OR status = 'approved' AND expires_at IS NOT NULL)
             ORDER BY created_at LIMIT 1",
            self.tenant.0, write.fingerprint
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// The latest that somebody rejected within `window`. A rule's rejection has no fingerprint, so a
    /// cooldown does not prolong itself.
    pub async fn rejected_twin(
        self,
        write: &Submission,
        window: Duration,
    ) -> Result<Option<Entry>> {
        let query = select_entries!(
            "FROM (SELECT * FROM approvals WHERE fingerprint = $2 AND status = 'rejected' OFFSET 0) twin
             WHERE tenant_id = $1 AND finished_at > now() - $3::interval ORDER BY finished_at DESC LIMIT 1",
            self.tenant.0, write.fingerprint, interval(window)
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// For each fingerprint, the newest few of each status that a reviewer should know of.
    pub async fn repeats(self, fingerprints: &[Uuid], each: i64) -> Result<Vec<(Uuid, Repeat)>> {
        let query = query!(
            r#"SELECT wanted.fingerprint AS "fingerprint!", a.id, a.status, a.created_at
               FROM (SELECT DISTINCT unnest($2::uuid[]) AS fingerprint) wanted,
                    unnest('{pending_approval,approved,rejected,executed,failed}'::text[]) s (status),
                    LATERAL (SELECT tenant_id, id, status, created_at, expires_at, finished_at FROM approvals
                             WHERE fingerprint = wanted.fingerprint AND status = s.status
                             ORDER BY created_at DESC LIMIT $3) a
               WHERE a.tenant_id = $1 AND coalesce(a.finished_at, now()) > now() - interval '24 hours'
                 AND (a.status <> 'pending_approval' OR a.expires_at > now())
               ORDER BY a.created_at DESC"#,
            self.tenant.0,
            fingerprints,
            each
        );
        let query = query.map(|row| {
            let (id, status, created_at) = (row.id.into(), row.status, row.created_at);
            (
                row.fingerprint,
                Repeat {
                    id,
                    status,
                    created_at,
                },
            )
        });
        Ok(query.fetch_all(self.db).await?)
    }
}
