//! The headers that are stored with a backend or a webhook, and sent with each call to it.

use std::collections::BTreeMap;

use http::{HeaderMap, HeaderName, HeaderValue};

use super::{
    error::{Error, Result},
    sealing::{DataKey, Place},
    text,
};

/// Stands in for a stored secret in every answer.
pub const REDACTED: &str = "[redacted]";

const MAX_HEADERS: usize = 32;
const MAX_HEADER_BYTES: usize = 8192;
const RESERVED_HEADERS: [&str; 9] = [
    "connection",
    "content-length",
    "holdgate-action",
    "idempotency-key",
    "transfer-encoding",
    "upgrade",
    "webhook-id",
    "webhook-signature",
    "webhook-timestamp",
];

pub type Headers = BTreeMap<String, String>;

/// Each changes with the stored value, also in its redacted parts, and gives nothing of it away.
#[derive(Default)]
pub struct Stamps {
    pub url: String,
    pub headers: String,
}

impl Stamps {
    pub fn of(key: &DataKey, place: Place<'_>, url: &str, headers: &Headers) -> Self {
        Self {
            url: key.stamp(place, url),
            headers: key.stamp(place, &serde_json::json!(headers).to_string()),
        }
    }
}

/// Refuses what is wrong, and takes each redacted value from `kept`. Those must have been stored for
/// the same origin, or whoever may change a URL could read its credentials by moving it.
pub fn checked(headers: &Headers, kept: Option<&Headers>) -> Result<Headers> {
    text::check_count("headers", headers.len(), MAX_HEADERS)?;
    headers
        .iter()
        .map(|(name, value)| checked_header(name.trim(), value.trim(), kept))
        .collect::<Result<_>>()
        .map_err(|error| error.about("headers"))
}

fn checked_header(name: &str, value: &str, kept: Option<&Headers>) -> Result<(String, String)> {
    text::check("A header's name", name, text::MAX_NAME_BYTES)?;
    text::check("A header's value", value, MAX_HEADER_BYTES)?;
    let refuse = |problem: &str| Error::invalid(format!("The header {name:?} {problem}."));
    let parsed = HeaderName::try_from(name).map_err(|_| refuse("is not a valid header name"))?;
    if RESERVED_HEADERS.contains(&parsed.as_str()) {
        return Err(refuse("is set by Holdgate. Leave it out"));
    }
    HeaderValue::try_from(value).map_err(|_| refuse("has a control character in its value"))?;
    let value = match value {
        REDACTED => kept
            .and_then(|headers| headers.get(name))
            .ok_or_else(|| refuse("has no stored value for this origin. Send its real value"))?,
        value => value,
    };
    Ok((name.to_owned(), value.to_owned()))
}

pub fn redacted(headers: Headers) -> Headers {
    let names = headers.into_keys();
    names.map(|name| (name, REDACTED.to_owned())).collect()
}

pub fn header_map(headers: &Headers) -> Result<HeaderMap> {
    let mut map = HeaderMap::new();
    for (name, value) in headers {
        let name = HeaderName::try_from(name).map_err(Error::internal)?;
        map.insert(name, HeaderValue::try_from(value).map_err(Error::internal)?);
    }
    Ok(map)
}
