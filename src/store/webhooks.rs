//! Webhook endpoints.

use chrono::{DateTime, Utc};
use sqlx::types::Json;

use super::{Store, errors::bounded};
use crate::domain::{
    actor::Actor,
    error::{Error, Reason, Result},
    ids::{KeyId, TenantId, WebhookId},
    page::PageRequest,
    webhook::{Format, MAX_WEBHOOKS, NewWebhook, WebhookChange, origin},
};

#[derive(sqlx::FromRow)]
pub struct StoredWebhook {
    pub id: WebhookId,
    pub name: String,
    pub format: Format,
    pub events: Vec<String>,
    pub key_id: Option<KeyId>,
    pub sealed_url: Vec<u8>,
    pub sealed_headers: Option<Vec<u8>>,
    pub sealed_secret: Vec<u8>,
    /// Only while it still signs.
    #[sqlx(rename = "still_signing")]
    pub sealed_old_secret: Option<Vec<u8>>,
    pub disabled_reason: Option<String>,
    pub created_at: DateTime<Utc>,
    pub failing_since: Option<DateTime<Utc>>,
}

/// Where an endpoint is, and what it is sent to let a call in. The two change together.
pub struct SealedAddress {
    pub url: Vec<u8>,
    pub headers: Option<Vec<u8>>,
}

macro_rules! columns {
    () => {
        "*, CASE WHEN old_secret_until > now() THEN sealed_old_secret END AS still_signing"
    };
}

fn missing() -> Error {
    Error::not_found("webhook")
}

impl Store {
    pub async fn create_webhook(
        &self,
        tenant: TenantId,
        id: WebhookId,
        new: &NewWebhook,
        (address, sealed_secret): (&SealedAddress, &[u8]),
        actor: &Actor,
    ) -> Result<StoredWebhook> {
        let query = sqlx::query_as(concat!(
            "INSERT INTO webhooks (tenant_id, id, name, format, events, key_id, sealed_url, sealed_secret, origin, sealed_headers, position)
             SELECT $1, $2, $3, $4, $5, $6, $7, $8, $10, $12, last_sequence FROM event_counters
             WHERE tenant_id = $1 AND (SELECT count(*) FROM webhooks WHERE tenant_id = $1) < $9
             RETURNING acting_as($11), ",
            columns!()
        ))
        .bind(tenant)
        .bind(id)
        .bind(&new.name)
        .bind(new.format)
        .bind(&new.events)
        .bind(new.key_id)
        .bind(&address.url)
        .bind(sealed_secret)
        .bind(MAX_WEBHOOKS)
        .bind(origin(&new.url))
        .bind(Json(actor))
        .bind(&address.headers);
        let created = bounded(query.fetch_optional(&self.pool)).await?;
        created.ok_or_else(|| {
            Error::new(
                Reason::LimitExceeded,
                format!("A tenant may have {MAX_WEBHOOKS} webhooks. Delete one first."),
            )
        })
    }

    pub async fn webhook(&self, tenant: TenantId, id: WebhookId) -> Result<StoredWebhook> {
        let query = sqlx::query_as(concat!(
            "SELECT ",
            columns!(),
            " FROM webhooks WHERE tenant_id = $1 AND id = $2"
        ));
        let query = query.bind(tenant).bind(id).fetch_optional(&self.pool);
        bounded(query).await?.ok_or_else(missing)
    }

    pub async fn list_webhooks(
        &self,
        tenant: TenantId,
        page: &PageRequest<WebhookId>,
    ) -> Result<Vec<StoredWebhook>> {
        let query = sqlx::query_as(concat!(
            "SELECT ",
            columns!(),
            " FROM webhooks WHERE tenant_id = $1 AND ($2 IS NULL OR id < $2) ORDER BY id DESC LIMIT $3"
        ));
        let query = query.bind(tenant).bind(page.after).bind(page.rows());
        bounded(query.fetch_all(&self.pool)).await
    }

    /// Also ends any wait, since whoever changes an endpoint may have mended it. `None` if the
    /// address is no longer that of `was`.
    pub async fn update_webhook(
        &self,
        tenant: TenantId,
        was: &StoredWebhook,
        change: &WebhookChange,
        address: &SealedAddress,
        actor: &Actor,
    ) -> Result<Option<StoredWebhook>> {
        let query = sqlx::query_as(concat!(
            "UPDATE webhooks SET
                 name = coalesce(nullif($3, ''), name),
                 sealed_url = $4, sealed_headers = $11,
                 origin = CASE WHEN $4 = sealed_url THEN origin ELSE $9 END,
                 events = coalesce(nullif($5, '{}'), events),
                 key_id = CASE WHEN $6 THEN $7 ELSE key_id END,
                 disabled_reason = CASE WHEN $8 THEN coalesce(disabled_reason, 'It was switched off.')
                                        WHEN $8 IS NULL THEN disabled_reason END,
                 probe_at = NULL, paused_until = NULL
             WHERE tenant_id = $1 AND id = $2 AND sealed_url = $12 AND sealed_headers IS NOT DISTINCT FROM $13
             RETURNING acting_as($10), ",
            columns!()
        ))
        .bind(tenant)
        .bind(was.id)
        .bind(&change.name)
        .bind(&address.url)
        .bind(&change.events)
        .bind(change.key_id.is_some())
        .bind(change.key_id.flatten())
        .bind(change.disabled)
        .bind(origin(&change.url))
        .bind(Json(actor))
        .bind(&address.headers)
        .bind(&was.sealed_url)
        .bind(&was.sealed_headers);
        bounded(query.fetch_optional(&self.pool)).await
    }

    pub async fn rotate_webhook_secret(
        &self,
        tenant: TenantId,
        id: WebhookId,
        sealed_secret: &[u8],
        actor: &Actor,
    ) -> Result<()> {
        let query = sqlx::query(
            "UPDATE webhooks SET sealed_secret = $3, sealed_old_secret = sealed_secret,
                                 old_secret_until = now() + interval '24 hours'
             WHERE tenant_id = $1 AND id = $2 RETURNING acting_as($4)",
        );
        let query = query
            .bind(tenant)
            .bind(id)
            .bind(sealed_secret)
            .bind(Json(actor));
        let rotated = bounded(query.fetch_optional(&self.pool)).await?;
        rotated.map(drop).ok_or_else(missing)
    }

    pub async fn delete_webhook(
        &self,
        tenant: TenantId,
        id: WebhookId,
        actor: &Actor,
    ) -> Result<()> {
        let query = sqlx::query(
            "DELETE FROM webhooks WHERE tenant_id = $1 AND id = $2 RETURNING acting_as($3)",
        );
        let query = query.bind(tenant).bind(id).bind(Json(actor));
        let deleted = bounded(query.fetch_optional(&self.pool)).await?;
        deleted.map(drop).ok_or_else(missing)
    }

    /// Lets the endpoint be called at once, though it is down or has asked for a pause.
    pub async fn wake_webhook(&self, tenant: TenantId, id: WebhookId) -> Result<()> {
        let query = sqlx::query(
            "UPDATE webhooks SET paused_until = NULL, probe_at = CASE WHEN probe_at IS NOT NULL THEN now() END
             WHERE tenant_id = $1 AND id = $2",
        );
        bounded(query.bind(tenant).bind(id).execute(&self.pool)).await?;
        Ok(())
    }
}
