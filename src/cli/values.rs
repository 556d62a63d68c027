//! Times, durations and the API's enums, as people type and read them.

use std::time::{Duration, SystemTime};

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, Utc};
use clap::{ValueEnum, builder::PossibleValue};
use prost_types::Timestamp;

use crate::{
    domain::policy,
    proto::{ApprovalStatus, DeliveryStatus, Finding, KeyType, Role, WebhookFormat},
};

macro_rules! choices {
    ($($kind:ident { $($variant:ident = $name:literal $(| $alias:literal)*),+ })+) => {$(
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                match self {
                    $(Self::$variant => Some(PossibleValue::new($name)$(.alias($alias))*),)+
                    _ => None,
                }
            }
        }
    )+};
}

choices! {
    ApprovalStatus {
        PendingApproval = "pending" | "pending_approval" | "pending-approval",
        Approved = "approved", Executed = "executed", Rejected = "rejected", Expired = "expired",
        Failed = "failed", Cancelled = "cancelled" | "canceled"
    }
    DeliveryStatus { Pending = "pending", Delivered = "delivered", Dead = "dead" }
    Finding { Ran = "ran", DidNotRun = "did-not-run" | "did_not_run" }
    KeyType { Agent = "agent", Secret = "secret", Worker = "worker" }
    Role { Owner = "owner", Admin = "admin", Developer = "developer" }
    WebhookFormat { Json = "json", Slack = "slack" }
}

/// An enum value's name without its prefix: `PENDING_APPROVAL` for `PendingApproval`.
pub fn word(value: impl std::fmt::Debug) -> String {
    let mut word = String::new();
    for letter in format!("{value:?}").chars() {
        if letter.is_uppercase() && !word.is_empty() {
            word.push('_');
        }
        word.push(letter.to_ascii_uppercase());
    }
    word
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let sensible = |length: &Duration| !length.is_zero() && length.as_secs() < 1 << 32;
    policy::parse_duration(text)
        .filter(sensible)
        .ok_or("expected a duration with its unit, such as 90s, 1h30m or 7d")
}

pub fn proto_duration(text: &str) -> Result<prost_types::Duration, &'static str> {
    duration(text)?.try_into().map_err(|_| "that is too long")
}

/// RFC 3339, a date with or without a time in UTC, or how long ago.
pub fn moment(text: &str) -> Result<Timestamp, &'static str> {
    let text = text.trim();
    let naive = text.replacen(' ', "T", 1);
    let in_utc = || {
        let day = naive
            .parse::<NaiveDate>()
            .map(|day| day.and_time(NaiveTime::MIN));
        let time = day.or_else(|_| naive.parse::<NaiveDateTime>());
        time.or_else(|_| NaiveDateTime::parse_from_str(&naive, "%Y-%m-%dT%H:%M"))
            .ok()
    };
    let exact = text
        .parse::<DateTime<Utc>>()
        .ok()
        .or_else(|| Some(in_utc()?.and_utc()));
    exact
        .map(SystemTime::from)
        .or_else(|| SystemTime::now().checked_sub(duration(text.trim_end_matches("ago")).ok()?))
        .map(Timestamp::from)
        .ok_or("expected a time such as 2026-03-01 or 2026-03-01T09:30:00Z, or an age such as 2h")
}

pub fn label(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// Empty for a time that is not set.
pub fn time(time: Option<Timestamp>) -> String {
    time.and_then(|time| DateTime::from_timestamp(time.seconds, 0))
        .map(|time| time.to_rfc3339_opts(SecondsFormat::Secs, true))
        .unwrap_or_default()
}

pub fn seconds_until(time: Timestamp) -> i64 {
    time.seconds - Utc::now().timestamp()
}

/// The two largest units of a length of time.
pub fn span(seconds: i64) -> String {
    let exact = humantime::format_duration(Duration::from_secs(seconds.max(0).unsigned_abs()));
    exact
        .to_string()
        .split(' ')
        .take(2)
        .collect::<Vec<_>>()
        .join(" ")
}
