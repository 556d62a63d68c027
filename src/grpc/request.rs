//! Turns the parts of a request into typed values.

use std::{
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use axum::extract::ConnectInfo;
use chrono::{DateTime, Utc};
use tokio::time::Instant;
use tonic::Request;

use crate::{
    domain::{
        access::Capability,
        error::{Error, Result},
    },
    service::{Caller, Permit},
};

/// When to answer a call that would otherwise go on waiting: a little before the client gives up.
#[derive(Clone, Copy)]
pub struct Deadline(Instant);

impl Deadline {
    pub fn of(headers: &http::HeaderMap) -> Option<Self> {
        let text = headers.get("grpc-timeout")?.to_str().ok()?;
        let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
        let unit = match unit {
            "H" => Duration::from_secs(3600),
            "M" => Duration::from_secs(60),
            "S" => Duration::from_secs(1),
            "m" => Duration::from_millis(1),
            "u" => Duration::from_micros(1),
            "n" => Duration::from_nanos(1),
            _ => return None,
        };
        let timeout = unit.checked_mul(digits.parse().ok()?)?;
        let margin = (timeout / 4).min(Duration::from_secs(1));
        Instant::now().checked_add(timeout - margin).map(Self)
    }
}

pub fn deadline<T>(request: &Request<T>) -> Option<Instant> {
    request.extensions().get().map(|Deadline(at)| *at)
}

pub fn peer<T>(request: &Request<T>) -> Result<IpAddr> {
    let peer = request.extensions().get::<ConnectInfo<SocketAddr>>();
    peer.map(|peer| peer.ip())
        .ok_or_else(|| Error::internal("a request without a peer"))
}

/// The caller whom the interceptor admitted, and the message.
pub fn open<C: Capability, T>(request: Request<T>) -> Result<(Permit<C>, T)> {
    let caller = request.extensions().get::<Caller>();
    let caller =
        caller.ok_or_else(|| Error::internal("a call passed the interceptor without a caller"))?;
    Ok((caller.permit()?, request.into_inner()))
}

pub fn duration(field: &str, value: Option<prost_types::Duration>) -> Result<Option<Duration>> {
    let convert = |value: prost_types::Duration| {
        let (seconds, nanos) = (value.seconds.try_into().ok()?, value.nanos.try_into().ok()?);
        (nanos < 1_000_000_000).then(|| Duration::new(seconds, nanos))
    };
    let refusal = || Error::invalid(format!("{field} must be a duration that is not negative."));
    value
        .map(|value| convert(value).ok_or_else(refusal))
        .transpose()
}

pub fn timestamp(
    field: &str,
    value: Option<prost_types::Timestamp>,
) -> Result<Option<DateTime<Utc>>> {
    const YEARS_1_TO_9999: std::ops::RangeInclusive<i64> = -62_135_596_800..=253_402_300_799;
    let convert = |value: prost_types::Timestamp| {
        let time = DateTime::from_timestamp(value.seconds, value.nanos.try_into().ok()?);
        time.filter(|_| YEARS_1_TO_9999.contains(&value.seconds))
    };
    let refusal = || {
        Error::invalid(format!(
            "{field} must be a time between the years 1 and 9999."
        ))
    };
    value
        .map(|value| convert(value).ok_or_else(refusal))
        .transpose()
}
