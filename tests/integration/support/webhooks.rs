//! Webhook endpoints on the app's mock, and the requests that manage them.

use holdgate::proto::{replay_deliveries_request::Which, *};
use serde_json::Value;

use super::{App, Call, eventually, strings};

pub struct Hook {
    pub id: String,
    pub secret: String,
    path: String,
}

impl Call {
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn signed_by(&self, secret: &str) -> bool {
        let verifier = standardwebhooks::Webhook::new(secret).unwrap();
        verifier.verify(&self.body, &self.headers).is_ok()
    }
}

impl App {
    pub async fn webhook(&self, path: &str, events: &[&str]) -> Hook {
        self.webhook_with(path, new_webhook("", events)).await
    }

    pub async fn webhook_with(&self, path: &str, mut request: CreateWebhookRequest) -> Hook {
        request.url = format!("{}{path}", self.backend.url());
        let created = self.secret.ok(request).await;
        Hook {
            id: created.webhook.unwrap().webhook_id,
            secret: created.signing_secret,
            path: path.into(),
        }
    }

    pub fn calls_to(&self, hook: &Hook) -> Vec<Call> {
        let mut calls = self.backend.calls();
        calls.retain(|call| call.target == hook.path);
        calls
    }

    /// Waits until the endpoint has had this many calls.
    pub async fn heard(&self, hook: &Hook, count: usize) -> Vec<Call> {
        let enough = async || self.calls_to(hook).len() >= count;
        eventually("the webhook is called", enough).await;
        self.calls_to(hook)
    }

    /// Waits until this many of the endpoint's deliveries have the status.
    pub async fn settled(
        &self,
        hook: &Hook,
        status: DeliveryStatus,
        count: usize,
    ) -> Vec<Delivery> {
        let listed = async || {
            self.secret
                .ok(deliveries(&hook.id, status))
                .await
                .deliveries
        };
        eventually("the deliveries settle", async || {
            listed().await.len() == count
        })
        .await;
        listed().await
    }

    /// Ends every lease and wait, to save sitting through them.
    pub async fn hurry_webhooks(&self) {
        let waits = "UPDATE deliveries SET next_attempt_at = now() WHERE status = 'pending'";
        self.db.try_execute(waits).await.unwrap();
    }
}

pub fn new_webhook(url: &str, events: &[&str]) -> CreateWebhookRequest {
    CreateWebhookRequest {
        url: url.into(),
        events: strings(events),
        ..Default::default()
    }
}

pub fn slack_webhook() -> CreateWebhookRequest {
    CreateWebhookRequest {
        format: WebhookFormat::Slack.into(),
        ..Default::default()
    }
}

pub fn get_webhook(id: &str) -> GetWebhookRequest {
    let webhook_id = id.into();
    GetWebhookRequest { webhook_id }
}

pub fn test_webhook(id: &str) -> TestWebhookRequest {
    let webhook_id = id.into();
    TestWebhookRequest { webhook_id }
}

pub fn switch_webhook(id: &str, on: bool) -> UpdateWebhookRequest {
    UpdateWebhookRequest {
        webhook_id: id.into(),
        disabled: Some(!on),
        ..Default::default()
    }
}

pub fn deliveries(id: &str, status: DeliveryStatus) -> ListDeliveriesRequest {
    ListDeliveriesRequest {
        webhook_id: id.into(),
        status: status.into(),
        page_size: 500,
        ..Default::default()
    }
}

pub fn replay_one(id: &str, event_id: &str) -> ReplayDeliveriesRequest {
    ReplayDeliveriesRequest {
        webhook_id: id.into(),
        which: Some(Which::EventId(event_id.into())),
    }
}

pub fn replay_since(id: &str, seconds: i64) -> ReplayDeliveriesRequest {
    ReplayDeliveriesRequest {
        webhook_id: id.into(),
        which: Some(Which::Since(prost_types::Timestamp { seconds, nanos: 0 })),
    }
}
