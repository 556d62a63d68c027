//! Forms that have been sent, and their answers.

use std::time::Duration;

use uuid::Uuid;

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{error::Result, ids::TenantId};

/// Long enough for a second try after a timeout. An answer may hold a new secret.
const ANSWER_KEPT: Duration = Duration::from_secs(120);

#[derive(sqlx::FromRow)]
pub struct SentForm {
    pub answer: Option<Vec<u8>>,
    pub is_old: bool,
}

impl Store {
    /// False if it has been taken before.
    pub async fn take_form(&self, tenant: TenantId, id: Uuid) -> Result<bool> {
        let query = sqlx::query(
            "INSERT INTO sent_forms (tenant_id, id) VALUES ($1, $2) ON CONFLICT DO NOTHING",
        );
        let taken = bounded(query.bind(tenant).bind(id).execute(&self.pool)).await?;
        Ok(taken.rows_affected() == 1)
    }

    pub async fn sent_form(&self, tenant: TenantId, id: Uuid) -> Result<Option<SentForm>> {
        let query = sqlx::query_as(
            "SELECT answer, sent_at < now() - $3 AS is_old FROM sent_forms WHERE tenant_id = $1 AND id = $2",
        );
        let query = query.bind(tenant).bind(id).bind(interval(ANSWER_KEPT));
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// Without an answer, the form can be taken again.
    pub async fn answer_form(
        &self,
        tenant: TenantId,
        id: Uuid,
        answer: Option<&[u8]>,
    ) -> Result<()> {
        let query = sqlx::query(
            "WITH forgotten AS (DELETE FROM sent_forms WHERE tenant_id = $1 AND id = $2 AND $3::bytea IS NULL)
             UPDATE sent_forms SET answer = $3 WHERE tenant_id = $1 AND id = $2 AND $3 IS NOT NULL",
        );
        bounded(query.bind(tenant).bind(id).bind(answer).execute(&self.pool)).await?;
        Ok(())
    }

    /// No session lasts a day, and a form is good only in its own.
    pub async fn erase_old_forms(&self) -> Result<()> {
        let query = sqlx::query(
            "WITH deleted AS (DELETE FROM sent_forms WHERE sent_at < now() - interval '1 day')
             UPDATE sent_forms SET answer = NULL
             WHERE answer IS NOT NULL AND sent_at BETWEEN now() - interval '1 day' AND now() - $1",
        );
        bounded(query.bind(interval(ANSWER_KEPT)).execute(&self.pool)).await?;
        Ok(())
    }
}
