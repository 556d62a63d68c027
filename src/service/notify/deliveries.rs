//! Listing, testing and replaying an endpoint's deliveries.

use std::time::Duration;

use tokio::time::{Instant, sleep};

use super::Webhooks;
use crate::{
    domain::{
        access::can,
        error::{Error, Reason, Result},
        ids::WebhookId,
        notify::delivery::{Delivery, DeliveryStatus, LEASE, Replay},
        page::{Page, PageRequest},
    },
    service::{Caller, Endpoint, Hint, Permit},
    store::DeliveryKey,
};

const TEST_POLL_INTERVAL: Duration = Duration::from_millis(100);

impl Webhooks {
    pub async fn list_deliveries(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: WebhookId,
        status: Option<DeliveryStatus>,
        page: &PageRequest<DeliveryKey>,
    ) -> Result<Page<Delivery>> {
        self.store.notify(caller).webhook(id).await?;
        let deliveries = self.store.notify(caller).list_deliveries(id, status, page);
        Ok(page.cut(
            deliveries.await?,
            |delivery| delivery.last_error.len(),
            |delivery| (delivery.created_at, delivery.event_id),
        ))
    }

    /// The test takes the way of any other delivery. It is returned once it has been tried, or as
    /// it stands when time is up.
    pub async fn test_webhook(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
        deadline: Option<Instant>,
    ) -> Result<Delivery> {
        let endpoint = self.enabled_endpoint(caller, id).await?;
        let mut delivery = self.store.notify(caller).add_test_delivery(id).await?;
        self.wake(caller, endpoint).await?;
        let latest = Instant::now() + LEASE;
        let deadline = deadline.map_or(latest, |deadline| deadline.min(latest));
        while delivery.status == DeliveryStatus::Pending
            && Instant::now() + TEST_POLL_INTERVAL < deadline
            && !self.stopping.is_cancelled()
        {
            sleep(TEST_POLL_INTERVAL).await;
            let again = self.store.notify(caller).delivery(id, delivery.event_id);
            delivery = again.await?;
        }
        Ok(delivery)
    }

    /// Returns how many will be sent again.
    pub async fn replay_deliveries(
        &self,
        caller: &Permit<can::Manage>,
        id: WebhookId,
        which: Replay,
    ) -> Result<u64> {
        let endpoint = self.enabled_endpoint(caller, id).await?;
        let replayed = self.store.notify(caller).replay_deliveries(id, which);
        match (replayed.await?, which) {
            (0, Replay::One(_)) => Err(Error::not_found("delivery")),
            (count, _) => self.wake(caller, endpoint).await.map(|()| count),
        }
    }

    async fn enabled_endpoint(&self, caller: &Caller, id: WebhookId) -> Result<Endpoint> {
        let stored = self.store.notify(caller).webhook(id).await?;
        match stored.disabled_reason {
            None => Ok(Endpoint {
                tenant: caller.tenant,
                id,
                format: stored.format,
            }),
            Some(why) => Err(Error::new(
                Reason::WebhookDisabled,
                format!("This webhook is disabled. {why} Switch it on first."),
            )),
        }
    }

    async fn wake(&self, caller: &Caller, endpoint: Endpoint) -> Result<()> {
        self.store.notify(caller).wake_webhook(endpoint.id).await?;
        self.store.announce(Hint::Deliveries(endpoint));
        Ok(())
    }
}
