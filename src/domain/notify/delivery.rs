//! One event on its way to one endpoint, and what an attempt's end means for both.

use std::time::Duration;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{Format, slack};
use crate::domain::ids::EntryId;

pub const TIMEOUT: Duration = Duration::from_secs(15);
/// Outlasts a call, so it needs no renewal.
pub const LEASE: Duration = Duration::from_secs(20);
pub const RETRY_PERIOD: Duration = Duration::from_secs(72 * 3600);
pub const MAX_ANSWER_BYTES: usize = 1024;
/// After this many failures in a row an endpoint counts as down.
pub const FAILURES_UNTIL_DOWN: i32 = 10;

const FIRST_BACKOFF: Duration = Duration::from_secs(3);
const MAX_BACKOFF: Duration = Duration::from_secs(3600);
/// One answer may hold back the endpoint's other deliveries for this long at most.
const MAX_PAUSE: Duration = Duration::from_secs(3600);
const MAX_ERROR_CODE_BYTES: usize = 64;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum DeliveryStatus {
    Pending,
    Delivered,
    Dead,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub event_id: Uuid,
    pub event_type: String,
    /// `None` for a test, as `approval_id` is.
    pub sequence: Option<i64>,
    pub approval_id: Option<EntryId>,
    pub status: DeliveryStatus,
    pub attempts: i32,
    pub http_status: Option<i32>,
    pub last_error: String,
    pub created_at: DateTime<Utc>,
    pub last_attempt_at: Option<DateTime<Utc>>,
    pub next_attempt_at: Option<DateTime<Utc>>,
}

/// Which deliveries to send again.
#[derive(Clone, Copy, Debug)]
pub enum Replay {
    One(Uuid),
    DeadSince(DateTime<Utc>),
}

/// An answer that trying again would not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The delivery becomes a dead letter.
    OfMessage,
    /// The endpoint is disabled, and its deliveries wait.
    OfEndpoint,
}

/// How an attempt ended.
#[derive(Debug, Default)]
pub struct Receipt {
    pub http_status: Option<u16>,
    pub retry_after: Option<Duration>,
    /// Empty if it was delivered.
    pub error: String,
    pub refusal: Option<Refusal>,
}

impl Receipt {
    pub fn unanswered(error: String) -> Self {
        Self {
            error,
            ..Self::default()
        }
    }

    /// Quotes only an error code such as Slack's, since an error page may repeat the secret URL.
    pub fn answered(
        format: Format,
        status: u16,
        retry_after: Option<Duration>,
        body: &[u8],
    ) -> Self {
        let code = str::from_utf8(body.trim_ascii()).ok().filter(|code| {
            (1..=MAX_ERROR_CODE_BYTES).contains(&code.len())
                && code.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'_'))
        });
        let error = match (status, code) {
            (200..=299, _) => String::new(),
            (300..=399, _) => {
                format!("The endpoint answered {status}. Redirects are not followed.")
            }
            (_, Some(code)) => format!("The endpoint answered {status}: {code}."),
            (_, None) => format!("The endpoint answered {status}."),
        };
        Self {
            http_status: Some(status),
            retry_after,
            error,
            refusal: match format {
                _ if status == 410 => Some(Refusal::OfEndpoint),
                Format::Slack => slack::refusal(status, code),
                Format::Json => None,
            },
        }
    }

    pub fn delivered(&self) -> bool {
        matches!(self.http_status, Some(200..=299))
    }

    pub fn status_of(&self, delivery: &Delivery) -> DeliveryStatus {
        match delivery.sequence {
            _ if self.delivered() => DeliveryStatus::Delivered,
            Some(_) if self.refusal != Some(Refusal::OfMessage) => DeliveryStatus::Pending,
            _ => DeliveryStatus::Dead,
        }
    }

    /// Why the endpoint is to be disabled, if it is.
    pub fn disables(&self) -> Option<&str> {
        (self.refusal == Some(Refusal::OfEndpoint)).then_some(&self.error)
    }

    /// How long the whole endpoint has asked to be left alone.
    pub fn pause(&self) -> Option<Duration> {
        let overloaded = matches!(self.http_status, Some(429 | 503));
        let asked = self.retry_after.filter(|_| overloaded);
        asked.map(|asked| asked.min(MAX_PAUSE))
    }

    /// How long this delivery waits after `attempts` attempts.
    pub fn backoff(&self, attempts: i32) -> Duration {
        let doubled = FIRST_BACKOFF * (1 << (attempts - 1).clamp(0, 16));
        let jitter = rand::random_range(0.7..1.3);
        let jittered = doubled.min(MAX_BACKOFF).mul_f64(jitter);
        jittered.max(self.retry_after.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retries_start_within_five_seconds_and_slow_down_to_about_an_hour() {
        let wait = |attempts| Receipt::default().backoff(attempts).as_secs_f64();
        assert!((2.0..5.0).contains(&wait(1)));
        assert!((8.0..16.0).contains(&wait(3)));
        assert!((2500.0..4700.0).contains(&wait(i32::MAX)));
        assert!((0..8).any(|_| wait(1) != wait(1)));
    }

    #[test]
    fn only_slacks_lasting_errors_and_410_end_the_retries() {
        use {Format::*, Refusal::*};
        for (format, status, body, refusal) in [
            (Slack, 400, "invalid_payload", Some(OfMessage)),
            (Slack, 400, "invalid_blocks", Some(OfMessage)),
            (Slack, 403, "action_prohibited", Some(OfEndpoint)),
            (Slack, 404, "no_service\n", Some(OfEndpoint)),
            (Slack, 410, "channel_is_archived", Some(OfEndpoint)),
            (Slack, 403, "<h1>Blocked by the proxy</h1>", None),
            (Slack, 429, "rate_limited", None),
            (Slack, 500, "rollup_error", None),
            (Json, 400, "invalid_payload", None),
            (Json, 404, "no_service", None),
            (Json, 410, "", Some(OfEndpoint)),
        ] {
            let receipt = Receipt::answered(format, status, None, body.as_bytes());
            assert_eq!(receipt.refusal, refusal, "{format:?} {status} {body}");
        }
    }

    #[test]
    fn only_an_error_code_is_quoted() {
        let error = |body: &str| Receipt::answered(Format::Json, 404, None, body.as_bytes()).error;
        assert_eq!(error("no_team"), "The endpoint answered 404: no_team.");
        assert_eq!(error("Cannot POST /t0ken"), "The endpoint answered 404.");
    }
}
