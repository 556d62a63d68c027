//! Query strings, read by the parameters that the OpenAPI document lists for the route.

use std::time::Duration;

use axum::extract::FromRequestParts;
use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, Utc};
use http::request::Parts;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use utoipa::{
    IntoParams,
    openapi::{RefOr, Schema, path::Parameter},
};

use super::Reply;
use crate::{
    domain::{
        error::{Error, Result},
        policy, text,
    },
    view::problem::Problem,
};

/// `T` takes each parameter as text, or as a list of texts. An unknown name is refused, since a
/// misspelt `dryRun` would otherwise run the write.
pub struct Query<T>(pub T);

/// For a route that takes none.
#[derive(serde::Deserialize, IntoParams)]
pub struct NoParameters {}

impl<S: Send + Sync, T: IntoParams + DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let fields = match parts.uri.query() {
            Some(query) => fields(query, &T::into_params(|| None))?,
            None => Map::new(),
        };
        Ok(Self(T::deserialize(fields).map_err(Error::internal)?))
    }
}

fn fields(query: &str, known: &[Parameter]) -> Result<Map<String, Value>> {
    let mut fields = Map::new();
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        let parameter = find(known, &decode(name)?)?;
        let (name, value) = (&parameter.name, Value::from(decode(value)?));
        match fields.get_mut(name) {
            Some(Value::Array(values)) => values.push(value),
            Some(_) => return Err(Error::invalid(format!("Give {name} once only."))),
            None if is_list(parameter) => drop(fields.insert(name.clone(), vec![value].into())),
            None => drop(fields.insert(name.clone(), value)),
        }
    }
    Ok(fields)
}

fn decode(text: &str) -> Result<String> {
    let spaced = text.replace('+', " ");
    let decoded = percent_decode_str(&spaced).decode_utf8();
    let refusal = |_| Error::invalid("The query must be UTF-8 once it is decoded.");
    Ok(decoded.map_err(refusal)?.into_owned())
}

/// Also takes the spellings of gRPC: `page_size` for `pageSize`, and `statuses` for `status`.
fn find<'a>(known: &'a [Parameter], name: &str) -> Result<&'a Parameter> {
    let plain = name.trim().replace(['_', '-'], "").to_ascii_lowercase();
    let found = known.iter().find(|parameter| {
        match plain.strip_prefix(&parameter.name.to_ascii_lowercase()) {
            Some("s" | "es") => is_list(parameter),
            ending => ending == Some(""),
        }
    });
    found.ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|it| it.name.as_str()).collect();
        let names = if names.is_empty() {
            "none".to_owned()
        } else {
            names.join(", ")
        };
        Error::invalid(format!(
            "There is no query parameter {:?}. This route takes {names}.",
            text::clip(name, text::MAX_NAME_BYTES)
        ))
    })
}

fn is_list(parameter: &Parameter) -> bool {
    matches!(parameter.schema, Some(RefOr::T(Schema::Array(_))))
}

/// The items of a list that may also be written with commas.
pub fn items(values: &[String]) -> impl Iterator<Item = &str> {
    let items = values.iter().flat_map(|value| value.split(','));
    items.map(str::trim).filter(|item| !item.is_empty())
}

/// A flag without a value is on.
pub fn flag(name: &str, value: Option<String>) -> Result<bool> {
    match value.map(|it| it.trim().to_ascii_lowercase()).as_deref() {
        Some("" | "true" | "1" | "yes") => Ok(true),
        None | Some("false" | "0" | "no") => Ok(false),
        Some(_) => Err(Error::invalid(format!("{name} must be true or false."))),
    }
}

pub fn duration(name: &str, value: &str) -> Result<Option<Duration>> {
    text::unless_blank(value, |value| {
        let parsed = policy::duration::parse_or_seconds(value);
        let refusal = || format!("{name} must be a duration, such as 30s, 15m or 1h30m.");
        parsed.ok_or_else(|| Error::invalid(refusal()))
    })
}

/// A bare date is its first moment in UTC.
pub fn time(name: &str, value: &str) -> Result<Option<DateTime<Utc>>> {
    text::unless_blank(value, |value| {
        let value = value.trim();
        let exact = |text: &str| Some(DateTime::parse_from_rfc3339(text).ok()?.to_utc());
        // An offset's `+` that was not escaped arrives as a space.
        let with_plus = || {
            let (time, offset) = value.rsplit_once(' ')?;
            exact(&format!("{time}+{offset}"))
        };
        let day = || {
            let date: NaiveDate = value.parse().ok()?;
            Some(date.and_time(NaiveTime::MIN).and_utc())
        };
        let time = exact(value).or_else(with_plus).or_else(day);
        let refusal = || format!("{name} must be an RFC 3339 time, such as 2026-01-31T09:00:00Z.");
        time.filter(|time| (1..=9999).contains(&time.year()))
            .ok_or_else(|| Error::invalid(refusal()))
    })
}
