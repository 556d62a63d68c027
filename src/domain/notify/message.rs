//! The bodies that endpoints are sent.

use chrono::{DateTime, Utc};
use serde::Serialize;
use uuid::Uuid;

use super::{Format, delivery::Delivery, slack};
use crate::domain::{
    events::{Event, data::EventData},
    ids::WebhookId,
    public_url::PublicUrl,
};

pub const TEST_TYPE: &str = "webhook.test";

#[derive(Serialize)]
struct Envelope<'a, Data> {
    id: Uuid,
    #[serde(rename = "type")]
    kind: &'a str,
    timestamp: DateTime<Utc>,
    data: Data,
}

pub fn of_event(
    format: Format,
    delivery: &Delivery,
    event: &Event,
    site: Option<&PublicUrl>,
) -> String {
    match format {
        Format::Json => envelope(delivery, EventData::from(event)),
        Format::Slack => slack::message(event, site).to_string(),
    }
}

pub fn of_test(format: Format, delivery: &Delivery, webhook: WebhookId) -> String {
    match format {
        Format::Json => envelope(delivery, serde_json::json!({"webhookId": webhook})),
        Format::Slack => slack::test_message().to_string(),
    }
}

fn envelope(delivery: &Delivery, data: impl Serialize) -> String {
    let envelope = Envelope {
        id: delivery.event_id,
        kind: &delivery.event_type,
        timestamp: delivery.created_at,
        data,
    };
    serde_json::to_string(&envelope).expect("an event is plain data")
}
