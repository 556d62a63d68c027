//! Webhook endpoints.

use chrono::{DateTime, Utc};
use sqlx::{query, query_as, types::Json};
use uuid::Uuid;

use super::NotifyStore;
use crate::domain::{
    access::Actor,
    error::{Error, Reason, Result},
    ids::{KeyId, WebhookId},
    notify::{Format, MAX_WEBHOOKS, NewWebhook, WebhookChange, origin},
    page::PageRequest,
};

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

/// A checked query, with `COLUMNS` where the columns go.
macro_rules! query_webhooks {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        query_as!(StoredWebhook, $before + " id, name, format, events, key_id,
            sealed_url, sealed_headers, sealed_secret, disabled_reason, created_at, failing_since,
            CASE WHEN old_secret_until > now() THEN sealed_old_secret END AS sealed_old_secret "
            $(+ $after)*, $($argument)*)
    };
}

fn missing() -> Error {
    Error::not_found("webhook")
}

impl NotifyStore<'_> {
    pub async fn create_webhook(
        self,
        id: WebhookId,
        new: &NewWebhook,
        (address, sealed_secret): (&SealedAddress, &[u8]),
        actor: &Actor,
    ) -> Result<StoredWebhook> {
        let query = query_webhooks!(
            "INSERT INTO webhooks (tenant_id, id, name, format, events, key_id, sealed_url, sealed_secret, origin,
                 sealed_headers, position)
             SELECT tenant_id, $2, $3, $4, $5, $6, $7, $8, $10, $12, last_sequence FROM event_counters, acting_as($11)
             WHERE tenant_id = $1 AND (SELECT count(*) FROM webhooks WHERE tenant_id = $1) < $9
             RETURNING" + COLUMNS,
            self.tenant.0, id.0, new.name, new.format as _, &new.events, new.key_id as _,
            address.url, sealed_secret, MAX_WEBHOOKS, origin(&new.url), Json(actor) as _,
            address.headers
        );
        query.fetch_optional(self.db).await?.ok_or_else(|| {
            let message = format!("A tenant may have {MAX_WEBHOOKS} webhooks. Delete one first.");
            Error::new(Reason::LimitExceeded, message)
        })
    }

    pub async fn webhook(self, id: WebhookId) -> Result<StoredWebhook> {
        let query = query_webhooks!(
            "SELECT" + COLUMNS + "FROM webhooks WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id.0
        );
        query.fetch_optional(self.db).await?.ok_or_else(missing)
    }

    pub async fn list_webhooks(self, page: &PageRequest<WebhookId>) -> Result<Vec<StoredWebhook>> {
        let query = query_webhooks!(
            "SELECT"
                + COLUMNS
                + "FROM webhooks WHERE tenant_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3",
            self.tenant.0,
            page.after.map_or(Uuid::max(), |id| id.0),
            page.rows()
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// Also ends any wait, since whoever changes an endpoint may have mended it. `None` if the
    /// address is no longer that of `was`.
    pub async fn update_webhook(
        self,
        was: &StoredWebhook,
        change: &WebhookChange,
        address: &SealedAddress,
        actor: &Actor,
    ) -> Result<Option<StoredWebhook>> {
        let query = query_webhooks!(
            "UPDATE webhooks SET
                 name = coalesce(nullif($3, ''), name),
                 sealed_url = $4, sealed_headers = $11,
                 origin = CASE WHEN $4 = sealed_url THEN origin ELSE $9 END,
                 events = coalesce(nullif($5::text[], '{}'), events),
                 key_id = CASE WHEN $6 THEN $7 ELSE key_id END,
                 disabled_reason = CASE WHEN $8 THEN coalesce(disabled_reason, 'It was switched off.')
                                        WHEN $8 IS NULL THEN disabled_reason END,
                 probe_at = NULL, paused_until = NULL
             FROM acting_as($10)
             WHERE tenant_id = $1 AND id = $2 AND sealed_url = $12 AND sealed_headers IS NOT DISTINCT FROM $13
             RETURNING" + COLUMNS,
            self.tenant.0, was.id.0, change.name, address.url, &change.events,
            change.key_id.is_some(), change.key_id.flatten() as _, change.disabled,
            origin(&change.url), Json(actor) as _, address.headers, was.sealed_url,
            was.sealed_headers
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn rotate_webhook_secret(
        self,
        id: WebhookId,
        sealed_secret: &[u8],
        actor: &Actor,
    ) -> Result<()> {
        let query = query!(
            "UPDATE webhooks SET sealed_secret = $3, sealed_old_secret = sealed_secret,
                                 old_secret_until = now() + interval '24 hours'
             WHERE tenant_id = $1 AND id = $2 RETURNING acting_as($4)",
            self.tenant.0,
            id.0,
            sealed_secret,
            Json(actor) as _
        );
        let rotated = query.fetch_optional(self.db).await?;
        rotated.map(drop).ok_or_else(missing)
    }

    pub async fn delete_webhook(self, id: WebhookId, actor: &Actor) -> Result<()> {
        let query = query!(
            "DELETE FROM webhooks WHERE tenant_id = $1 AND id = $2 RETURNING acting_as($3)",
            self.tenant.0,
            id.0,
            Json(actor) as _
        );
        let deleted = query.fetch_optional(self.db).await?;
        deleted.map(drop).ok_or_else(missing)
    }

    /// Lets the endpoint be called at once, though it is down or has asked for a pause.
    pub async fn wake_webhook(self, id: WebhookId) -> Result<()> {
        let query = query!(
            "UPDATE webhooks SET paused_until = NULL, probe_at = CASE WHEN probe_at IS NOT NULL THEN now() END
             WHERE tenant_id = $1 AND id = $2",
            self.tenant.0, id.0
        );
        query.execute(self.db).await?;
        Ok(())
    }
}
