//! Backends and actions.

use sqlx::{FromRow, Row, error::ErrorKind, postgres::PgRow, types::Json};

use super::{
    Store,
    errors::{bounded, breaching},
};
use crate::domain::{
    actor::Actor,
    catalog::{Action, BackendType},
    error::{Error, Reason, Result},
    ids::TenantId,
    upstream::{Import, Tool},
};

#[derive(sqlx::FromRow)]
pub struct StoredBackend {
    pub name: String,
    #[sqlx(rename = "type")]
    pub kind: BackendType,
    pub idempotent: bool,
    pub stateless: bool,
    pub timeout_ms: i64,
    pub base_url: String,
    pub sealed_headers: Vec<u8>,
    pub sealed_signing_secret: Vec<u8>,
}

impl FromRow<'_, PgRow> for Action {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        let tool: Option<Json<Tool>> = row.try_get("upstream_tool")?;
        let accepted_etag = row.try_get("accepted_etag")?;
        Ok(Self {
            import: tool.map(|Json(tool)| Import {
                tool,
                accepted_etag,
            }),
            name: row.try_get("name")?,
            description: row.try_get("description")?,
            backend: row.try_get("backend")?,
            http_method: row.try_get("http_method")?,
            http_path: row.try_get("http_path")?,
            input_schema: row.try_get("input_schema")?,
            show: row.try_get("show")?,
            editable: row.try_get("editable")?,
        })
    }
}

/// Whether unfinished entries of tenant `$1` name backend `$2`.
macro_rules! backend_is_busy {
    () => {
        "EXISTS (SELECT FROM approvals WHERE tenant_id = $1 AND backend = $2
                 AND status IN ('pending_approval', 'approved') AND created_at > '-infinity')"
    };
}

fn busy(consequence: &str) -> Error {
    Error::new(
        Reason::InUse,
        format!(
            "Unfinished entries name this backend, so {consequence}. Decide or cancel them first."
        ),
    )
}

impl Store {
    pub async fn backends(&self, tenant: TenantId) -> Result<Vec<StoredBackend>> {
        let query = sqlx::query_as("SELECT * FROM backends WHERE tenant_id = $1");
        bounded(query.bind(tenant).fetch_all(&self.pool)).await
    }

    /// Returns whether the given signing secret is now the backend's.
    pub async fn put_backend(
        &self,
        tenant: TenantId,
        backend: &StoredBackend,
        rotate: bool,
        actor: &Actor,
    ) -> Result<bool> {
        let query = sqlx::query_scalar(concat!(
            "INSERT INTO backends AS b
                 (tenant_id, name, type, idempotent, timeout_ms, base_url, sealed_headers, sealed_signing_secret, stateless)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $11)
             ON CONFLICT (tenant_id, name) DO UPDATE SET
                 type = $3, idempotent = $4, timeout_ms = $5, base_url = $6, sealed_headers = $7, stateless = $11,
                 sealed_signing_secret = CASE WHEN $9 THEN $8 ELSE b.sealed_signing_secret END
             WHERE b.type = $3 OR NOT ",
            backend_is_busy!(),
            " RETURNING sealed_signing_secret = $8, acting_as($10)"
        ))
        .bind(tenant)
        .bind(&backend.name)
        .bind(backend.kind)
        .bind(backend.idempotent)
        .bind(backend.timeout_ms)
        .bind(&backend.base_url)
        .bind(&backend.sealed_headers)
        .bind(&backend.sealed_signing_secret)
        .bind(rotate)
        .bind(Json(actor))
        .bind(backend.stateless);
        let stored = bounded(query.fetch_optional(&self.pool)).await?;
        stored.ok_or_else(|| busy("its kind cannot change"))
    }

    pub async fn delete_backend(&self, tenant: TenantId, name: &str, actor: &Actor) -> Result<()> {
        let query = sqlx::query_as(concat!(
            "WITH deleted AS (DELETE FROM backends WHERE tenant_id = $1 AND name = $2 AND NOT ",
            backend_is_busy!(),
            " RETURNING acting_as($3))
             SELECT EXISTS (SELECT FROM deleted), EXISTS (SELECT FROM backends WHERE tenant_id = $1 AND name = $2)"
        ));
        let named = Error::new(
            Reason::InUse,
            "Actions name this backend. Delete them, or move them to another backend, first.",
        );
        let query = query
            .bind(tenant)
            .bind(name)
            .bind(Json(actor))
            .fetch_one(&self.pool);
        match breaching(ErrorKind::ForeignKeyViolation, named, query).await? {
            (true, _) => Ok(()),
            (false, true) => Err(busy("it cannot be deleted")),
            (false, false) => Err(Error::not_found("backend")),
        }
    }

    pub async fn actions(&self, tenant: TenantId) -> Result<Vec<Action>> {
        let query = sqlx::query_as("SELECT * FROM actions WHERE tenant_id = $1");
        bounded(query.bind(tenant).fetch_all(&self.pool)).await
    }

    /// An imported action keeps its tool for as long as it keeps its backend.
    pub async fn put_action(
        &self,
        tenant: TenantId,
        action: &Action,
        actor: &Actor,
    ) -> Result<Action> {
        let query = sqlx::query_as(
            "INSERT INTO actions AS a (tenant_id, name, description, backend, http_method, http_path, input_schema, show, editable)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
             ON CONFLICT (tenant_id, name) DO UPDATE SET
                 description = $3, backend = $4, http_method = $5, http_path = $6, input_schema = $7, show = $8,
                 editable = $9, upstream_tool = CASE WHEN a.backend = $4 THEN a.upstream_tool END
             RETURNING *, acting_as($10)",
        )
        .bind(tenant)
        .bind(&action.name)
        .bind(&action.description)
        .bind(&action.backend)
        .bind(&action.http_method)
        .bind(&action.http_path)
        .bind(&action.input_schema)
        .bind(&action.show).bind(&action.editable).bind(Json(actor));
        let missing = Error::new(
            Reason::NoBackend,
            format!(
                "There is no backend named {}. Add that backend first.",
                action.backend
            ),
        )
        .about("action.backend");
        breaching(
            ErrorKind::ForeignKeyViolation,
            missing,
            query.fetch_one(&self.pool),
        )
        .await
    }

    pub async fn delete_action(&self, tenant: TenantId, name: &str, actor: &Actor) -> Result<()> {
        let query = sqlx::query(
            "DELETE FROM actions WHERE tenant_id = $1 AND name = $2 RETURNING acting_as($3)",
        );
        let query = query.bind(tenant).bind(name).bind(Json(actor));
        let deleted = bounded(query.fetch_optional(&self.pool)).await?;
        deleted.map(drop).ok_or_else(|| Error::not_found("action"))
    }
}
