//! Forms that have been sent, and their answers.

use std::time::Duration;

use sqlx::{query, query_as};
use uuid::Uuid;

use super::AccessStore;
use crate::{
    domain::error::Result,
    store::{AllTenants, db::columns::interval},
};

/// Long enough for a second try after a timeout. An answer may hold a new secret.
const ANSWER_KEPT: Duration = Duration::from_secs(120);

pub struct SentForm {
    pub answer: Option<Vec<u8>>,
    pub is_old: bool,
}

impl AccessStore<'_> {
    /// False if it has been taken before.
    pub async fn take_form(self, id: Uuid) -> Result<bool> {
        let query = query!(
            "INSERT INTO sent_forms (tenant_id, id) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            self.tenant.0,
            id
        );
        Ok(query.execute(self.db).await?.rows_affected() == 1)
    }

    pub async fn sent_form(self, id: Uuid) -> Result<Option<SentForm>> {
        let query = query_as!(
            SentForm,
            r#"SELECT answer, sent_at < now() - $3::interval AS "is_old!"
               FROM sent_forms WHERE tenant_id = $1 AND id = $2"#,
            self.tenant.0,
            id,
            interval(ANSWER_KEPT)
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn answer_form(self, id: Uuid, answer: &[u8]) -> Result<()> {
        let query = query!(
            "UPDATE sent_forms SET answer = $3 WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id,
            answer
        );
        query.execute(self.db).await?;
        Ok(())
    }

    /// It can then be taken again.
    pub async fn forget_form(self, id: Uuid) -> Result<()> {
        let query = query!(
            "DELETE FROM sent_forms WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// No session lasts a day, and a form is good only in its own.
    pub async fn erase_old_forms(self) -> Result<()> {
        let query = query!(
            "WITH deleted AS (DELETE FROM sent_forms WHERE sent_at < now() - interval '1 day')
             UPDATE sent_forms SET answer = NULL
             WHERE answer IS NOT NULL AND sent_at BETWEEN now() - interval '1 day' AND now() - $1::interval",
            interval(ANSWER_KEPT)
        );
        query.execute(self.db).await?;
        Ok(())
    }
}
