//! The endpoints to which events are pushed.

pub mod delivery;
pub mod message;
mod slack;

use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{
    headers::{Headers, REDACTED},
    ids::{KeyId, WebhookId},
};

pub const MAX_WEBHOOKS: i64 = 100;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    strum::IntoStaticStr,
    strum::EnumString,
)]
#[strum(serialize_all = "snake_case")]
pub enum Format {
    Json,
    Slack,
}

impl Format {
    /// How long after one call to an endpoint the next may begin, if they must take turns.
    pub fn pace(self) -> Option<Duration> {
        (self == Self::Slack).then_some(slack::PACE)
    }
}

#[derive(Clone)]
pub struct Webhook {
    pub id: WebhookId,
    pub name: String,
    /// Redacted unless the reader may see it.
    pub url: String,
    /// Their values are redacted.
    pub headers: Headers,
    pub events: Vec<String>,
    pub format: Format,
    pub key_id: Option<KeyId>,
    pub disabled_reason: Option<String>,
    pub created_at: DateTime<Utc>,
    pub failing_since: Option<DateTime<Utc>>,
}

pub struct NewWebhook {
    pub name: String,
    pub url: String,
    pub headers: Headers,
    pub events: Vec<String>,
    pub format: Format,
    pub key_id: Option<KeyId>,
}

/// What is empty or `None` stays as it is.
#[derive(Default)]
pub struct WebhookChange {
    pub name: String,
    pub url: String,
    pub events: Vec<String>,
    pub headers: Option<Headers>,
    pub key_id: Option<Option<KeyId>>,
    pub disabled: Option<bool>,
}

/// Keeps the origin alone, since Slack and many others put the credential in the path.
pub fn redact(url: &str) -> String {
    format!("{}/{REDACTED}", origin(url))
}

pub fn origin(url: &str) -> String {
    let origin = Url::parse(url.trim()).map(|url| url.origin().ascii_serialization());
    origin.unwrap_or_default()
}
