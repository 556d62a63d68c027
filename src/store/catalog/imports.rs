//! What is on record of MCP backends' tools.

use serde_json::{Value, json};
use sqlx::{error::ErrorKind, query, query_scalar, types::Json};

use super::CatalogStore;
use crate::{
    domain::{
        access::Actor,
        catalog::{Action, tools},
        error::{Error, Result},
    },
    store::db::errors::breach,
};

impl CatalogStore<'_> {
    /// Those of the actions whose latest entry names another backend.
    pub async fn actions_sent_elsewhere(
        self,
        actions: &[String],
        backend: &str,
    ) -> Result<Vec<String>> {
        let query = query_scalar!(
            r#"SELECT name AS "name!" FROM unnest($2::text[]) name WHERE $3 <> (
               SELECT backend FROM approvals
               WHERE tenant_id = $1 AND action = name COLLATE "C" AND created_at > '-infinity'
               ORDER BY created_at DESC LIMIT 1)"#,
            self.tenant.0,
            actions,
            backend
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Adds the actions that are missing. Of one that is imported already, only the tool changes.
    pub async fn import_actions(self, actions: &[Action], actor: &Actor) -> Result<()> {
        let query = query!(
            "INSERT INTO actions AS a (tenant_id, name, description, backend, http_method, http_path,
                                       input_schema, show, editable, upstream_tool, accepted_etag)
             SELECT $1, name, description, backend, http_method, http_path,
                    input_schema, '{}'::text[], '{}'::text[], upstream_tool, accepted_etag
             FROM jsonb_populate_recordset(NULL::actions, $2) ORDER BY name
             ON CONFLICT (tenant_id, name) DO UPDATE SET
                 upstream_tool = excluded.upstream_tool,
                 accepted_etag = CASE WHEN a.upstream_tool IS NULL THEN excluded.accepted_etag ELSE a.accepted_etag END,
                 description = CASE WHEN a.upstream_tool IS NULL THEN excluded.description ELSE a.description END,
                 input_schema = CASE WHEN a.upstream_tool IS NULL THEN excluded.input_schema ELSE a.input_schema END
             WHERE a.backend = excluded.backend
             RETURNING acting_as($3)",
            self.tenant.0, actions.iter().map(row).collect::<Value>(), Json(actor) as _
        );
        let gone = breach(ErrorKind::ForeignKeyViolation, Error::not_found("backend"));
        query.fetch_all(self.db).await.map(drop).map_err(gone)
    }

    /// Refuses if a sync has found another change since the action was read.
    pub async fn accept_action(self, action: &Action, actor: &Actor) -> Result<()> {
        let query = query!(
            "UPDATE actions a
             SET description = r.description, input_schema = r.input_schema, accepted_etag = r.accepted_etag
             FROM jsonb_populate_record(NULL::actions, $2) r
             WHERE a.tenant_id = $1 AND a.name = r.name AND a.upstream_tool = r.upstream_tool
             RETURNING acting_as($3)",
            self.tenant.0, row(action), Json(actor) as _
        );
        let updated = query.fetch_optional(self.db).await?;
        updated.map(drop).ok_or_else(tools::changed_again)
    }
}

fn row(action: &Action) -> Value {
    let import = action.import.as_ref();
    json!({
        "name": action.name,
        "description": action.description,
        "backend": action.backend,
        "http_method": action.http_method,
        "http_path": action.http_path,
        "input_schema": action.input_schema,
        "upstream_tool": import.map(|import| &import.tool),
        "accepted_etag": import.map(|import| &import.accepted_etag),
    })
}
