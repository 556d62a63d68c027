//! What the webhook task asks for: new deliveries, leased ones ready to send, and their ends.

use http::HeaderMap;
use url::Url;

use super::{Outbox, webhooks::open_headers};
use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::{
        error::{Error, Result},
        headers::header_map,
        notify::{
            delivery::{Delivery, Receipt},
            message,
        },
        sealing::Place,
    },
    service::{Endpoint, Hint},
};

/// A leased delivery with all that it takes to send it.
pub struct LeasedDelivery {
    pub delivery: Delivery,
    pub url: Url,
    pub headers: HeaderMap,
    pub secrets: Vec<String>,
    pub body: String,
    pub endpoint: Endpoint,
    sealed_url: Vec<u8>,
}

impl Outbox {
    /// One bounded pass. Returns whether more is left.
    pub async fn fan_out_events(&self) -> Result<bool> {
        let (endpoints, more) = self.store.all_tenants(BACKGROUND).fan_out().await?;
        for endpoint in endpoints {
            self.store.announce(Hint::Deliveries(endpoint));
        }
        Ok(more)
    }

    /// One bounded pass. Returns whether more is left.
    pub async fn age_deliveries(&self) -> Result<bool> {
        self.store.all_tenants(BACKGROUND).age_deliveries().await
    }

    pub async fn endpoints_with_work(&self) -> Result<Vec<Endpoint>> {
        let store = self.store.all_tenants(BACKGROUND);
        store.endpoints_with_work().await
    }

    /// After an error, whatever was claimed is due again when its lease ends.
    pub async fn lease_deliveries(
        &self,
        endpoint: Endpoint,
        most: usize,
    ) -> Result<Vec<LeasedDelivery>> {
        let Endpoint { tenant, id, format } = endpoint;
        let store = self.store.notify(TenantScope::background(tenant));
        let deliveries = store.claim_deliveries(endpoint, most).await?;
        if deliveries.is_empty() {
            return Ok(Vec::new());
        }
        let sequences: Vec<i64> = deliveries.iter().filter_map(|row| row.sequence).collect();
        let events = self
            .store
            .events(TenantScope::background(tenant))
            .events_at(&sequences)
            .await?;
        let stored = store.webhook(id).await?;
        let key = &self.settings.recent(tenant).await?.data_key;
        let url = key.open(Place::WebhookUrl(id), &stored.sealed_url)?;
        let url = Url::parse(&url).map_err(Error::internal)?;
        let headers = header_map(&open_headers(&stored, key)?)?;
        let secrets: Vec<String> = [
            Some(&stored.sealed_secret),
            stored.sealed_old_secret.as_ref(),
        ]
        .into_iter()
        .flatten()
        .map(|sealed| key.open(Place::WebhookSecret(id), sealed))
        .collect::<Result<_>>()?;

        let site = self.public_url.as_ref();
        let mut leased = Vec::new();
        for delivery in deliveries {
            let body = match events.iter().find(|event| event.id == delivery.event_id) {
                Some(event) => message::of_event(format, &delivery, event, site),
                None if delivery.sequence.is_none() => message::of_test(format, &delivery, id),
                None => {
                    let why = "The event is no longer kept.";
                    store.abandon_delivery(endpoint, &delivery, why).await?;
                    self.end_turn(endpoint).await?;
                    continue;
                }
            };
            leased.push(LeasedDelivery {
                delivery,
                url: url.clone(),
                headers: headers.clone(),
                secrets: secrets.clone(),
                body,
                endpoint,
                sealed_url: stored.sealed_url.clone(),
            });
        }
        Ok(leased)
    }

    pub async fn settle_delivery(&self, leased: &LeasedDelivery, receipt: &Receipt) -> Result<()> {
        let Endpoint { tenant, id, .. } = leased.endpoint;
        if receipt.disables().is_some() {
            tracing::warn!(%tenant, webhook_id = %id, why = receipt.error, "a webhook's answer disables it");
        }
        let store = self.store.notify(TenantScope::background(tenant));
        store
            .settle_delivery(
                leased.endpoint,
                &leased.sealed_url,
                &leased.delivery,
                receipt,
            )
            .await?;
        self.end_turn(leased.endpoint).await
    }

    async fn end_turn(&self, endpoint: Endpoint) -> Result<()> {
        let store = self.store.notify(TenantScope::background(endpoint.tenant));
        match endpoint.format.pace() {
            Some(pace) => store.end_turn(endpoint, pace).await,
            None => Ok(()),
        }
    }
}
