//! Managing webhook endpoints.

use super::Service;
use crate::{
    domain::{
        access::{Caller, Permission, Permit, can},
        error::{Error, Result},
        event::TypeFilter,
        ids::{self, KeyId, WebhookId},
        key::KeyType,
        page::{Page, PageRequest},
        sealing::{DataKey, Place},
        text, token,
        webhook::{Format, NewWebhook, Webhook, WebhookChange, redact},
    },
    store::StoredWebhook,
};

impl Service {
    /// Returns the endpoint and its signing secret.
    pub async fn create_webhook(
        &self,
        caller: &Permit<can::Manage>,
        mut new: NewWebhook,
    ) -> Result<(Webhook, String)> {
        self.config.networks.check_url(&new.url)?;
        new.name = text::display_name("name", &new.name)?;
        new.events = TypeFilter::parse(&new.events)?.into_patterns();
        self.check_submitter(caller, new.key_id).await?;

        let (id, secret) = (ids::generate(), token::signing_secret());
        let key = &self.setup(caller.tenant).await?.data_key;
        let sealed_url = key.seal(Place::WebhookUrl(id), new.url.trim());
        let sealed_secret = key.seal(Place::WebhookSecret(id), &secret);
        let stored = self
            .store
            .create_webhook(
                caller.tenant,
                id,
                &new,
                (&sealed_url, &sealed_secret),
                &caller.actor(),
            )
            .await?;
        Ok((shown_to(caller, stored, key)?, secret))
    }

    pub async fn get_webhook(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: WebhookId,
    ) -> Result<Webhook> {
        let stored = self.store.webhook(caller.tenant, id).await?;
        shown_to(caller, stored, &self.setup(caller.tenant).await?.data_key)
    }

    pub async fn list_webhooks(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<WebhookId>,
    ) -> Result<Page<Webhook>> {
        let key = &self.setup(caller.tenant).await?.data_key;
        let stored = self.store.list_webhooks(caller.tenant, page).await?;
        let webhooks = stored.into_iter().map(|row| shown_to(caller, row, key));
        let webhooks = webhooks.collect::<Result<_>>()?;
        Ok(page.cut(webhooks, |webhook| webhook.url.len(), |webhook| webhook.id))
    }

    pub async fn update_webhook(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
        mut change: WebhookChange,
    ) -> Result<Webhook> {
        let stored = self.store.webhook(caller.tenant, id).await?;
        change.name = text::display_name("name", &change.name)?;
        change.events = TypeFilter::parse(&change.events)?.into_patterns();
        self.check_submitter(caller, change.key_id.flatten())
            .await?;

        let key = &self.setup(caller.tenant).await?.data_key;
        let sealed_url = match change.url.trim() {
            "" => None,
            url if url == redact(&key.open(Place::WebhookUrl(id), &stored.sealed_url)?) => None,
            url => {
                self.config.networks.check_url(url)?;
                Some(key.seal(Place::WebhookUrl(id), url))
            }
        };
        let stored = self
            .store
            .update_webhook(
                caller.tenant,
                id,
                &change,
                sealed_url.as_deref(),
                &caller.actor(),
            )
            .await?;
        shown_to(caller, stored, key)
    }

    /// Returns the new secret.
    pub async fn rotate_webhook_secret(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
    ) -> Result<String> {
        let secret = token::signing_secret();
        let key = &self.setup(caller.tenant).await?.data_key;
        let sealed = key.seal(Place::WebhookSecret(id), &secret);
        self.store
            .rotate_webhook_secret(caller.tenant, id, &sealed, &caller.actor())
            .await?;
        Ok(secret)
    }

    pub async fn delete_webhook(&self, caller: &Permit<can::Manage>, id: WebhookId) -> Result<()> {
        self.store
            .delete_webhook(caller.tenant, id, &caller.actor())
            .await
    }

    /// An endpoint limited to a key that can have no entries would be silent for ever.
    async fn check_submitter(&self, caller: &Caller, key: Option<KeyId>) -> Result<()> {
        match key {
            Some(id) if self.stored_key(caller, id).await?.kind == KeyType::Worker => {
                Err(Error::invalid(
                    "key_id names a worker key, which submits nothing. Name an agent key.",
                ))
            }
            _ => Ok(()),
        }
    }
}

fn shown_to(caller: &Caller, stored: StoredWebhook, key: &DataKey) -> Result<Webhook> {
    let url = key.open(Place::WebhookUrl(stored.id), &stored.sealed_url)?;
    let in_full = stored.format != Format::Slack && caller.require(Permission::Manage).is_ok();
    Ok(Webhook {
        id: stored.id,
        name: stored.name,
        url: if in_full { url } else { redact(&url) },
        events: stored.events,
        format: stored.format,
        key_id: stored.key_id,
        disabled_reason: stored.disabled_reason,
        created_at: stored.created_at,
        failing_since: stored.failing_since,
    })
}
