//! Backends.

use sqlx::{error::ErrorKind, query, query_as, query_scalar, types::Json};

use super::CatalogStore;
use crate::{
    domain::{
        access::Actor,
        catalog::BackendType,
        error::{Error, Reason, Result},
    },
    store::db::errors::breach,
};

pub struct StoredBackend {
    pub name: String,
    pub kind: BackendType,
    pub idempotent: bool,
    pub stateless: bool,
    pub timeout_ms: i64,
    pub base_url: String,
    pub sealed_headers: Vec<u8>,
    pub sealed_signing_secret: Vec<u8>,
}

fn busy(consequence: &str) -> Error {
    Error::new(
        Reason::InUse,
        format!(
            "Unfinished entries name this backend, so {consequence}. Decide or cancel them first."
        ),
    )
}

impl CatalogStore<'_> {
    pub async fn backends(self) -> Result<Vec<StoredBackend>> {
        let query = query_as!(
            StoredBackend,
            "SELECT name, type AS kind, idempotent, stateless, timeout_ms, base_url, sealed_headers,
                 sealed_signing_secret
             FROM backends WHERE tenant_id = $1",
            self.tenant.0
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Returns whether the given signing secret is now the backend's.
    pub async fn put_backend(
        self,
        backend: &StoredBackend,
        rotate: bool,
        actor: &Actor,
    ) -> Result<bool> {
        let query = query_scalar!(
            r#"INSERT INTO backends AS b
                   (tenant_id, name, type, idempotent, timeout_ms, base_url, sealed_headers,
                    sealed_signing_secret, stateless)
               SELECT $1::uuid, $2::text, $3::text, $4::bool, $5::bigint, $6::text, $7::bytea, $8::bytea, $11::bool
               FROM acting_as($10)
               ON CONFLICT (tenant_id, name) DO UPDATE SET
                   type = $3, idempotent = $4, timeout_ms = $5, base_url = $6, sealed_headers = $7, stateless = $11,
                   sealed_signing_secret = CASE WHEN $9 THEN $8 ELSE b.sealed_signing_secret END
               WHERE b.type = $3 OR NOT EXISTS (
                   SELECT FROM approvals WHERE tenant_id = $1 AND backend = $2
                   AND status IN ('pending_approval', 'approved') AND created_at > '-infinity')
               RETURNING sealed_signing_secret = $8 AS "is_new!""#,
            self.tenant.0,
            backend.name,
            backend.kind as _,
            backend.idempotent,
            backend.timeout_ms,
            backend.base_url,
            backend.sealed_headers,
            backend.sealed_signing_secret,
            rotate,
            Json(actor) as _,
            backend.stateless
        );
        let stored = query.fetch_optional(self.db).await?;
        stored.ok_or_else(|| busy("its kind cannot change"))
    }

    pub async fn delete_backend(self, name: &str, actor: &Actor) -> Result<()> {
        let query = query!(
            r#"WITH deleted AS (DELETE FROM backends WHERE tenant_id = $1 AND name = $2 AND NOT EXISTS (
                 SELECT FROM approvals WHERE tenant_id = $1 AND backend = $2
                 AND status IN ('pending_approval', 'approved') AND created_at > '-infinity')
                 RETURNING acting_as($3))
               SELECT EXISTS (SELECT FROM deleted) AS "deleted!",
                      EXISTS (SELECT FROM backends WHERE tenant_id = $1 AND name = $2) AS "existed!""#,
            self.tenant.0,
            name,
            Json(actor) as _
        );
        let message =
            "Actions name this backend. Delete them, or move them to another backend, first.";
        let named = breach(
            ErrorKind::ForeignKeyViolation,
            Error::new(Reason::InUse, message),
        );
        let row = query.fetch_one(self.db).await.map_err(named)?;
        match (row.deleted, row.existed) {
            (true, _) => Ok(()),
            (false, true) => Err(busy("it cannot be deleted")),
            (false, false) => Err(Error::not_found("backend")),
        }
    }
}
