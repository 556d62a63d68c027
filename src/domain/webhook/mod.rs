//! The endpoints to which events are pushed.

pub mod delivery;
pub mod message;
mod slack;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{
    catalog::REDACTED,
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

#[derive(Clone)]
pub struct Webhook {
    pub id: WebhookId,
    pub name: String,
    /// Redacted unless the reader may see it.
    pub url: String,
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
