//! What may have changed around an entry since it was submitted, read together with the entry.

use sqlx::{FromRow, Row, postgres::PgRow};

use crate::domain::execution::Submitter;

#[derive(Default)]
pub struct Circumstances {
    pub submitter: Submitter,
    /// That of the tenant's newest policy.
    pub policy_version: i64,
    /// Its backend's last attempt failed, or the backend is held.
    pub backend_failing: bool,
}

/// Goes after a FROM that names the entry `a`. Select its columns as `around.*`.
macro_rules! join_circumstances {
    () => {
        " LEFT JOIN LATERAL (
            SELECT confined AND revoked_at IS NOT NULL AS key_revoked,
                   CASE WHEN confined THEN scopes ELSE '{}' END AS key_scopes,
                   coalesce((SELECT version FROM policy_versions v WHERE v.tenant_id = a.tenant_id
                             ORDER BY version DESC LIMIT 1), 0) AS policy_version,
                   coalesce((SELECT failures > 0 OR held_until > now() FROM backend_health h
                             WHERE h.tenant_id = a.tenant_id AND h.backend = a.backend), false) AS backend_troubled
            FROM (SELECT revoked_at, scopes, type = 'agent' OR submit_only AS confined FROM api_keys k
                  WHERE k.tenant_id = a.tenant_id AND k.id = a.key_id) k OFFSET 0
        ) around ON true "
    };
}
pub(in crate::store) use join_circumstances;

impl FromRow<'_, PgRow> for Circumstances {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        // Only plain SQL deletes a key. Its entries then fare as a revoked one's.
        let revoked: Option<bool> = row.try_get("key_revoked")?;
        let Some(revoked) = revoked else {
            let submitter = Submitter {
                revoked: true,
                scopes: Vec::new(),
            };
            return Ok(Self {
                submitter,
                ..Self::default()
            });
        };
        Ok(Self {
            submitter: Submitter {
                revoked,
                scopes: row.try_get("key_scopes")?,
            },
            policy_version: row.try_get("policy_version")?,
            backend_failing: row.try_get("backend_troubled")?,
        })
    }
}
