//! What the demo backend makes of a request. It keeps the fields that it knows, and no others.

use http::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use strum::VariantNames;

const MAX_VOUCHERS: f64 = 1_000_000.0;
const MAX_TEXT_CHARACTERS: usize = 2048;
const MAX_EVENTS: usize = 32;

#[derive(Clone)]
pub struct Refusal(pub StatusCode, pub String);

#[derive(Clone, Copy, Serialize, Deserialize, strum::EnumString, strum::VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Verb {
    CreateVoucher,
    RedeemVoucher,
    CreateCampaign,
    UpdateCampaign,
    CreateWebhook,
    DeleteWebhook,
}

#[derive(Serialize, Deserialize)]
pub struct Change {
    pub verb: Verb,
    pub id: Option<String>,
    pub name: Option<String>,
    pub count: u64,
    pub url: Option<String>,
    pub events: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Body {
    id: Value,
    voucher_id: Value,
    campaign_id: Value,
    webhook_id: Value,
    name: Value,
    count: Value,
    url: Value,
    events: Value,
}

impl Change {
    pub fn parse(action: &str, body: &[u8]) -> Result<Self, Refusal> {
        let verb = action.parse().map_err(|_| {
            let message = format!(
                "The demo backend knows only {}. Give this action a backend of your own with \
                 CatalogService's PutBackend and PutAction.",
                Verb::VARIANTS.join(", ")
            );
            Refusal(StatusCode::NOT_FOUND, message)
        })?;
        let body: Body = match body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body) {
            b"" => Body::default(),
            text => serde_json::from_slice(text)
                .map_err(|_| Refusal(StatusCode::BAD_REQUEST, "Send a JSON object.".into()))?,
        };
        let id_by_kind = match verb {
            Verb::CreateVoucher | Verb::RedeemVoucher => &body.voucher_id,
            Verb::CreateCampaign | Verb::UpdateCampaign => &body.campaign_id,
            Verb::CreateWebhook | Verb::DeleteWebhook => &body.webhook_id,
        };
        let events = match &body.events {
            Value::Array(events) => events.as_slice(),
            single => std::slice::from_ref(single),
        };
        Ok(Self {
            verb,
            id: text(&body.id).or_else(|| text(id_by_kind)),
            name: text(&body.name),
            count: match verb {
                Verb::CreateVoucher => count(&body.count)?,
                _ => 1,
            },
            url: text(&body.url),
            events: events.iter().filter_map(text).take(MAX_EVENTS).collect(),
        })
    }
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.chars().take(MAX_TEXT_CHARACTERS).collect()),
        other => text(&other.to_string().into()),
    }
}

fn count(value: &Value) -> Result<u64, Refusal> {
    match text(value).map_or(Ok(1.0), |text| text.parse::<f64>()) {
        Ok(count) if count.fract() == 0.0 && (1.0..=MAX_VOUCHERS).contains(&count) => {
            Ok(count as u64)
        }
        _ => Err(Refusal(
            StatusCode::UNPROCESSABLE_ENTITY,
            format!("`count` must be a whole number from 1 to {MAX_VOUCHERS}."),
        )),
    }
}
