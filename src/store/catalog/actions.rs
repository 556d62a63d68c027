//! Actions.

use sqlx::{error::ErrorKind, query, types::Json};

use super::CatalogStore;
use crate::{
    domain::{
        access::Actor,
        catalog::{Action, tools::Import},
        error::{Error, Reason, Result},
    },
    store::db::errors::breach,
};

/// A checked query, with `COLUMNS` where the columns go.
macro_rules! query_actions {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        query!($before + " name, description, backend, http_method, http_path, input_schema,
            show, editable, upstream_tool, accepted_etag " $(+ $after)*, $($argument)*)
            .map(|row| Action {
                name: row.name,
                description: row.description,
                backend: row.backend,
                http_method: row.http_method,
                http_path: row.http_path,
                input_schema: row.input_schema,
                show: row.show,
                editable: row.editable,
                import: row.upstream_tool.map(|Json(tool)| Import { tool, accepted_etag: row.accepted_etag }),
            })
    };
}

impl CatalogStore<'_> {
    pub async fn actions(self) -> Result<Vec<Action>> {
        let query = query_actions!(
            "SELECT" + COLUMNS + "FROM actions WHERE tenant_id = $1",
            self.tenant.0
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// An imported action keeps its tool for as long as it keeps its backend.
    pub async fn put_action(self, action: &Action, actor: &Actor) -> Result<Action> {
        let query = query_actions!(
            "INSERT INTO actions AS a
                 (tenant_id, name, description, backend, http_method, http_path, input_schema, show, editable)
             SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9 FROM acting_as($10)
             ON CONFLICT (tenant_id, name) DO UPDATE SET
                 description = $3, backend = $4, http_method = $5, http_path = $6, input_schema = $7, show = $8,
                 editable = $9, upstream_tool = CASE WHEN a.backend = $4 THEN a.upstream_tool END
             RETURNING" + COLUMNS,
            self.tenant.0, action.name, action.description, action.backend, action.http_method,
            action.http_path, action.input_schema, &action.show, &action.editable, Json(actor) as _
        );
        let backend = &action.backend;
        let message = format!("There is no backend named {backend}. Add that backend first.");
        let missing = Error::new(Reason::NoBackend, message).about("action.backend");
        let stored = query.fetch_one(self.db).await;
        stored.map_err(breach(ErrorKind::ForeignKeyViolation, missing))
    }

    pub async fn delete_action(self, name: &str, actor: &Actor) -> Result<()> {
        let query = query!(
            "DELETE FROM actions WHERE tenant_id = $1 AND name = $2 RETURNING acting_as($3)",
            self.tenant.0,
            name,
            Json(actor) as _
        );
        let deleted = query.fetch_optional(self.db).await?;
        deleted.map(drop).ok_or_else(|| Error::not_found("action"))
    }
}
