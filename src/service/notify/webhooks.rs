//! Managing webhook endpoints.

use super::Webhooks;
use crate::{
    domain::{
        access::{KeyType, Permission, can, token},
        error::{Error, Result},
        events::TypeFilter,
        headers::{self, Headers, Stamps},
        ids::{self, KeyId, WebhookId},
        notify::{Format, NewWebhook, Webhook, WebhookChange, origin, redact},
        page::{Page, PageRequest},
        sealing::{DataKey, Place},
        text,
    },
    service::{Caller, Permit},
    store::{SealedAddress, StoredWebhook},
};

impl Webhooks {
    /// Returns the endpoint and its signing secret.
    pub async fn create_webhook(
        &self,
        caller: &Permit<can::Manage>,
        mut new: NewWebhook,
    ) -> Result<(Webhook, String)> {
        self.check_webhook_url(&new.url)?;
        new.name = text::display_name("name", &new.name)?;
        new.events = TypeFilter::parse(&new.events)
            .map_err(|error| error.about("events"))?
            .into_patterns();
        self.check_submitter(caller, new.key_id).await?;

        let (id, secret) = (ids::generate(), token::signing_secret());
        let key = &self.settings.recent(caller.tenant).await?.data_key;
        let address = SealedAddress {
            url: key.seal(Place::WebhookUrl(id), new.url.trim()),
            headers: seal_headers(id, &headers::checked(&new.headers, None)?, key)?,
        };
        let sealed_secret = key.seal(Place::WebhookSecret(id), &secret);
        let store = self.store.notify(caller);
        let stored = store
            .create_webhook(id, &new, (&address, &sealed_secret), &caller.actor())
            .await?;
        Ok((shown_to(caller, stored, key)?, secret))
    }

    pub async fn get_webhook(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: WebhookId,
    ) -> Result<Webhook> {
        let stored = self.store.notify(caller).webhook(id).await?;
        shown_to(
            caller,
            stored,
            &self.settings.recent(caller.tenant).await?.data_key,
        )
    }

    pub async fn webhook_stamps(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: WebhookId,
    ) -> Result<Stamps> {
        let stored = self.store.notify(caller).webhook(id).await?;
        let key = &self.settings.recent(caller.tenant).await?.data_key;
        let url = key.open(Place::WebhookUrl(id), &stored.sealed_url)?;
        let headers = open_headers(&stored, key)?;
        Ok(Stamps::of(key, Place::WebhookHeaders(id), &url, &headers))
    }

    pub async fn list_webhooks(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<WebhookId>,
    ) -> Result<Page<Webhook>> {
        let key = &self.settings.recent(caller.tenant).await?.data_key;
        let stored = self.store.notify(caller).list_webhooks(page).await?;
        let webhooks = stored.into_iter().map(|row| shown_to(caller, row, key));
        let webhooks = webhooks.collect::<Result<_>>()?;
        let weight = |webhook: &Webhook| webhook.url.len() + webhook.headers.len() * 160;
        Ok(page.cut(webhooks, weight, |webhook| webhook.id))
    }

    pub async fn update_webhook(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
        mut change: WebhookChange,
    ) -> Result<Webhook> {
        let store = self.store.notify(caller);
        let mut stored = store.webhook(id).await?;
        change.name = text::display_name("name", &change.name)?;
        change.events = TypeFilter::parse(&change.events)
            .map_err(|error| error.about("events"))?
            .into_patterns();
        self.check_submitter(caller, change.key_id.flatten())
            .await?;

        let key = &self.settings.recent(caller.tenant).await?.data_key;
        let actor = caller.actor();
        // Two changes at once must not join the headers of one to the URL of the other.
        loop {
            let address = self.changed_address(&stored, &change, key)?;
            let update = store.update_webhook(&stored, &change, &address, &actor);
            stored = match update.await? {
                Some(updated) => return shown_to(caller, updated, key),
                None => store.webhook(id).await?,
            };
        }
    }

    fn check_webhook_url(&self, url: &str) -> Result<()> {
        if url.contains(headers::REDACTED) {
            let message = "This URL still has [redacted] in place of its hidden part. Give the whole address.";
            return Err(Error::invalid(message).about("url"));
        }
        self.networks.check_url(url).map(drop)
    }

    /// What stays the same keeps its sealed form, so that the audit trail does not call it replaced.
    fn changed_address(
        &self,
        stored: &StoredWebhook,
        change: &WebhookChange,
        key: &DataKey,
    ) -> Result<SealedAddress> {
        let old_url = key.open(Place::WebhookUrl(stored.id), &stored.sealed_url)?;
        let new_url = Some(change.url.trim()).filter(|url| !["", &redact(&old_url)].contains(url));
        if let Some(url) = new_url {
            self.check_webhook_url(url)?;
        }
        let old_headers = open_headers(stored, key)?;
        let is_same_origin = new_url.is_none_or(|url| origin(url) == origin(&old_url));
        let kept = is_same_origin.then_some(&old_headers);
        let new_headers = match &change.headers {
            Some(headers) => Some(headers::checked(headers, kept)?),
            None if is_same_origin || old_headers.is_empty() => None,
            None => {
                return Err(Error::invalid(
                    "The webhook's stored headers are for its present origin. With the new URL, \
                     send their real values or remove them.",
                )
                .about("headers"));
            }
        };
        Ok(SealedAddress {
            url: match new_url {
                Some(url) => key.seal(Place::WebhookUrl(stored.id), url),
                None => stored.sealed_url.clone(),
            },
            headers: match new_headers.filter(|new| *new != old_headers) {
                Some(headers) => seal_headers(stored.id, &headers, key)?,
                None => stored.sealed_headers.clone(),
            },
        })
    }

    /// Returns the new secret.
    pub async fn rotate_webhook_secret(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
    ) -> Result<String> {
        let secret = token::signing_secret();
        let key = &self.settings.recent(caller.tenant).await?.data_key;
        let sealed = key.seal(Place::WebhookSecret(id), &secret);
        let store = self.store.notify(caller);
        store
            .rotate_webhook_secret(id, &sealed, &caller.actor())
            .await?;
        Ok(secret)
    }

    pub async fn delete_webhook(&self, caller: &Permit<can::Manage>, id: WebhookId) -> Result<()> {
        let store = self.store.notify(caller);
        store.delete_webhook(id, &caller.actor()).await
    }

    /// An endpoint limited to a key that can have no entries would be silent for ever.
    async fn check_submitter(&self, caller: &Caller, key: Option<KeyId>) -> Result<()> {
        let Some(id) = key else { return Ok(()) };
        let key = self.store.access(caller).key(id).await?;
        match key.ok_or_else(|| Error::not_found("key"))?.kind {
            KeyType::Worker => Err(Error::invalid(
                "key_id names a worker key, which submits nothing. Name an agent key.",
            )),
            _ => Ok(()),
        }
    }
}

fn shown_to(caller: &Caller, stored: StoredWebhook, key: &DataKey) -> Result<Webhook> {
    let url = key.open(Place::WebhookUrl(stored.id), &stored.sealed_url)?;
    let headers = headers::redacted(open_headers(&stored, key)?);
    let in_full = stored.format != Format::Slack && caller.require(Permission::Manage).is_ok();
    Ok(Webhook {
        id: stored.id,
        name: stored.name,
        url: if in_full { url } else { redact(&url) },
        headers,
        events: stored.events,
        format: stored.format,
        key_id: stored.key_id,
        disabled_reason: stored.disabled_reason,
        created_at: stored.created_at,
        failing_since: stored.failing_since,
    })
}

fn seal_headers(id: WebhookId, headers: &Headers, key: &DataKey) -> Result<Option<Vec<u8>>> {
    let text = serde_json::to_string(headers).map_err(Error::internal)?;
    Ok((!headers.is_empty()).then(|| key.seal(Place::WebhookHeaders(id), &text)))
}

pub(super) fn open_headers(stored: &StoredWebhook, key: &DataKey) -> Result<Headers> {
    let Some(sealed) = &stored.sealed_headers else {
        return Ok(Headers::new());
    };
    let text = key.open(Place::WebhookHeaders(stored.id), sealed)?;
    serde_json::from_str(&text).map_err(Error::internal)
}
